package ode

import (
	"fmt"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
)

func TestClassNamesTheObstacle(t *testing.T) {
	for rhs, want := range map[string]string{
		"exp(k)*x^2/(1 + k^n)": "polynomial <nil>",
		"x - x/(k + x)":        "rational 1/(k + x)",
		"1/x + x^n":            "other x^n",
		"x*sin(k*t)":           "other sin(k*t)",
		"x*t":                  "other t",
	} {
		e, _ := expr.Parse(rhs)
		class, obstacle := (&System{Time: "t", Variables: []Variable{{Name: "x", RHS: e}}}).Class()
		if got := fmt.Sprint(class, obstacle); got != want {
			t.Errorf("%s: got %s, want %s", rhs, got, want)
		}
	}
}

func TestSignsFollowValuesThroughFormulas(t *testing.T) {
	s := System{
		Time:      "t",
		Variables: []Variable{{Name: "x", RHS: expr.Int(0), Initial: expr.Int(3)}},
		Parameters: []Parameter{
			{Name: "a", Value: expr.Sub(expr.Sym("b"), expr.Sym("x"))},
			{Name: "b", Value: expr.Int(2)},
			{Name: "circular", Value: expr.Neg(expr.Sym("circular"))},
			{Name: "unset"},
		},
	}
	if got := fmt.Sprint(s.Signs()); got != "[-1 1 1 1]" {
		t.Errorf("got %s", got)
	}
}
