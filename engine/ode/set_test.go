package ode

import (
	"fmt"
	"strings"
	"testing"
)

const settable = "x' = a - b*x/R1_K + c\nx(0) = 3\na = 2\nb = a*x(0)\nR1_K = 1/2"

func TestSetFixesParameters(t *testing.T) {
	for assignments, want := range map[string]string{
		"a=1/3":         "x' = 1/3 - b*x/R1_K + c; x(0) = 3; b = x/3; R1_K = 1/2; c",
		"all":           "x' = 2 - 12*x + c; x(0) = 3; c",
		"all, x(0)=1":   "x' = 2 - 4*x + c; x(0) = 1; c",
		"a=1,all,c=2*a": "x' = 3 - 6*x; x(0) = 3",
		"R1_K,c=a":      "x' = a - 2*b*x + a; x(0) = 3; a = 2; b = a*x",
	} {
		s := parsed(t, settable)
		set, err := s.Set([]string{assignments})
		if err != nil {
			t.Fatal(err)
		}
		if got := outlineOf(set); got != want || len(set.Notes) == 0 {
			t.Errorf("%s: got %s with notes %v, want %s", assignments, got, set.Notes, want)
		}
		if outlineOf(s) != outlineOf(parsed(t, settable)) {
			t.Errorf("%s changed the original", assignments)
		}
	}
}

func TestSetExplainsRefusals(t *testing.T) {
	for assignments, want := range map[string]string{
		"K=1": "did you mean R1_K?", "al": "did you mean", "x=1": "x(0)=VALUE", "c": "no value", "a=0,5": "decimal comma",
		"R1_K=0": "divide by zero", "a=b": "cycle", "a=1,a=2": "twice", "a=x": "no parameter x", "a=f(1)": "no known function",
	} {
		if _, err := parsed(t, settable).Set([]string{assignments}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", assignments, err, want)
		}
	}
}

func TestFixExponentsFollowsTheHillRule(t *testing.T) {
	for text, want := range map[string]string{
		"x' = x^n/(K^n + x^n)\nn = 2":  "x' = x^2/(K^2 + x^2); K, 1",
		"x' = x^(2*n)\nn = 3*m/2\nm=1": "x' = x^3; m = 1, 1",
		"x' = x^n\nn = 2.5":            "x' = x^n; n = 5/2, 0",
		"x' = x^n\nn = 65":             "x' = x^n; n = 65, 0",
		"x' = K^n*x\nn = 2":            "x' = K^n*x; K; n = 2, 0",
		"x' = x^x\nx(0) = 2":           "x' = x^x; x(0) = 2, 0",
		"x' = x^n/(n - 1)\nn = 1":      "x' = x^n/(n - 1); n = 1, 0",
	} {
		s := parsed(t, text).FixExponents()
		if got := fmt.Sprintf("%s, %d", outlineOf(s), len(s.Notes)); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
