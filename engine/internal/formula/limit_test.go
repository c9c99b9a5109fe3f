package formula

import (
	"math"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
)

func limitOf(t *testing.T, text string) (e, limit, obstacle *expr.Expr) {
	t.Helper()
	e, err := expr.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	limit, obstacle = Limiter("t", map[string]int{"k": 1, "m": -1})(e)
	return e, limit, obstacle
}

func TestLimitsAgreeWithALateTime(t *testing.T) {
	for text, late := range map[string]float64{
		"piecewise(0, lt(t, k), 6) + exp(-t) - 2*x": 1e3, "x*t^3*exp(m*t) + k": 1e3, "x*t^2/(k + t^2)": 1e9, "t^k/(2 + t^k)": 1e9,
		"exp(k*(t - 3))/(1 + exp(k*(t - 3)))": 100, "sin(t)*exp(-t) + x": 1e3, "exp(-(t - k)^2)*t + x": 1e3, "tanh(m*t) + arctan(t)": 1e12,
		"piecewise(sin(t), and(lt(t, 5), gt(sin(t), 0)), x)": 1e3, "piecewise(1, and(gt(t, 5), gt(x, k)), 2)": 1e3, "min(t, k)*x": 1e3,
		"2^(-t/k) + x": 1e3, "(1 - exp(-t))*x": 1e3, "x/(1 + t)": 1e12, "gt(exp(-t), 0)": 100, "(t + sin(t))/t": 1e12, "lt(t, 3)*t + x": 1e3,
		"piecewise(1, lt(t, 2), piecewise(2, lt(t, 5), x))": 1e3, "t*exp(-piecewise(t, gt(t, 0), 0)) + x": 1e3,
		"exp(-t) + exp(-k*t) + x": 1e3, "piecewise(x*(1 - exp(-t)), gt(x, 1), 0)": 1e3,
	} {
		e, limit, obstacle := limitOf(t, text)
		if obstacle != nil {
			t.Errorf("%s does not settle, because of %s", text, obstacle)
			continue
		}
		values := map[string]float64{"k": 1.5, "m": -0.5, "x": 3}
		got := expr.Float(limit, values)
		values["t"] = late
		if want := expr.Float(e, values); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s tends to %v, not to %s", text, want, limit)
		}
	}
}

func TestWhatDoesNotSettleHasNoLimit(t *testing.T) {
	for _, text := range []string{
		"sin(t) - x", "t - x", "exp(k*t)", "exp(x*t)", "piecewise(1, gt(sin(t), 0), 0)", "t - floor(t)", "f(t)", "1/sin(t)/t", "ln(t)",
		"t*((1 + 1/t) - 1) + t - t*(1 + 1/t^(1/2))", "1/(1 - t/(1 + t))", "floor(1 - exp(-t))", "exp(-t)*exp(t^2)", "t^2*exp(-ln(t))", "gt(t*x, 1)",
	} {
		if _, limit, _ := limitOf(t, text); limit != nil {
			t.Errorf("%s is given the limit %s", text, limit)
		}
	}
}
