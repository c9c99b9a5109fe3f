package positive

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

func check(t *testing.T, text string) (*ode.System, *Result) {
	t.Helper()
	s, err := ode.Parse("test", "time t\n"+strings.ReplaceAll(text, " | ", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	r, err := Check(t.Context(), s)
	if err == nil {
		err = CheckEscapes(t.Context(), s, r.Escapes)
	}
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return s, r
}

func summary(r *Result) string {
	switch {
	case len(r.Escapes) > 0:
		return strings.TrimSpace("no " + r.Escapes[0].Variable + " " + strings.Join(r.Escapes[0].Reactions, " "))
	case len(r.Open) > 0:
		return "unknown"
	case r.AtValues:
		return "yes at values"
	}
	return "yes"
}

func TestVerdicts(t *testing.T) {
	const gate = "m' = a*(1 - m) - m | x' = 1 - m - x | a = 2 | x(0) = 0 | m(0) = "
	for text, want := range map[string]string{
		"A + B <-> C | C -> 0":                         "yes",
		"pump: A -> B; v | B -> 0":                     "no A pump",
		"x' = -V*x/(K + x)":                            "yes",
		"x' = -V*x/(K + x) | K = 0":                    "no x",
		"x' = -V/(1 + K/x)":                            "yes",
		"x' = 1 + sin(t) - x":                          "yes",
		"x' = 99/100 + sin(t) - x":                     "no x",
		"x' = a - b - x | a = 2 | b = 1":               "yes at values",
		"x' = a - b - x | a = 1 | b = 2":               "no x",
		"x' = piecewise(-k, gt(x, 0), 0)":              "yes",
		"x' = piecewise(-k, gt(y, 0), 0) | y' = 0":     "no x",
		"x' = piecewise(t - 3, gt(t, 4), 0)":           "yes",
		"x' = piecewise(t - 3, gt(t, 1), 0)":           "no x",
		"x' = 1 + tanh(t) - tanh(t - 5) + tanh(t - 9)": "yes",
		"x' = 1 - tanh(t) + tanh(t - 5) - tanh(t + 9)": "no x",
		"x' = exp(-t) - exp(-2*t)":                     "yes",
		"x' = exp(-2*t) - exp(-t)":                     "no x",
		// It stops just below 0, so it is neither.
		"x' = piecewise(-k, geq(x, 0), 0)": "unknown",
		// The bound m ≤ 1 holds only from a start within it.
		gate + "1/2": "yes at values",
		gate + "2":   "no x",
		"m' = a - m | x' = 1 - m - x | a = 2 | x(0) = 0 | m(0) = 0": "no x",
		// Where A is 0 the whole total is in B, which returns faster than the pump drains only if it is large.
		"pump: A -> B; 2 | B -> A [1] | A(0) = 1 | B(0) = 2":   "yes at values",
		"pump: A -> B; 2 | B -> A [1] | A(0) = 1 | B(0) = 1/2": "no A pump",
		// A voltage may be negative.
		"influx: 0 -> C; -v | v' = 1 - v | v(0) = -1": "no C influx",
		"influx: 0 -> C; v | v' = 1 - v | v(0) = 1":   "yes",
		"influx: 0 -> C; v | v' = -1 - v | v(0) = 1":  "no C influx",
		// The root of a quadratic for tight binding is never negative, and its other root is never positive.
		"c' = a + b + K - ((a + b + K)^2 - 4*a*b)^(1/2) - c | a' = 0 | b' = 0":                             "yes",
		"c' = a + b + K - ((a + b + K)^2 + 4*a*b)^(1/2) - c | a' = 0 | b' = 0":                             "no c",
		"x' = -x | x(0) = 2 | event halve when gt(t, 1): x = x/2":                                          "yes",
		"x' = -x | x(0) = 2 | event take when gt(t, 1): x = x - 1":                                         "unknown",
		"x' = k - x | k = 1 | event flip when gt(t, 1): k = -1":                                            "unknown",
		"A <-> B [1, 1] | x' = 2 - A | A(0) = 1 | B(0) = 0":                                                "yes",
		"A <-> B [1, 1] | feed: 0 -> X; 2 - A | A(0) = 1 | B(0) = 0":                                       "yes at values",
		"A <-> B [1, 1] | feed: 0 -> X; 2 - A | A(0) = 1 | B(0) = 0 | event dose when gt(t, 1): B = B + 9": "no X feed",
	} {
		if _, r := check(t, text); summary(r) != want {
			t.Errorf("%s: got %q, want %q", text, summary(r), want)
		}
	}
}

func TestADelayedLossIsNotZeroWhereTheSpeciesIs(t *testing.T) {
	if _, r := check(t, "x' = -delay(x, 2) | x(0) = 1"); strings.HasPrefix(summary(r), "yes") {
		t.Error("x' = -x(t - 2) oscillates around 0, and yet is said to stay non-negative")
	}
	if _, r := check(t, "x' = delay(x, 2) - x | x(0) = 1"); summary(r) != "yes" {
		t.Errorf("a delayed gain gives %s", summary(r))
	}
}

func randomModel(source *rand.Rand) string {
	names := []string{"x", "y", "z"}
	pick := func() string { return names[source.IntN(len(names))] }
	var lines []string
	for _, name := range names {
		var terms []string
		for range 1 + source.IntN(3) {
			forms := []string{
				"-" + name, "-" + name + "*" + pick(), pick(), "(1 - " + pick() + ")", pick() + "*(1 - " + name + ")",
				"(1 - " + name + ")", "-" + name + "/(1 + " + pick() + ")", "(" + pick() + " - " + pick() + ")", "(1 - x - y)*" + pick(),
			}
			terms = append(terms, fmt.Sprintf("%d*(%s)", 1+source.IntN(3), forms[source.IntN(len(forms))]))
		}
		lines = append(lines, name+"' = "+strings.Join(terms, " + "), fmt.Sprintf("%s(0) = %d/4", name, source.IntN(5)))
	}
	return strings.Join(lines, " | ")
}

// lowest integrates by Euler's method with short steps, for as long as the state is moderate.
func lowest(s *ode.System, state map[string]float64, steps int) (least float64) {
	const step, moderate = 0.004, 10
	for range steps {
		next := map[string]float64{}
		for _, v := range s.Variables {
			next[v.Name] = state[v.Name] + step*expr.Float(v.RHS, state)
			if least = min(least, next[v.Name]); math.Abs(next[v.Name]) > moderate {
				return least
			}
		}
		state = next
	}
	return least
}

func TestVerdictsAgreeWithIntegration(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(150) {
		text := randomModel(rand.New(rand.NewPCG(seed, 1)))
		s, r := check(t, text)
		seen[strings.Fields(summary(r))[0]]++
		if strings.HasPrefix(summary(r), "yes") && lowest(s, s.Values(), 500) < -1e-9 {
			t.Errorf("%s: %s, but it goes negative", text, summary(r))
		}
		for _, e := range r.Escapes {
			state := s.Values()
			for name, value := range e.State {
				state[name] = value.Float64()
			}
			if rate := expr.Float(s.Variables[strings.Index("xyz", e.Variable)].RHS, state); rate >= 0 || state[e.Variable] != 0 {
				t.Errorf("%s: nothing falls from %v", text, e.State)
			}
		}
	}
	if seen["yes"] < 30 || seen["no"] < 30 || seen["unknown"] > 15 {
		t.Errorf("the verdicts are %v", seen)
	}
}

func TestFalseEscapesAreRefused(t *testing.T) {
	const text = "pump: A -> B; 2 | B -> A [1] | A(0) = 1 | B(0) = 1/2"
	for want, forge := range map[string]func(*Escape){
		"no variable that is 0": func(e *Escape) { e.State["A"] = rat.Int(1) },
		"another total":         func(e *Escape) { e.State["B"] = rat.Int(1) },
		"is negative":           func(e *Escape) { e.State["B"] = rat.Int(-1) },
		"drained by":            func(e *Escape) { e.Reactions = nil },
		"does not fall":         func(e *Escape) { e.Variable, e.State = "B", map[string]rat.Rat{"A": rat.New(3, 2), "B": {}} },
	} {
		s, r := check(t, text)
		forge(&r.Escapes[0])
		if err := CheckEscapes(t.Context(), s, r.Escapes); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
