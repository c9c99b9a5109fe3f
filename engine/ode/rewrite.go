package ode

import (
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
)

// Substitute returns a copy of s in which symbols are replaced by formulas, all
// at once. Its lists of variables and parameters stay as they are.
func (s *System) Substitute(values map[string]*expr.Expr) *System {
	return s.rewritten(expr.Substituter(values))
}

// rewritten returns a copy of s, with lists of its own, in which each formula has passed through change.
func (s *System) rewritten(change func(*expr.Expr) *expr.Expr) *System {
	apply := func(formulas ...**expr.Expr) {
		for _, f := range formulas {
			if *f != nil {
				*f = change(*f)
			}
		}
	}
	quantity := func(q *Quantity) { apply(&q.Expr) }
	participant := func(p *Participant) { apply(&p.Stoichiometry) }
	c := *s
	c.Variables = edited(s.Variables, func(v *Variable) { apply(&v.RHS, &v.Initial, &v.Size, &v.Conversion) })
	c.Parameters = edited(s.Parameters, func(p *Parameter) { apply(&p.Value) })
	c.Cancelled = edited(s.Cancelled, func(e **expr.Expr) { apply(e) })
	c.Outputs = edited(s.Outputs, quantity)
	c.Derived = edited(s.Derived, func(r *Rule) { apply(&r.Expr, &r.Size) })
	c.Reactions = edited(s.Reactions, func(r *Reaction) {
		apply(&r.Rate)
		r.Reactants, r.Products = edited(r.Reactants, participant), edited(r.Products, participant)
	})
	c.Events = edited(s.Events, func(e *Event) {
		apply(&e.Trigger, &e.Delay, &e.Priority)
		e.Assignments = edited(e.Assignments, quantity)
	})
	return &c
}

func (s *System) clone() *System { return s.rewritten(func(e *expr.Expr) *expr.Expr { return e }) }

func (s *System) eachFormula(visit func(*expr.Expr)) {
	s.rewritten(func(e *expr.Expr) *expr.Expr {
		visit(e)
		return e
	})
}

func edited[T any](list []T, edit func(*T)) []T {
	list = slices.Clone(list)
	for i := range list {
		edit(&list[i])
	}
	return list
}

func (s *System) note(kind NoteKind, format string, args ...any) {
	s.Notes = append(slices.Clip(s.Notes), Note{kind, fmt.Sprintf(format, args...)})
}
