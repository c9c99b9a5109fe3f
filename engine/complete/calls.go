package complete

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Calls are functions of the parameters, such as exp(-k) or K^n. A proof for
// all steady states may treat them as free symbols, but a counterexample may
// not. So a search holds their arguments at exact values, and ends in a Box,
// whose test allows for the error of an enclosure.

// calls returns the functions of parameters that the rows or laws use.
func (f *form) calls() (calls []int) {
	for v, s := range f.symbols {
		if s.used && f.isCall(v) {
			calls = append(calls, v)
		}
	}
	return calls
}

// arguments returns the parameters that occur in calls.
func (f *form) arguments() []int {
	var calls []*expr.Expr
	for _, v := range f.calls() {
		calls = append(calls, f.table.FactorExpr(v))
	}
	names := expr.Symbols(calls...)
	return slices.DeleteFunc(span(f.variables, f.named), func(v int) bool { return !slices.Contains(names, f.name(v)) })
}

// holdArguments chooses values for the arguments, by turns the model's own and
// random ones, and puts them and the calls into p. It reports whether the calls
// are then finite and not zero.
func (s *search) holdArguments(p newton.Point, spread float64) bool {
	s.held = map[string]rat.Rat{}
	values := map[string]float64{}
	for _, v := range s.arguments() {
		value := roundFloat(float64(s.signs[v])*math.Exp(spread*s.rng.NormFloat64()), 1)
		if k := v - s.variables; s.starts%2 == 1 && k < len(s.sys.Parameters) && s.sys.Parameters[k].Value != nil {
			if own, err := expr.Exact(s.sys.Parameters[k].Value, nil); err == nil && own.Sign() == s.signs[v] {
				value = own
			}
		}
		s.held[s.name(v)], values[s.name(v)] = value, value.Float64()
		p.Logs[v] = math.Log(math.Abs(value.Float64()))
	}
	for _, v := range s.calls() {
		value := expr.Float(s.table.FactorExpr(v), values)
		if p.Signs[v], p.Logs[v] = int(math.Copysign(1, value)), math.Log(math.Abs(value)); !(math.Abs(p.Logs[v]) < 300) {
			return false
		}
	}
	return true
}
