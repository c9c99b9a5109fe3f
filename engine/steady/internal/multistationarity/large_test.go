package multistationarity

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/steady/internal/testmodels"
)

func TestComponentsAgainstTheWhole(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(8, 8)), map[Verdict]int{}
	network := func() string {
		if random.IntN(3) == 0 {
			return testmodels.Pick(random, "0 <-> A; 2 A <-> 3 A", "0 <-> A; 0 <-> B; 2 A + B -> 3 A", "A + B <-> C")
		}
		return testmodels.RandomNetwork(random, 2+random.IntN(2), "0", "A", "B", "2 A", "A + B", "2 B", "2 A + B")
	}
	for trial := range 60 {
		text := network() + ";" + testmodels.Renamed(network(), "_2", true)
		if trial%2 == 0 {
			text = testmodels.RandomEquations(random) + ";" + testmodels.Renamed(testmodels.RandomEquations(random), "_2", trial%4 == 0)
		}
		scope, brief := Scope{System: testmodels.Parse(t, text)}, Means{Brief: true}
		m := must(newModel(t.Context(), scope))
		combined := must(m.combine(t.Context(), m.split(), brief))
		if combined == nil || combined.Verdict == Unknown {
			continue
		}
		seen[combined.Verdict]++
		if err := Check(t.Context(), scope, combined); err != nil {
			t.Errorf("%s: %v", text, err)
		}
		if whole := must(Decide(t.Context(), scope, brief)); whole.Verdict != Unknown && whole.Verdict != combined.Verdict {
			t.Errorf("%s: %s by components, and %s in one piece", text, combined.Verdict, whole.Verdict)
		}
	}
	if min(seen[Yes], seen[No]) < 3 {
		t.Errorf("too few cases: %v", seen)
	}
}

func TestLargeModels(t *testing.T) {
	pairs := testmodels.Repeated(30, "A{i}' = b{i}*B{i} - a{i}*A{i}; B{i}' = a{i}*A{i} - b{i}*B{i}")
	ladder := testmodels.Repeated(30, "R{i} + L <-> R{j} [on, off]; P{i} + L <-> P{j} [on, off]; R{i} + M <-> P{i} [bind, leave]")
	for name, c := range map[string]struct {
		text   string
		method Method // none where the linear steps must not decide
	}{
		"pairs":                 {pairs, ByComponents},
		"a chain":               {testmodels.Repeated(80, "X{i} <-> X{j}"), ByDeficiencyZero},
		"many sites":            {testmodels.Phosphorylation(20), ByWitness},
		"cycles that balance":   {ladder, ByDetailedBalance},
		"one cycle that cannot": {ladder + "R30 + M <-> P30 [bind, other]", ""},
		"one part switches":     {pairs + "x' = a0 - b*x + x^2", ByWitness},
		"one part only grows":   {pairs + "x' = a - b*x + x^2; y' = 1 + y", ByGrowth},
		// There are two states only for b² > 4ac², where y would be negative.
		"a switch that another part rules out": {pairs + "x' = a*c - b*x + c*x^2; y' = 4*a*c^2 - b^2 - y", ""},
	} {
		scope := Scope{System: testmodels.Parse(t, c.text)}
		r, err := Decide(t.Context(), scope, Means{Brief: true, MostVariables: 10})
		switch {
		case c.method == "":
			if !errors.Is(err, limit.ErrTooLarge) {
				t.Errorf("%s: %+v, %v", name, r, err)
			}
		case err != nil || r.Method != c.method:
			t.Errorf("%s: %+v, %v", name, r, err)
		default:
			if err := Check(t.Context(), scope, r); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
	scope := Scope{System: testmodels.Parse(t, pairs+"x' = a - b*x + x^2")}
	for _, method := range []Method{ByComponents, ByGrowth, ByDetailedBalance} {
		if Check(t.Context(), scope, &Result{Verdict: No, Method: method}) == nil {
			t.Errorf("a switch passes the check of %q", method)
		}
	}
}
