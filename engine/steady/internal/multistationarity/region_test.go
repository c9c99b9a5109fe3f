package multistationarity

import (
	"cmp"
	"testing"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/testmodels"
)

func formulas(texts ...string) (list []*expr.Expr) {
	for _, text := range texts {
		list = append(list, must(expr.Parse(text)))
	}
	return list
}

// Each model has two steady states in its region, though its slopes seem to have one sign.
func TestNearMissesInRegions(t *testing.T) {
	for _, c := range []struct {
		trap, model string
		region      ode.Region
	}{
		{trap: "a region in two parts", model: "x' = x/(x^2 - 1) - x", region: ode.Region{Real: []string{"x"}, Positive: formulas("x^2 - 1")}},
		{trap: "a double pole", model: "x' = 1/(x - 2) + 1/(x - 2)^3 - x + 2"},
		{trap: "a variable of either sign", model: "x' = 1 - x^2", region: ode.Region{Real: []string{"x"}}},
		{trap: "a factor of either sign", model: "x' = x*y - 1; y' = x - y", region: ode.Region{Real: []string{"x", "y"}}},
		{trap: "a jump", model: "x' = floor(x) + 1/2 - x"},
		{trap: "a step up", model: "x' = a + piecewise(0, lt(x, K), b) - x"},
		{trap: "a step up between falling pieces", model: "x' = piecewise(a/x, gt(x, K), b/x) - c"},
		{trap: "a flat piece", model: "x' = max(0, a - x)"},
		{trap: "a flat step", model: "x' = piecewise(0, gt(x, K), b)"},
		{trap: "a peak", model: "x' = min(x, a - x) - b"},
		{trap: "a trough", model: "x' = max(1, a - x)*x - b"},
		{trap: "a step that falls to a pole", model: "x' = piecewise(1/(x - 2), gt(x, 1/2), 5) + 2 - x"},
		{trap: "a kink", model: "x' = abs(x - 2) - 1"},
		{trap: "a root that is zero at a state", model: "x' = sqrt(x - 1)*y; y' = sqrt(x - 1)"},
		{trap: "an exponent of either sign", model: "x' = x^ln(k) + x - 3"},
		{trap: "a pole of a function", model: "x' = tan(x) - 1"},
		{trap: "a second class", model: "x' = (y - 1)*(x - 1)*(x - 2); y' = -(y - 1)*(x - 1)*(x - 2)"},
		{trap: "other parameter values", model: "x' = a - 11*x + 6*x^2 - x^3; a = 7"},
		{trap: "a continuum", model: "x' = x*(1 - x*y); y' = y*(1 - x*y)"},
	} {
		m := must(newModel(t.Context(), Scope{System: testmodels.Parse(t, c.model), Region: c.region}))
		for _, method := range criteria {
			if must(m.rulesOut(t.Context(), method, glance)) {
				t.Errorf("%s: %q holds for %s", c.trap, method, c.model)
			}
		}
	}
}

func TestSignsAloneMayNotSuffice(t *testing.T) {
	for text, want := range map[string]bool{
		"x' = a/(1 + y^2) - b*x; y' = c*x - d*y": true,
		"x' = a - b*x*y^2; y' = c - d*x^2*y":     false, // and with equal exponents it is not injective
	} {
		r := must(Decide(t.Context(), Scope{System: testmodels.Parse(t, text)}, Means{}))
		if r.Method != ByInjectivity || r.AnyExponent != want {
			t.Errorf("%s: %+v", text, r)
		}
	}
}

