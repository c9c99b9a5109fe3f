package equilibrium

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/ode"
)

func smooth(t *testing.T, text string) *Problem {
	t.Helper()
	e := Of(system(t, text))
	e.Smooth = true
	p, err := New(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

var smoothRates = []string{
	"V*x^n/(K^n + x^n)", "(x/(K + y))^(5/2)", "x^(y/K)", "exp(-k*x/(1 + y))", "ln(K/x)*y", "tanh(x - y)", "arctan(x^n)",
	"x + y - ((x + y + K)^2 - 4*x*y)^(1/2)", "abs(x - y)*x", "1/(1 + exp((K - x)/k))", "K^x*sin(y)",
}

func TestDerivativesThroughCallsAreThoseOfTheFormulas(t *testing.T) {
	values := map[string]float64{"x": 1.3, "y": 0.6, "V": 2, "K": 0.7, "k": 1.9, "n": 2.4}
	for _, rate := range smoothRates {
		p := smooth(t, "x' = "+rate+"; y' = 0")
		for v, name := range p.Source.Variables {
			derivative, err := expr.Derivative(p.Source.Zero[0], name)
			if err != nil {
				t.Fatal(err)
			}
			got, want := expr.Float(p.Expr(p.TotalEuler(p.Rows[0], v)), values), values[name]*expr.Float(derivative, values)
			if !(math.Abs(got-want) < 1e-12) {
				t.Errorf("%s by %s: %g, want %g", rate, name, got, want)
			}
		}
	}
}

func TestKinksAreFound(t *testing.T) {
	for rate, kinked := range map[string]bool{
		"x^n/(1 + x^n)": false, "ln(x)": false, "exp(1 - x)": false,
		"(1 - x)^(1/2)": true, "abs(1 - x)": true, "ln(x - 1)": true, "tan(x)": true, "exp(min(x, 1))": true,
	} {
		if p := problem(t, "x' = "+rate); (len(p.Kinks) > 0) != kinked {
			t.Errorf("%s: %v", rate, p.Kinks)
		}
	}
}

func TestGrowthWithOtherKinetics(t *testing.T) {
	for text, none := range map[string]bool{
		"x' = x^n/(1 + x^n)":                             true,
		"x' = k + (1 - x)^(1/2)":                         true,
		"x' = k + max(1 - x, 0)":                         true,
		"x' = (x^2 - 2*x + 1)/(x - 1)":                   true,
		"x' = 1/(1 - x) + (1 - x)^(1/2)":                 true,
		"x' = (x^2 - 3*x + 2)/(x - 1)":                   false,
		"x' = (1 - x)^(1/2)":                             false,
		"x' = max(1 - x, 0)":                             false,
		"x' = 1 + ln(x)":                                 false,
		"x' = x - 1 + max(0, ln(x - 1))*y; y' = 1 - y":   false,
		"x' = 2 - x + piecewise(ln(x - 3), gt(x, 4), 0)": false,
		"x' = piecewise(1 + (1 - x)^(1/2), lt(x, 1), 0) + 1/(1 - x)^2 + 1/(1 - x)": false,
	} {
		p := problem(t, text)
		growth, err := p.FindWiderGrowth(t.Context())
		if growth != nil {
			err = problem(t, text).CheckGrowth(growth)
		}
		if err != nil || (growth != nil) != none {
			t.Errorf("%s: %+v, %v", text, growth, err)
		}
	}
}

func TestARegionFixesSigns(t *testing.T) {
	e := Of(system(t, "x' = 1 + 1/(1 - x); v' = 1 + v"))
	grows := func(region ode.Region) bool {
		p, err := New(t.Context(), e.In(region))
		if err != nil {
			t.Fatal(err)
		}
		growth, err := p.FindGrowth(t.Context())
		return growth != nil && err == nil
	}
	real := []string{"v"}
	below, above := ode.Region{Real: real, Positive: formulas(t, "1 - x")}, ode.Region{Real: real, Positive: formulas(t, "x - 1")}
	if !grows(ode.Region{}) || grows(ode.Region{Real: real}) || !grows(below) || grows(above) {
		t.Error("the only steady state is x = 2, v = -1")
	}
	state := point(t, "x=2 v=-1")
	if e.In(above).CheckSteady(t.Context(), state) != nil || e.In(below).CheckSteady(t.Context(), state) == nil {
		t.Error("the check ignores the region")
	}
	if _, err := New(t.Context(), e.In(ode.Region{Positive: formulas(t, "1 - x", "2*x - 2")})); !errors.Is(err, ErrEmpty) {
		t.Error(err)
	}
}

func TestEachPointOffTheSwitchesLiesInOnePieceThatHasItsRate(t *testing.T) {
	e := Of(system(t, "x' = piecewise(abs(x - 3), and(gt(x, 1), not(eq(k, 1))), min(x, y, 2)) + lt(y, max(x, k)); y' = 0"))
	pieces, err := e.Pieces(200)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		values := map[string]float64{"x": 4 * random.Float64(), "y": 4 * random.Float64(), "k": float64(1 + random.IntN(2))}
		e.Own = values
		has := func(piece Equations) bool {
			outside := slices.ContainsFunc(piece.Positive, func(f *expr.Expr) bool { return expr.Float(f, values) <= 0 })
			return !outside && math.Abs(expr.Float(piece.Zero[0], values)-expr.Float(e.Zero[0], values)) < 1e-12
		}
		if !slices.ContainsFunc(pieces, has) || !has(e.PieceAt(values)) {
			t.Fatalf("no piece has %v", values)
		}
	}
	if _, err := e.Pieces(4); !errors.Is(err, limit.ErrTooLarge) {
		t.Error(err)
	}
}

func TestAPointAtASwitchHasAValueButNoJacobian(t *testing.T) {
	e, state := Of(system(t, "x' = max(1 - x, 0)")), point(t, "x=1")
	if _, err := e.Rank(t.Context(), e.Zero, state); err == nil || e.CheckSteady(t.Context(), state) != nil {
		t.Error(err)
	}
}

func TestSteadyStatesOfOtherKineticsAreFoundAndEnclosed(t *testing.T) {
	for _, rate := range smoothRates {
		p := smooth(t, "x' = "+rate+" - d*x; y' = a - y")
		search, found := p.NewSearch(), false
		for search.Starts < 12 && !found {
			if at, landed := search.Land(t.Context()); landed {
				_, found = p.Source.FindBox(t.Context(), p.Values(at.Point), search.Held, p.Source.Variables)
			}
		}
		if !found {
			t.Errorf("%s: %d starts landed, and none gave a box", rate, search.Landed)
		}
	}
}

func TestABoxHoldsASolutionInTheRegion(t *testing.T) {
	e := Of(system(t, "x' = k - x^(5/2)"))
	root := math.Pow(2, 0.4)
	box := func(x float64) Box { return Box{Exact: point(t, "k=2"), Near: map[string]float64{"x": x}} }
	if sides, err := e.CheckBox(t.Context(), box(root)); err != nil || sides["x"].Width() > 1e-12 {
		t.Error(sides, err)
	}
	for name, c := range map[string]struct {
		equations Equations
		box       Box
	}{
		"elsewhere":          {e, box(root * 1.0001)},
		"outside the region": {e.In(ode.Region{Positive: formulas(t, "1 - x")}), box(root)},
		"no unknown":         {e, Box{Exact: point(t, "k=2 x=1.3195079107728942")}},
		"the wrong sign":     {Of(system(t, "x' = k + x^3")), Box{Exact: point(t, "k=8"), Near: map[string]float64{"x": -2}}},
		"a near miss":        {Of(system(t, "x' = (x - k)^2 + 1e-40")), box(2)},
	} {
		if _, err := c.equations.CheckBox(t.Context(), c.box); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}
