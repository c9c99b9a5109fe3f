package balance

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func system(text string) *ode.System {
	return must(ode.Parse("test", "time t\n"+strings.ReplaceAll(text, " | ", "\n")))
}

func TestAccounts(t *testing.T) {
	for _, c := range []struct{ text, quantity, want string }{
		{"bind: K + S <-> KS | release: KS -> K + P [c]", "K + KS", "[]"},
		{"bind: K + S <-> KS | release: KS -> P [c]", "K + KS", "[{reaction release -c*KS}]"},
		{"make: 0 -> A [k] | lose: A -> 0; k", "A", "[]"},
		{"x' = -k*x | y' = k*x - d*y", "x + y", "[{rule y -d*y}]"},
		{"x' = -2*k*x | y' = k*x", "x + y", "[{rule x, y -k*x}]"},
		{"x' = x | y' = -y", "x*y", "[]"},
		{"x' = -1", "x + t", "[]"},
		{"A <-> B | event dose when gt(t, 1): A = A + d", "A + B", "[{event dose d}]"},
		{"A <-> B | event move when gt(t, 1): A = 0, B = A + B", "A + B", "[]"},
		{fmt.Sprintf("slip: A -> %d B [k]", zp.Prime(0).P+1), "A + B", fmt.Sprintf("[{reaction slip %d*k*A}]", zp.Prime(0).P)},
	} {
		account := must(must(NewLedger(t.Context(), system(c.text))).Account(must(expr.Parse(c.quantity))))
		if got := fmt.Sprint(account.Changes); got != c.want {
			t.Errorf("%s in %s: got %s, want %s", c.quantity, c.text, got, c.want)
		}
	}
}

func leaksOf(t *testing.T, s *ode.System) []Leak {
	t.Helper()
	leaks, exhaustive, err := Leaks(t.Context(), s)
	if err != nil || !exhaustive {
		t.Fatal(exhaustive, err)
	}
	return leaks
}

func TestTheMistakeComesFirstAndTurnoverLast(t *testing.T) {
	const turnover = "make: 0 -> X | lose: X -> 0 | "
	leaks := leaksOf(t, system(turnover+"K + S <-> KS | release: KS -> P | P -> S"))
	first, last := leaks[0], leaks[len(leaks)-1]
	if got := fmt.Sprint(first.Pool, " ", first.Changes[0].Name, " ", first.Kind, " ", first.Suspects); got != "K + KS release suspicious [K]" {
		t.Errorf("the first is %s", got)
	}
	if last.Pool.String() != "X" || last.Kind != Turnover || len(last.Changes) != 2 {
		t.Errorf("the last is %v", last)
	}
	for _, leak := range leaksOf(t, system(turnover+"K + S <-> KS | KS -> K + P | P -> S")) {
		if leak.Kind == Suspicious {
			t.Errorf("a sound model has the leak %v", leak)
		}
	}
	twice := leaksOf(t, system("K + S <-> KS | one: KS -> P | other: KS -> Q | P -> S | Q -> S"))
	if !slices.ContainsFunc(twice, func(l Leak) bool { return l.Pool.String() == "K + KS" && len(l.Changes) == 2 && l.Kind == Suspicious }) {
		t.Errorf("a kinase that two reactions lose gives %v", twice)
	}
	if written := leaksOf(t, system("a' = -k*a + r*b | b' = k*a - r*b - d*b")); written[0].Pool.String() != "a + b" {
		t.Errorf("equations give %v", written)
	}
}

// A reaction has a leak of its own just if the model has a new moiety without it.
func TestSingleLeaksAgreeWithDroppingEachReaction(t *testing.T) {
	leaking := 0
	for seed := range uint64(60) {
		source := rand.New(rand.NewPCG(seed, 1))
		var lines []string
		for j := range 3 + source.IntN(4) {
			o := source.Perm(6)
			forms := []string{"X%d + X%d -> X%d", "X%d -> X%d + X%d", "X%d -> X%d # %d", "X%d -> 0 # %d %d", "0 -> X%d # %d %d"}
			lines = append(lines, fmt.Sprintf("r%d: ", j)+fmt.Sprintf(forms[source.IntN(len(forms))], o[0], o[1], o[2]))
		}
		s := system(strings.Join(lines, " | "))
		leaks, ledger := leaksOf(t, s), must(NewLedger(t.Context(), s))
		for j, r := range s.Reactions {
			without := *s
			without.Reactions = slices.Delete(slices.Clone(s.Reactions), j, j+1)
			want := slices.ContainsFunc(must(laws.Semipositive(t.Context(), must(without.Assemble()), 1000)), func(law laws.Law) bool {
				return !must(ledger.Account(law.Expr)).Rate.IsZero()
			})
			if got := slices.ContainsFunc(leaks, func(l Leak) bool { return len(l.Changes) == 1 && l.Changes[0].Name == r.Name }); got != want {
				t.Errorf("%q: a leak through %s is found: %v", lines, r.Name, got)
			} else if got {
				leaking++
			}
		}
	}
	if leaking < 30 {
		t.Errorf("only %d reactions leak", leaking)
	}
}
