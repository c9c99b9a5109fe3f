package persistence

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
)

func decide(t testing.TB, text string, most int) (*ode.System, *Result) {
	t.Helper()
	s, err := ode.Parse("test", "time t\n"+strings.ReplaceAll(text, " | ", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	r, err := Decide(t.Context(), s, most)
	if err != nil {
		t.Fatal(err)
	}
	return s, r
}

func TestVerdicts(t *testing.T) {
	for text, want := range map[string]string{
		"K + S <-> KS | KS -> K + P | P -> S":     "yes",
		"K + S <-> KS | KS -> K + P":              "no [[KS]]",
		"A -> 0":                                  "no [[A]]",
		"0 <-> A | A -> W":                        "yes",
		"0 <-> M | M -> M + P | P -> 0":           "yes",
		"x' = V/(K + y) - x | y' = x/(1 + x) - y": "yes",
		"0 <-> A [k, d] | k = 0":                  "no [[A]]",
		// Whether the infection lasts depends on the rate constants.
		"S + I -> 2 I | I -> S": "unknown",
		// No siphon is critical, and yet X tends to 0, as Y grows.
		"0 -> X | 0 -> Y | X + Y -> Y": "unknown [X Y]",
		// The loss saturates, so that it bounds nothing.
		"x' = a - V*x/(K + x)": "unknown [x]",
		// X grows without bound, which is no death.
		"X -> 2 X":                   "unknown [X]",
		"A -> B; v | B -> A":         "unknown: the term v goes on draining A at 0",
		"x' = exp(-t) - x":           "unknown: the rates depend on the time, through t",
		"x' = 1 - x/y | y' = 1 - y":  "unknown: the term 1/y may have no value where species vanish",
		"x' = 1 - x + x/(2 - x)":     "unknown: the term",
		"A -> B; A/(A + B) | B -> A": "yes",
	} {
		_, r := decide(t, text, 100)
		got := string(r.Verdict)
		switch {
		case r.Obstacle != "":
			got += ": " + r.Obstacle
		case r.Verdict == No:
			got += fmt.Sprint(" ", r.Dying)
		case len(r.Unbounded) > 0:
			got += fmt.Sprint(" ", r.Unbounded)
		}
		if got != want && (r.Obstacle == "" || !strings.Contains(want, ":") || !strings.HasPrefix(got, want)) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

// siphonsBySubsets reads the arrows of the reactions, and tries every set of species.
func siphonsBySubsets(s *ode.System) (minimal []string) {
	names := s.VariableNames()
	maskOf := func(side []ode.Participant) (mask int) {
		for _, p := range side {
			mask |= 1 << slices.Index(names, p.Species)
		}
		return mask
	}
	var found []int
	for set := 1; set < 1<<len(names); set++ {
		isFed := slices.ContainsFunc(s.Reactions, func(r ode.Reaction) bool { return maskOf(r.Products)&set != 0 && maskOf(r.Reactants)&set == 0 })
		if !isFed && !slices.ContainsFunc(found, func(other int) bool { return other&set == other }) {
			found = append(found, set)
			minimal = append(minimal, fmt.Sprint(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return set>>slices.Index(names, name)&1 == 0 })))
		}
	}
	slices.Sort(minimal)
	return minimal
}

func TestSiphonsAgreeWithTryingEverySet(t *testing.T) {
	safe := 0
	for seed := range uint64(150) {
		source := rand.New(rand.NewPCG(seed, 1))
		var lines []string
		for range 2 + source.IntN(4) {
			order, left, right := source.Perm(8), 1+source.IntN(2), 1+source.IntN(2)
			side := func(species []int) string {
				return "X" + strings.Join(strings.Fields(strings.Trim(fmt.Sprint(species), "[]")), " + X")
			}
			from, to := side(order[:left]), side(order[left:left+right])
			if lines = append(lines, from+" -> "+to); source.IntN(5) > 0 {
				lines = append(lines, to+" -> "+from)
			}
		}
		text := strings.Join(lines, " | ")
		s, r := decide(t, text, 1000)
		var got []string
		for _, siphon := range r.Siphons {
			got = append(got, fmt.Sprint(siphon.Species))
		}
		if slices.Sort(got); !slices.Equal(got, siphonsBySubsets(s)) {
			t.Errorf("%s: got %v, want %v", text, got, siphonsBySubsets(s))
		}
		if _, unlisted := decide(t, text, 0); unlisted.Safe != r.Safe || unlisted.Verdict != r.Verdict {
			t.Errorf("%s: %+v with the list, and %+v without", text, r, unlisted)
		}
		if r.Safe {
			safe++
		}
	}
	if safe < 20 || safe > 130 {
		t.Errorf("%d networks have no critical siphon", safe)
	}
}

// chain has a number of minimal siphons that grows as 1.32^n (Shiu and Sturmfels, "Siphons in chemical reaction networks").
func chain(n int) string {
	var lines []string
	for i := 1; i+2 <= n; i++ {
		lines = append(lines, fmt.Sprintf("C%d + C%d <-> C%d + C%d", i, i+1, i+1, i+2))
	}
	return strings.Join(lines, " | ")
}

func TestTheSiphonsOfAChainFollowTheirRecurrence(t *testing.T) {
	var counts []int
	for n := 3; n <= 14; n++ {
		_, r := decide(t, chain(n), 1000)
		if counts = append(counts, len(r.Siphons)); n > 5 && counts[n-3] != counts[n-5]+counts[n-6] {
			t.Fatalf("the counts are %v", counts)
		}
	}
	if _, r := decide(t, chain(60), 50); r.Listed || len(r.Siphons) != 1 || !r.Siphons[0].Critical {
		t.Errorf("a long chain gives %+v", r)
	}
}

func BenchmarkChain(b *testing.B) {
	for _, n := range []int{20, 30, 200} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				_, r := decide(b, chain(n), 5000)
				b.ReportMetric(float64(len(r.Siphons)), "siphons")
			}
		})
	}
}
