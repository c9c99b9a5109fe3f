package pipeline

import (
	"context"

	"github.com/moiety-crn/moiety/engine/ode"
)

// ApproximateOptions say how to truncate a system, for approximate laws.
type ApproximateOptions ode.Truncation

func (o ApproximateOptions) validate() error { return ode.Truncation(o).Validate() }

// truncate returns the system that the stages run on. Its work has a fixed bound, and no budget.
func (o ApproximateOptions) truncate(whole *ode.System) (*ode.System, error) {
	return whole.Truncate(context.Background(), ode.Truncation(o))
}
