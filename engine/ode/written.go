package ode

import (
	"context"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
)

// A Reading is a system as its author means it when asking for steady states.
// The papers take every variable as positive and every equation as binding;
// this says where a modeller does not.
type Reading struct {
	// System has no time, delays or events, and lacks the variables set aside. Its
	// initial values and parameters may still name those, for their initial values.
	System *System
	// Whole is System with the variables set aside, all in their own order.
	Whole *System
	// SetAside are the variables on which no right-hand side depends, their own
	// included, once those before them are gone: waste, counters and the like.
	SetAside []Variable
	Region   Region
	// Settled says that the equations had the time, and are taken at their limit.
	Settled bool
	// Delayed says that delays were dropped. They move no steady state, but bear on its stability.
	Delayed bool
	// Events names the events left out that change a variable of System, or a name in any equation.
	Events []string
	// Shifted are the laws of System whose totals the dependence on time, or the delays,
	// may change on the way. Only an analysis that fixes the totals fills it in.
	Shifted []*expr.Expr
}

// delayNote starts the note on a model with delays.
const delayNote = "the model has delays"

// AsWritten reads s for its steady states. If the equations do not settle as
// time goes on, the error matches ErrNotApplicable. Notes of the kind Omission
// that remain in the Reading's System say that it is not the whole model.
func (s *System) AsWritten(ctx context.Context) (*Reading, error) {
	r := &Reading{}
	undelay := expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() != expr.KindCall || e.Name() != "delay" || len(e.Args()) != 2 {
			return e
		}
		r.Delayed = true
		return e.Args()[0]
	})
	bare := *s
	bare.Events = nil
	bare.Notes = slices.DeleteFunc(slices.Clone(s.Notes), func(n Note) bool { return n.Kind == Omission && strings.HasPrefix(n.Text, delayNote) })
	bare.Variables = edited(s.Variables, func(v *Variable) { v.RHS = undelay(v.RHS) })
	delayed := r.Delayed
	r.System, r.Delayed = bare.rewritten(undelay), delayed
	var early []earlyForm
	if r.Settled = slices.Contains(expr.Symbols(r.System.RHS()...), s.Time); r.Settled {
		early = r.System.timedDivisors()
		if err := r.System.settle(); err != nil {
			return nil, err
		}
	}
	values := s.Values()
	whole := *r.System
	r.Whole = &whole
	r.System.Variables, r.SetAside = setAside(r.System.Variables)
	r.Region = r.System.region(ctx, values, early)
	// What the limit in time removes counts too: an event that restarts a decay keeps it from ending.
	r.Events = s.eventsChanging(slices.Concat(r.System.VariableNames(), expr.Symbols(s.RHS()...)))
	return r, ctx.Err()
}

func setAside(variables []Variable) (kept, aside []Variable) {
	users, uses := map[string]int{}, map[string][]string{}
	for _, v := range variables {
		uses[v.Name] = expr.Symbols(v.RHS)
		for _, name := range uses[v.Name] {
			users[name]++
		}
	}
	kept = slices.Clone(variables)
	for before := -1; before < len(aside); {
		before = len(aside)
		kept = slices.DeleteFunc(kept, func(v Variable) bool {
			if users[v.Name] > 0 {
				return false
			}
			for _, name := range uses[v.Name] {
				users[name]--
			}
			aside = append(aside, v)
			return true
		})
	}
	return kept, aside
}

func (s *System) eventsChanging(names []string) (events []string) {
	for _, event := range s.Events {
		if slices.ContainsFunc(event.Assignments, func(q Quantity) bool { return slices.Contains(names, q.Name) }) {
			events = append(events, event.Name)
		}
	}
	return events
}

// AtOwnValues returns s with each parameter and initial value that has a value
// replaced by it, exactly. A parameter that an event changes keeps its first value.
func (s *System) AtOwnValues() *System {
	numbers := s.Values()
	own := s.valueResolver(func(name string) bool { _, ok := numbers[name]; return ok })
	values := map[string]*expr.Expr{}
	for _, p := range s.Parameters {
		if _, ok := numbers[p.Name]; ok {
			values[p.Name] = own(p.Value)
		}
	}
	c := *s
	c.Variables = edited(s.Variables, func(v *Variable) {
		if v.Initial != nil {
			v.Initial = own(v.Initial)
		}
	})
	c.Parameters = slices.DeleteFunc(slices.Clone(s.Parameters), func(p Parameter) bool { return values[p.Name] != nil })
	return c.Substitute(values).rewritten(expr.Rewriter(algebra.Fold))
}
