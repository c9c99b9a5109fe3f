package complete

import (
	"context"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// FindSteadyState looks for rational values of all variables and parameters that
// are a positive steady state, from the given number of random starts. It
// returns nil if it finds none, which proves nothing. The errors are as for IsComplete.
func FindSteadyState(ctx context.Context, sys *ode.System, starts int) (map[string]rat.Rat, error) {
	f, err := newForm(ctx, sys, nil)
	if err != nil {
		return nil, err
	}
	steady := func(_ context.Context, values map[string]rat.Rat) error { return f.checkSteady(values) }
	for s := newSearch(f); starts > 0 && ctx.Err() == nil; starts-- {
		if at, ok := s.land(ctx); ok {
			if values := s.exactSteadyState(ctx, at.Point, steady); values != nil {
				return values, nil
			}
		}
	}
	return nil, ctx.Err()
}
