package components

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Extend takes an exact steady state of component c, with its constants, and
// returns one of the whole model that agrees with it. It takes the other components
// in turn, and keeps each constant at the first value that it gets. It returns nil
// if one then has no steady state that it can find, which proves nothing.
func (s *Split) Extend(ctx context.Context, c int, state map[string]rat.Rat) (map[string]rat.Rat, error) {
	values := map[string]rat.Rat{}
	for _, next := range slices.Concat([]int{c}, indices.Without(indices.Below(s.Len()), []int{c})) {
		m := s.Model(next)
		constants, fixed := s.constantsOf(m), map[string]*expr.Expr{}
		for _, name := range constants {
			if value, has := values[name]; has {
				fixed[name] = expr.Num(value)
			}
		}
		if next != c {
			state = m.steadyState(ctx, fixed)
		}
		if state == nil {
			return nil, ctx.Err()
		}
		for _, name := range slices.Concat(m.System.VariableNames(), constants) {
			if fixed[name] == nil {
				values[name] = state[name]
			}
		}
	}
	whole := equilibrium.Of(s.whole.System)
	for v, name := range whole.Names() {
		if _, has := values[name]; !has {
			values[name] = rat.Int(int64(whole.Signs[v]))
		}
	}
	return values, ctx.Err()
}

// A step of the search is cubic in the variables; it makes so many starts.
const mostVariablesToSearch, starts = 200, 12

// steadyState prefers one with the signs that the model's author expects. It returns nil if it finds none.
func (m Model) steadyState(ctx context.Context, fixed map[string]*expr.Expr) map[string]rat.Rat {
	plain := equilibrium.Of(m.System).In(m.Region)
	choices := []equilibrium.Equations{plain}
	if expected := equilibrium.Expected(m.System); len(expected) > 0 {
		narrow := plain
		narrow.Positive = slices.Concat(plain.Positive, expected)
		choices = []equilibrium.Equations{narrow, plain}
	}
	for _, equations := range choices {
		problem, err := equilibrium.New(ctx, equations.With(fixed))
		if err != nil {
			continue
		}
		if rates := problem.FreeRates(ctx, nil); rates != nil {
			return problem.ByName(rates.SteadyAt(rates.Ones()))
		}
		if problem.Variables > mostVariablesToSearch {
			continue
		}
		// An error is that of the context, which Extend reports.
		if state, _ := problem.FindExact(ctx, problem.Source.Own, starts); state != nil {
			return state
		}
	}
	return nil
}
