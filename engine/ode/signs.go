package ode

import (
	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
)

// Signs returns, for each parameter in order, the sign of the numbers that it
// ranges over: -1 if its value in the model is negative, and otherwise 1. A
// formula such as -a is negative even if a has no value.
func (s *System) Signs() []int {
	values, formulas := s.Values(), s.startingFormulas()
	known := map[string]int{}
	var oracle func(*expr.Expr) function.Signs
	signOf := func(name string) int {
		if sign, ok := known[name]; ok {
			return sign
		}
		known[name] = 0 // which ends a cycle
		sign := 1
		// A value of 0 may be a small number that floating point has lost.
		if values[name] < 0 || values[name] == 0 && formulas[name] != nil && oracle(formulas[name]) == function.Negative {
			sign = -1
		}
		known[name] = sign
		return sign
	}
	oracle = algebra.Oracle(func(name string) function.Signs { return function.Known(signOf(name)) })
	signs := make([]int, len(s.Parameters))
	for i, p := range s.Parameters {
		if p.Value == nil {
			signs[i] = 1
		} else {
			signs[i] = signOf(p.Name)
		}
	}
	return signs
}
