package pipeline

import "github.com/moiety-crn/moiety/engine/ode"

// ApproximateOptions say how to truncate a system, for approximate laws.
type ApproximateOptions struct{}

func (ApproximateOptions) validate() error { return nil }

// truncate returns the system that the stages run on.
func (ApproximateOptions) truncate(whole *ode.System) (*ode.System, error) { return whole, nil }
