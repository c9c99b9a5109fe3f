package complete

import (
	"cmp"
	"context"
	"math"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// FindSteadyState looks for rational values of all variables and parameters that
// are a positive steady state. It starts from the values near, unless that is
// nil, and then from as many random points as starts says. It returns nil if it
// finds none, which proves nothing. The errors are as for IsComplete.
func FindSteadyState(ctx context.Context, sys *ode.System, near map[string]float64, starts int) (map[string]rat.Rat, error) {
	f, err := newForm(ctx, sys, nil)
	if err != nil {
		return nil, err
	}
	s := newSearch(f)
	exact := func(at newton.Solution, landed bool) map[string]rat.Rat {
		if !landed {
			return nil
		}
		return s.exactSteadyState(ctx, at.Point, func(_ context.Context, values map[string]rat.Rat) error { return f.checkSteady(values) })
	}
	var values map[string]rat.Rat
	if near != nil {
		values = exact(s.steady.Project(ctx, f.pointNear(near), 60))
	}
	for ; values == nil && starts > 0 && ctx.Err() == nil; starts-- {
		values = exact(s.land(ctx))
	}
	return values, ctx.Err()
}

// pointNear gives the size 1 to a symbol that values leaves without one.
func (f *form) pointNear(values map[string]float64) newton.Point {
	p := newton.Point{Signs: make([]int, len(f.symbols)), Logs: make([]float64, len(f.symbols))}
	for v := range f.symbols {
		value := expr.Float(f.table.FactorExpr(v), values)
		if p.Signs[v] = cmp.Or(f.signs[v], 1); value != 0 && !math.IsNaN(value) && !math.IsInf(value, 0) {
			p.Signs[v], p.Logs[v] = int(math.Copysign(1, value)), math.Log(math.Abs(value))
		}
	}
	return p
}
