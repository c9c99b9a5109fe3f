package reduce

import (
	"context"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Drift is a quantity with its rate of change, which is 0 for an exact law.
type Drift struct{ Law, Rate *expr.Expr }

// Drifts returns each of the quantities that is independent of those before it,
// with its exact rate of change along the system. Given the exact laws and then
// those of a truncated system, it tells which laws are only approximate.
func Drifts(ctx context.Context, s *ode.System, quantities []*expr.Expr) ([]Drift, error) {
	a := newAlgebra(ctx, s)
	independent := a.newSpan(everyVariable)
	var drifts []Drift
	for _, q := range quantities {
		if independent(q) {
			drifts = append(drifts, Drift{q, a.rate(q)})
		}
		if err := a.failure(); err != nil {
			return nil, err
		}
	}
	return drifts, nil
}

// Neglected returns, for each variable, the terms of the whole system that the truncated one lacks.
func Neglected(ctx context.Context, whole, truncated *ode.System) ([]*expr.Expr, error) {
	a := newAlgebra(ctx, whole)
	rest := make([]*expr.Expr, len(whole.Variables))
	for i, v := range whole.Variables {
		rest[i] = a.simplify(expr.Sub(v.RHS, truncated.Variables[i].RHS))
	}
	return rest, a.failure()
}
