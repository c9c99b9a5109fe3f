package ode

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
)

// Caveats say what a verdict on steady states leaves out of a model.
type Caveats struct {
	// Events names those that could change the verdict.
	Events []string `json:"events,omitempty"`
	// ZeroParameters are 0 in the model, but count as positive.
	ZeroParameters []string `json:"zero_parameters,omitempty"`
	// Settled says that the equations are taken at their limit as time goes on.
	Settled bool `json:"settled,omitempty"`
	// Delayed says that delays are left out, which move no steady state.
	Delayed bool `json:"delayed,omitempty"`
}

// Caveats returns nil if there are none.
func (r *Reading) Caveats() *Caveats {
	c := &Caveats{Events: r.Events, Settled: r.Settled, Delayed: r.Delayed}
	values, used := r.Whole.Values(), expr.Symbols(r.Whole.RHS()...)
	for _, name := range r.Whole.ParameterNames() {
		if value, given := values[name]; given && value == 0 && slices.Contains(used, name) {
			c.ZeroParameters = append(c.ZeroParameters, name)
		}
	}
	if len(c.Events)+len(c.ZeroParameters) == 0 && !c.Settled && !c.Delayed {
		return nil
	}
	return c
}
