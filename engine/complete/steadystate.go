package complete

import (
	"context"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// FindSteadyState looks for rational values of all variables and parameters that
// are a positive steady state. It starts from the values near, unless that is
// nil, and then from as many random points as starts says. It returns nil if it
// finds none, which proves nothing. The errors are as for IsComplete.
func FindSteadyState(ctx context.Context, sys *ode.System, near map[string]float64, starts int) (map[string]rat.Rat, error) {
	f, err := newForm(ctx, Model{System: sys})
	if err != nil {
		return nil, err
	}
	return f.FindExact(ctx, near, starts)
}
