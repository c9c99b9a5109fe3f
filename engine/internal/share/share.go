// Package share gives an outside solver its share of the user's time.
package share

import (
	"context"
	"time"

	"github.com/moiety-crn/moiety/engine/logic"
)

// UsualBudget stands in where there is no deadline.
const UsualBudget = 10 * time.Second

// A meter is a solver that knows the whole budget, and can count its share in
// processor time, so that a busy machine gets the same answer. The pipeline's is one.
type meter interface {
	Allow(context.Context, func(budget time.Duration) time.Duration) (context.Context, context.CancelFunc)
}

// Of returns the context for one question, which ends when the solver has had
// its share of the budget. For a solver that is no meter, that is a share of the
// wall time that is left.
func Of(ctx context.Context, solver logic.Solver, part func(budget time.Duration) time.Duration) (context.Context, context.CancelFunc) {
	if m, ok := solver.(meter); ok {
		return m.Allow(ctx, part)
	}
	left := UsualBudget
	if deadline, ok := ctx.Deadline(); ok {
		left = time.Until(deadline)
	}
	return context.WithTimeout(ctx, part(left))
}
