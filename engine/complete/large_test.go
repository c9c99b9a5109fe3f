package complete

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/components"
	"github.com/moiety-crn/moiety/engine/laws"
)

// withItsLaws reads equations, and finds their linear laws.
func withItsLaws(t *testing.T, equations string) Model {
	t.Helper()
	sys, _ := with(equations).read(t)
	found, err := laws.Linear(t.Context(), sys)
	if err != nil {
		t.Fatal(err)
	}
	var formulas []*expr.Expr
	for _, law := range found {
		formulas = append(formulas, law.Expr)
	}
	return Model{System: sys, Laws: formulas}
}

func repeated(n int, line string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.NewReplacer("{i}", fmt.Sprint(i), "{j}", fmt.Sprint(i+1)).Replace(line) + ";")
	}
	return text.String()
}

func TestComponentsAgainstTheWhole(t *testing.T) {
	variables, all := regexp.MustCompile(`\b[xyz]\b`), regexp.MustCompile(`\b[a-zK]\d*\b`)
	seen := map[Verdict]int{}
	for seed := range *networks {
		renamed := []*regexp.Regexp{variables, all}[seed%2]
		second := renamed.ReplaceAllString(randomNetwork(t, seed+300, false).equations, "${0}_2")
		equations := randomNetwork(t, seed, false).equations + ";" + second
		m := withItsLaws(t, equations)
		l, err := newLadder(t.Context(), m, (*form).completeness, nil)
		if err != nil {
			t.Fatal(err)
		}
		combined, err := l.combine(t.Context(), components.Find(m.linked()))
		if err != nil {
			t.Fatal(err)
		}
		if combined == nil || combined.Verdict == Unknown {
			continue
		}
		seen[combined.Verdict]++
		if combined.Method != ByComponents {
			if err := l.checkEvidence(t.Context(), combined); err != nil {
				t.Errorf("%s: %v", equations, err)
			}
		}
		whole, err := m.IsComplete(t.Context(), nil)
		if err != nil {
			t.Fatal(err)
		}
		// Either may fail to see that there is no steady state.
		unnoticed := combined.Verdict == Complete && whole.Verdict == Vacuous && !l.reached || combined.Verdict == Vacuous && whole.Unreached
		if whole.Verdict != Unknown && whole.Verdict != combined.Verdict && !unnoticed {
			t.Errorf("%s: %s by components, and %s in one piece", equations, combined.Verdict, whole.Verdict)
		}
	}
	if min(seen[Complete], seen[Incomplete], seen[Vacuous]) < 3 {
		t.Errorf("too few cases: %v", seen)
	}
}

func TestLargeModels(t *testing.T) {
	pairs := repeated(30, "A{i}' = b{i}*B{i} - a{i}*A{i}; B{i}' = a{i}*A{i} - b{i}*B{i}")
	sites := repeated(25, "S{i} + E <-> ES{i}; ES{i} -> S{j} + E; S{j} + F <-> FS{i}; FS{i} -> S{i} + F")
	for name, c := range map[string]struct {
		equations string
		verdict   Verdict
		method    Method
	}{
		"pairs":                 {pairs, Complete, ByComponents},
		"a chain":               {repeated(80, "X{i} <-> X{j}"), Complete, ByDeficiency},
		"many sites":            {sites, Incomplete, ByWitness},
		"one part has a fold":   {pairs + "x' = a0 - b*x + x^2", Incomplete, ByWitness},
		"one part only grows":   {pairs + "x' = a - b*x + x^2; y' = 1 + y", Vacuous, ByFarkas},
		"one part has no root":  {pairs + "x' = a - b*x + x^2; y' = 2 - 2*y + y^2", Vacuous, ""},
		"a law ties two parts":  {pairs + "x' = a - b; y' = a - b", Incomplete, ByWitness},
		"parts that never meet": {pairs + "x' = a - 2 - x; y' = 1 - a - y", Vacuous, ByFarkas},
		// The fold is at a = 1, where y would be negative.
		"a fold that another part rules out": {pairs + "x' = a - 2*x + x^2; y' = 1 - 2*a - y", Complete, ""},
	} {
		m := withItsLaws(t, c.equations)
		r, err := m.IsComplete(t.Context(), nil)
		if err != nil {
			t.Fatal(name, err)
		}
		mayStayOpen := c.method == "" && c.verdict == Complete && r.Verdict == Unknown
		if !mayStayOpen && (r.Verdict != c.verdict || c.method != "" && r.Method != c.method || r.Unreached) {
			t.Errorf("%s: %s by %s %s", name, r.Verdict, r.Method, r.Why)
		}
		if err := m.VerifyComplete(t.Context(), r); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if c.verdict == Incomplete && m.VerifyComplete(t.Context(), &Result{Verdict: Complete, Method: ByComponents}) == nil {
			t.Errorf("%s passes for complete", name)
		}
	}
}

func TestFreeRatesAgainstTheLadder(t *testing.T) {
	for equations, verdict := range map[string]Verdict{
		repeated(1, "S{i} + E <-> ES{i}; ES{i} -> S{j} + E; S{j} + F <-> FS{i}; FS{i} -> S{i} + F"): Complete,
		repeated(2, "S{i} + E <-> ES{i}; ES{i} -> S{j} + E; S{j} + F <-> FS{i}; FS{i} -> S{i} + F"): Incomplete,
		"A + B -> 2 A [k]; 2 A + B -> A + 2 B [m]; k = -1; m = -1":                                  Complete,
	} {
		l, err := newLadder(t.Context(), withItsLaws(t, equations), (*form).completeness, nil)
		if err != nil {
			t.Fatal(err)
		}
		if r, err := l.byFreeRates(t.Context()); err != nil || (r != nil) != (verdict == Incomplete) {
			t.Errorf("%s: %v, %v", equations, r, err)
		}
	}
}
