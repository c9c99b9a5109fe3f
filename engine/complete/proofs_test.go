package complete

import (
	"errors"
	"math"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Each of these has a degenerate steady state that only one step of a proof can
// see. The ladder's search would find most of them first, so the rungs that
// prove are tried alone.
var planted = map[string]model{
	"an exponent that can be 1":         with("x' = a*x^n - b*x"),
	"a real exponent":                   with("x' = a + x^(5/2) - b*x"),
	"an exponent that varies":           with("x' = a - x^x"),
	"an exponential":                    with("x' = a*exp(x) - b*x"),
	"a logarithm":                       with("x' = a + x*ln(x) + b*x"),
	"a logarithm that is zero":          with("x' = ln(x)^2"),
	"an absolute value":                 with("x' = a - abs(x^2 - 2*x)"),
	"a flat piece":                      with("x' = max(1 - x, 0)"),
	"the second piece":                  with("x' = piecewise(1 - x, lt(x, 1), (x - 2)^2)"),
	"a double root of numbers":          with("x' = (x^2 - 2)^2"),
	"a difference that is zero":         with("x' = y*(1 - x)*(a - y); y' = x*(b - y)"),
	"a difference that is negative":     with("x' = x*(1 - x)*(3 - x) - a"),
	"a fold":                            quadratic,
	"a double root":                     with("x' = 1 - 2*x + x^2"),
	"a triple root":                     with("x' = 1 - 3*x + 3*x^2 - x^3"),
	"a fold in the second block":        with("y' = 1 - y; x' = y - b*x + x^2; z' = x - z"),
	"a fold of two variables":           with("x' = a + b*y^2 - x; y' = x - y"),
	"a continuum":                       example22,
	"a law left out":                    with(example21.equations, "x1 + x2"),
	"a negative parameter":              with("x' = a + b*x + x^2; b = -1"),
	"a constant factor that can vanish": with("x' = (a - b)*(k - x)"),
	"a call that can vanish":            with("x' = ln(a)*(k - x)"),
	"the square of such a call":         with("x' = ln(a)^2*(k - x)"),
	"a call of either sign":             with("x' = a - x + ln(k)*x^2"),
	"beyond a pole":                     with("x' = V/(x - 1)^2 + k*x - a"),
	"before a pole":                     with("x' = V/(x - 1)^2 - k*x"),
	"a rate that rises and falls":       with("s' = k - V*s/(K + s + s^2)"),
	"a rate that rises":                 with("x' = a + V*x^2/(K + x^2) - x"),
	"a rate that runs backwards":        with("x' = V*(a - x)/(K + y) + b - d*x; y' = x - y + c*x^3"),
	"a rate whose sign is forced":       with("x' = V*(a - x)/(K + y^4) + b; y' = c*x - y - e"),
	"a law whose gradient can vanish":   with("x' = 0", "(x - 1)^2"),
}

func TestNoRungProvesWhatIsFalse(t *testing.T) {
	for name, m := range planted {
		l := ladderOf(t, m)
		for k, try := range []rung{l.byFarkas, l.byWiderFarkas, l.byDeterminant(glance), l.byDeterminant(earnest), l.byBalance, l.byEnumeration, l.byLumping} {
			if r, err := try(t.Context()); r != nil || err != nil {
				t.Errorf("%s: rung %d gives %+v, %v", name, k, r, err)
			}
		}
		if full, _ := l.rankIsFull(t.Context()); full {
			t.Errorf("%s: the rank is said to be full", name)
		}
	}
}

func TestNoMinorOfDependentLawsIsRegular(t *testing.T) {
	for _, m := range []model{
		with("x' = 0", "(x - 1)^2"),
		with("x' = 0; y' = 0", "x + y", "x*y"),
		with("x' = 0; y' = 0; a = 1; b = 2", "x + y", "a*x + b*y"),
		with("x' = 0", "x", "2*x"),
		with("x' = 0; a = 2", "ln(a)*x"),
	} {
		if r, err := ladderOf(t, m).byLawMinor(t.Context()); r != nil || err != nil {
			t.Errorf("%v: %+v, %v", m, r, err)
		}
	}
}

func TestABoxNeedsADegenerateSteadyState(t *testing.T) {
	const root2 = math.Sqrt2
	fold := map[string]float64{"x": root2, "k": 4 * root2}
	pair := map[string]float64{"x": root2, "y": 1, "k": 4 * root2}
	const exchange = "x' = x^3 - 6*x + k*y; y' = -(x^3 - 6*x + k*y)"
	for name, c := range map[string]struct {
		model
		box   Box
		proof bool
	}{
		"a fold":                    {irrational, Box{Near: fold}, true},
		"a fold close by":           {with("x' = x^3 - 6.001*x + k"), Box{Near: fold}, false},
		"no fold":                   {with("x' = x^3 + 6*x - k"), Box{Near: fold}, false},
		"a near miss":               {with("x' = (x^2 - 2)^2 + (k^2 - 32)^2 + 1e-40"), Box{Near: fold}, false},
		"the wrong sign":            {with("x' = x^3 - 6*x - k"), Box{Near: map[string]float64{"x": -root2, "k": 4 * root2}}, false},
		"a row that no law implies": {with("x' = x^3 - 6*x + k; y' = 1", "y"), Box{Near: fold, Exact: map[string]rat.Rat{"y": rat.Int(1)}, Implied: []string{"y"}}, false},
		"a row that a law implies":  {with("x' = x^3 - 6*x + k; y' = 0", "y"), Box{Near: fold, Exact: map[string]rat.Rat{"y": rat.Int(1)}, Implied: []string{"y"}}, true},
		"a law that is flat in the row left out": {
			with("x' = x^3 - 6*x + k; y' = z - 1; z' = 1 - y", "(y - 1)^2 + (z - 1)^2"),
			Box{Near: pair, Exact: map[string]rat.Rat{"z": rat.Int(2)}, Implied: []string{"y"}}, false,
		},
		"too many unknowns": {with(exchange, "x + y"), Box{Near: pair, Implied: []string{"y"}}, false},
	} {
		if err := ladderOf(t, c.model).form.checkBox(t.Context(), &c.box); (err == nil) != c.proof {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAMinorIsExactOnlyIfTheLawsImplyTheOtherRows(t *testing.T) {
	for law, exact := range map[string]bool{"x + y": true, "x*y": true, "x + (y - 1)^2": false, "x": false} {
		f := ladderOf(t, with("x' = y - x; y' = x - y", law)).form
		if got := f.minorIsExact(t.Context(), []int{0, 2}); got != exact {
			t.Errorf("with the law %s: %t", law, got)
		}
	}
}

func TestSlopesHaveTheSignsOfTheDerivatives(t *testing.T) {
	for rate, want := range map[string]int{
		"V*x/(K + x)": 1, "V/(K + x^2)": -1, "V*x/(K + x^2)": 0, "V*(1 - x)/(K + 1 - x)": -1, "V*(a - x)/(b - x)": 0,
	} {
		f := ladderOf(t, with("x' = "+rate)).form
		r := f.gatherRates()[0]
		if sign, relative := f.slope(r, 0); sign != want || relative && sign != 0 {
			t.Errorf("%s: %d, %t", rate, sign, relative)
		}
	}
}

func TestErrorsSayThatTheQuestionDoesNotApply(t *testing.T) {
	sys, laws := with("x' = nan() - x").read(t)
	if _, err := IsComplete(t.Context(), sys, laws, nil); !errors.Is(err, ode.ErrNotApplicable) {
		t.Error(err)
	}
}

func TestATermOfUnknownSignCanBalanceEitherSign(t *testing.T) {
	for _, equation := range []string{"x' = 1 + ln(k)*x", "x' = -1 + ln(k)*x"} {
		f := ladderOf(t, with(equation)).form
		if empty, err := f.relax(f.Signs).empty(t.Context()); empty || err != nil {
			t.Errorf("%s: %t, %v", equation, empty, err)
		}
	}
}

func TestAVariableOfEitherSignCanBeDegenerateAtZeroOrBelow(t *testing.T) {
	for _, equations := range []string{"x' = -k*x^3", "x' = -k*x^2", "x' = a + b*x + x^2", "x' = x*(y - x); y' = -y", "x' = a*x - x*y; y' = b - y"} {
		sys, _ := with(equations).read(t)
		l, err := newLadder(t.Context(), Model{System: sys, Region: ode.Region{Real: sys.VariableNames()}}, (*form).completeness, nil)
		if err != nil {
			t.Fatal(err)
		}
		if r, err := l.climb(t.Context(), l.byFarkas, l.byWiderFarkas, l.byDeterminant(earnest), l.byEnumeration, l.byRank); err != nil || r.Verdict != Unknown {
			t.Errorf("%s: %+v, %v", equations, r, err)
		}
	}
}
