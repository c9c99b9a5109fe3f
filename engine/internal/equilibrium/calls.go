package equilibrium

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Calls are functions of the constants, such as exp(-k) or K^n. A proof for all
// steady states may treat them as free symbols, but a counterexample may not. So
// a search holds their arguments at exact values.

// Calls returns the calls that the rows or laws use.
func (p *Problem) Calls() (calls []int) {
	for v, symbol := range p.Symbols {
		if symbol.Used && p.IsCall(v) {
			calls = append(calls, v)
		}
	}
	return calls
}

// arguments returns the constants that occur in calls.
func (p *Problem) arguments() []int {
	var calls []*expr.Expr
	for _, v := range p.Calls() {
		calls = append(calls, p.Table.FactorExpr(v))
	}
	names := expr.Symbols(calls...)
	return slices.DeleteFunc(indices.Span(p.Variables, p.Named), func(v int) bool { return !slices.Contains(names, p.Name(v)) })
}

// holdArguments chooses values for the arguments, by turns the model's own and
// random ones, and puts them and the calls into start. It reports whether the
// calls are then finite and not zero.
func (s *Search) holdArguments(start newton.Point, spread float64) bool {
	const mostLog = 300
	p := s.problem
	s.Held = map[string]rat.Rat{}
	values := map[string]float64{}
	for _, v := range p.arguments() {
		name := p.Name(v)
		value := RoundFloat(float64(p.Signs[v])*math.Exp(spread*s.random.NormFloat64()), 1)
		if own := p.Source.Own[name]; s.Starts%2 == 1 && own.Sign() == p.Signs[v] {
			value = own
		}
		s.Held[name], values[name] = value, value.Float64()
		start.Logs[v] = math.Log(math.Abs(values[name]))
	}
	for _, v := range p.Calls() {
		value := expr.Float(p.Table.FactorExpr(v), values)
		start.Signs[v], start.Logs[v] = signOf(value), math.Log(math.Abs(value))
		if !(math.Abs(start.Logs[v]) < mostLog) {
			return false
		}
	}
	return true
}
