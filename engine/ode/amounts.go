package ode

import (
	"github.com/moiety-crn/moiety/engine/expr"
)

// Volumes returns, for each variable, the factor that turns its rate of change
// into that of an amount: its Size if that is constant, and otherwise 1. After
// that scaling, a reaction adds the same term to each of its species.
func (s *System) Volumes() []*expr.Expr {
	varying := map[string]bool{s.Time: true}
	for _, v := range s.Variables {
		varying[v.Name] = true
	}
	changes := expr.Mentions(func(name string) bool { return varying[name] })
	volumes := make([]*expr.Expr, len(s.Variables))
	for i, v := range s.Variables {
		if volumes[i] = v.Size; v.Size == nil || v.Size.IsZero() || changes(v.Size) {
			volumes[i] = expr.Int(1)
		}
	}
	return volumes
}
