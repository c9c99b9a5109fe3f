package ode

import (
	"math"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
)

func TestSetEvaluatesWhatBecomesRational(t *testing.T) {
	for rhs, want := range map[string]string{
		"piecewise(a*x, lt(s, 1), exp(x))":               "a*x",
		"piecewise(a, gt(s, 1), b, gt(x, 1), x)":         "piecewise(b, gt(x, 1), x)",
		"piecewise(a, gt(x, 1), b, leq(0, s, 1), x)":     "piecewise(a, gt(x, 1), b)",
		"piecewise(a, and(gt(x, 1), eq(s, 1)), b)":       "b",
		"piecewise(a, or(gt(x, 1), not(eq(s, 1))), b)":   "a",
		"x*neq(s, 1/4 + 1/10^30)":                        "x",
		"abs(-s)*x + max(s, 1/5) + min(s, x)":            "x/4 + 1/4 + min(1/4, x)",
		"floor(-s)*x + ceiling(s)":                       "-x + 1",
		"s^(-3/2)*x + sqrt(2*s)":                         "8*x + (1/2)^(1/2)",
		"exp(4*s - 1)*x + ln(4*s) + exp(4*s) + cos(0*s)": "x + exp(1) + 1",
	} {
		s := parsed(t, "x' = "+rhs)
		set, err := s.Set([]string{"s=1/4"})
		if err != nil {
			t.Fatal(err)
		}
		if got := set.RHS()[0].String(); got != want {
			t.Errorf("%s: got %s, want %s", rhs, got, want)
		}
	}
}

func TestFoldingKeepsEveryValue(t *testing.T) {
	numbers := []string{"0", "1", "-1", "2", "4/9", "-7/2", "1/2"}
	for _, name := range []string{
		"abs", "floor", "ceiling", "factorial", "exp", "ln", "sin", "cos", "sech", "arccos", "arcsec", "arccot", "arccoth", "not", "sqrt",
		"pow", "rem", "quotient", "implies", "lt", "leq", "gt", "geq", "eq", "neq", "and", "or", "xor", "min", "max", "piecewise",
	} {
		for _, a := range numbers {
			for _, b := range numbers {
				text := name + "(" + a + ", " + b + ")"
				if _, most, _ := expr.Arity(name); most == 1 {
					text = name + "(" + a + ")"
				}
				e, err := expr.Parse(text)
				if err != nil {
					t.Fatal(err)
				}
				got, want := expr.Float(algebra.Fold(e), nil), expr.Float(e, nil)
				if math.Abs(got-want) > 1e-12 || math.IsNaN(got) != math.IsNaN(want) {
					t.Errorf("%s is %v, but folds to %s", text, want, algebra.Fold(e))
				}
			}
		}
	}
}
