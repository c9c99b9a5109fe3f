package ode

import (
	"slices"
	"testing"
)

func TestAParameterHasTheSignOfItsFormula(t *testing.T) {
	for values, want := range map[string]int{
		"k = -a": -1, "k = -a*b; b = -c": 1, "k = a*b; b = -exp(c)": -1, "k = -1e-400": -1,
		"k = a - b; a = 1; b = 2": -1, "k = a - b": 1, "k = 0": 1, "k = -a; a = -2": 1,
	} {
		s := parsedModel(t, "x' = 1 + k*x; "+values)
		if got := s.Signs()[slices.Index(s.ParameterNames(), "k")]; got != want {
			t.Errorf("%s: %d", values, got)
		}
	}
}
