package interval

import (
	"math"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

const bits = 300

func approximate(t *testing.T, formula string) (*expr.Expr, rat.Rat, error) {
	t.Helper()
	e, err := expr.Parse(formula)
	if err != nil {
		t.Fatal(err)
	}
	value, err := Approximate(e, map[string]rat.Rat{"a": rat.New(1, 10), "b": rat.Int(-7)}, bits)
	return e, value, err
}

func TestValuesAgreeWithFloatingPoint(t *testing.T) {
	for _, formula := range []string{
		"exp(b)", "exp(200*a)", "ln(a)", "ln(1 + a^3)", "ln(10^40)", "2^a", "a^(b/2)", "pi()*b", "ln(a)^b", "abs(b)*ln(2)",
		"min(exp(a), 2, -b)", "max(b, ln(a))", "piecewise(2, eq(10*a, 1), 3)", "piecewise(2, and(lt(b, 0), not(gt(exp(a), 1))), 3)",
		"piecewise(2, gt(a, 1), 5, or(gt(b, a), leq(a, 1/10)))",
	} {
		e, got, err := approximate(t, formula)
		want := expr.Float(e, map[string]float64{"a": 0.1, "b": -7})
		if err != nil || !(math.Abs(got.Float64()/want-1) < 1e-12) {
			t.Errorf("%s = %v, %v; want %v", formula, got.Float64(), err, want)
		}
	}
}

func TestIdentitiesHoldToFullPrecision(t *testing.T) {
	for _, one := range []string{"exp(ln(a))/a", "ln(exp(b))/b", "ln(6)/(ln(2) + ln(3))", "2^(1/2)*8^(1/2)/4", "exp(a)*exp(b)/exp(a + b)"} {
		_, got, err := approximate(t, one)
		if err != nil || got.Sub(rat.Int(1)).Abs().Cmp(rat.Int(2).Pow(-bits)) > 0 {
			t.Errorf("%s differs from 1 by %v: %v", one, got.Sub(rat.Int(1)).Float64(), err)
		}
	}
	// Euler's formula for π/4 is another than the one in use.
	difference := oddSeries(whole(2).inverse(), -1).add(oddSeries(whole(3).inverse(), -1)).shifted(2).add(pi().neg())
	if difference.sign() != 0 || difference.exponent() > -290 {
		t.Errorf("two values of π differ by %v to %v", difference.low, difference.high)
	}
}

func TestWhatCannotBeEnclosedIsRefused(t *testing.T) {
	for _, formula := range []string{
		"ln(b)", "b^a", "ln(10*a)", "ln(4) - 2*ln(2)", "1/(10*a - 1)", "exp(exp(exp(-b)))", "sin(a)", "c",
		"piecewise(1, gt(b, 0))", "piecewise(1, eq(ln(4), 2*ln(2)), 2)",
	} {
		if _, got, err := approximate(t, formula); err == nil {
			t.Errorf("%s = %v, want an error", formula, got.Float64())
		}
	}
}