func TestNearMissesOfBoxes(t *testing.T) {
	const low, high = "0.4142135624", "2.414213562" // the roots of twoRoots
	const twoRoots = "x^2 - 2*sqrt(2)*x + 1"
	for _, c := range []struct {
		flaw, model, first, second string
		region                     ode.Region
	}{
		{model: "x' = " + twoRoots, first: "x=" + low, second: "x=" + high},
		{flaw: "a state that is far from its box", model: "x' = " + twoRoots, first: "x=" + low, second: "x=2.4143"},
		{flaw: "one state in two boxes", model: "x' = " + twoRoots, first: "x=" + high, second: "x=2.414213563"},
		{flaw: "no root", model: "x' = ((x - 1)^2 + 1/10^20)*(x - 2)", first: "x=1", second: "x=2"},
		{flaw: "a state beyond a pole", model: "x' = (" + twoRoots + ")/(1 - x)", first: "x=" + low, second: "x=" + high, region: ode.Region{Positive: formulas("1 - x")}},
		{flaw: "other totals", model: "x' = " + twoRoots + "; y' = -(" + twoRoots + ")", first: "x=" + low + " y=3", second: "x=" + high + " y=3"},
		{model: "x' = " + twoRoots + "; y' = -(" + twoRoots + ")", first: "x=" + low + " y=5", second: "x=" + high + " y=3"},
		{flaw: "a replaced equation without a value", model: "x' = (x - 1)*(x - 2); y' = (1 - x)*(x - 2)*(y^2 - 6*y + 9)/(y - 3)^2", first: "x=1 y=4", second: "x=2 y=3"},
	} {
		m := must(newModel(t.Context(), Scope{System: testmodels.Parse(t, c.model), Region: c.region}))
		w := &Witness{States: []map[string]rat.Rat{values(c.first), values(c.second)}, Isolated: true, Radius: boxRadius}
		if err := m.checkWitness(t.Context(), w); (err == nil) != (c.flaw == "") {
			t.Errorf("%s (%s): %v", c.model, c.flaw, err)
		}
	}
}

func TestWitnessesAreNearTheModel(t *testing.T) {
	const toggle = "u' = a/(1 + v^2) - d*u; v' = b/(1 + u^2) - e*v; d = 1; e = 1; b = 10; "
	decide := func(text string) *Witness {
		scope := Scope{System: testmodels.Parse(t, text)}
		r := must(Decide(t.Context(), scope, Means{}))
		if err := Check(t.Context(), scope, r); err != nil || r.Verdict != Yes {
			t.Fatalf("%s: %+v (%v)", text, r, err)
		}
		return cmp.Or(r.Nearby, r.Witness)
	}
	if w := decide(toggle + "a = 9"); !w.OwnValues {
		t.Errorf("the model's own values are passed over: %+v", w)
	}
	w, kept := decide(toggle+"a = 1"), 0
	for name, own := range values("a=1 b=10 d=1 e=1") {
		if w.Parameters[name].Equal(own) {
			kept++
		}
	}
	if w.OwnValues || kept < 2 {
		t.Errorf("few of the model's values are kept: %+v", w)
	}
	// A repressor makes a switch only if it activates.
	if w := decide("x' = low + (high - low)/(1 + x^2) - d*x; low = 1; high = 5; d = 1"); len(w.Oddities) != 1 || !w.Unavoidable {
		t.Errorf("%+v", w)
	}
	if w := decide("x' = low + (high - low)*x^2/(1 + x^2) - d*x; low = 1; high = 5; d = 1"); w.flaws() > 0 {
		t.Errorf("%+v", w)
	}
}

func TestFalseClaimsOfWitnesses(t *testing.T) {
	scope := Scope{System: testmodels.Parse(t, "x' = low + (high - low)*x^2/(1 + x^2) - d*x; low = 1; high = 5; d = 1")}
	for name, tamper := range map[string]func(*Result){
		"own values":   func(r *Result) { r.Witness.OwnValues = true },
		"unavoidable":  func(r *Result) { r.Witness.Unavoidable = true },
		"an oddity":    func(r *Result) { r.Witness.Oddities = []complete.Oddity{{Expr: "high - low"}} },
		"a second one": func(r *Result) { r.Nearby = &Witness{States: []map[string]rat.Rat{values("x=1"), values("x=2")}} },
	} {
		r := must(Decide(t.Context(), scope, Means{}))
		if tamper(r); Check(t.Context(), scope, r) == nil {
			t.Errorf("the claim %q passes the check", name)
		}
	}
}
