package limit

import (
	"cmp"
	"context"
)

// A stepContext ends once it has been asked so often whether it has ended.
type stepContext struct {
	context.Context
	left int
}

func (c *stepContext) Err() error {
	c.left--
	if c.left < 0 {
		return cmp.Or(c.Context.Err(), ErrSpent)
	}
	return c.Context.Err()
}

// WithSteps returns a context whose Err is ErrSpent after so many calls. Every long
// loop asks, so this bounds work alike on any machine where there is no Meter. It
// is not safe for concurrent use.
func WithSteps(ctx context.Context, steps int) context.Context {
	return &stepContext{Context: ctx, left: steps}
}
