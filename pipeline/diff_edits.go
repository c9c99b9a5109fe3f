package pipeline

import (
	"cmp"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// An Edit is a change to the model itself.
type Edit struct {
	// Part is reaction, rate, equation, initial, parameter or event. A reaction
	// and an event are described in words, and the rest by formulas.
	Part string `json:"part"`
	Name string `json:"name"`
	// Old is null for what was added, and New for what was removed. Either is empty for a missing value.
	Old *string `json:"old"`
	New *string `json:"new"`
	// Change is the new equation less the old one.
	Change string `json:"change,omitempty"`
}

type editor struct {
	difference func(a, b *expr.Expr) *expr.Expr
	edits      []Edit
}

func edits(old, current *modelVersion) []Edit {
	e := &editor{difference: current.ledger.Difference}
	a, b := old.system, current.system
	e.reactions(a.Reactions, b.Reactions)
	pairByName(a.Variables, b.Variables, func(v ode.Variable) string { return v.Name }, e.variable)
	pairByName(a.Parameters, b.Parameters, func(p ode.Parameter) string { return p.Name }, e.parameter)
	before, after := withoutEqual(a.Events, b.Events, e.sameEvent)
	pairByName(before, after, func(event ode.Event) string { return event.Name }, func(name string, a, b *ode.Event) {
		e.edits = append(e.edits, Edit{Part: "event", Name: name, Old: described(a, describeEvent), New: described(b, describeEvent)})
	})
	return e.edits
}

// pairByName visits the new items, each with the old one of its name or nil, and then the old ones that are left.
func pairByName[T any](before, after []T, nameOf func(T) string, visit func(name string, a, b *T)) {
	left := map[string]*T{}
	for i := range before {
		left[nameOf(before[i])] = &before[i]
	}
	for i := range after {
		name := nameOf(after[i])
		visit(name, left[name], &after[i])
		delete(left, name)
	}
	for i := range before {
		if name := nameOf(before[i]); left[name] != nil {
			visit(name, &before[i], nil)
		}
	}
}

// withoutEqual drops the items that both lists have, under whatever name: those of a text model go by position.
func withoutEqual[T any](before, after []T, same func(a, b T) bool) (_, _ []T) {
	after = slices.Clone(after)
	before = slices.DeleteFunc(slices.Clone(before), func(a T) bool {
		at := slices.IndexFunc(after, func(b T) bool { return same(a, b) })
		if at >= 0 {
			after = slices.Delete(after, at, at+1)
		}
		return at >= 0
	})
	return before, after
}

func described[T any](item *T, describe func(T) string) *string {
	if item == nil {
		return nil
	}
	return new(describe(*item))
}

func optionalText(e *expr.Expr) string {
	if e == nil {
		return ""
	}
	return boundedText(e)
}

func (e *editor) same(a, b *expr.Expr) bool {
	return a == b || a != nil && b != nil && e.difference(a, b).IsZero()
}

func (e *editor) formula(part, name string, a, b *expr.Expr) {
	if !e.same(a, b) {
		e.edits = append(e.edits, Edit{Part: part, Name: name, Old: new(optionalText(a)), New: new(optionalText(b))})
	}
}

func (e *editor) variable(name string, a, b *ode.Variable) {
	rhs := func(v ode.Variable) string { return boundedText(v.RHS) }
	edit := Edit{Part: "equation", Name: name}
	if a != nil && b != nil {
		e.formula("initial", name, a.Initial, b.Initial)
		change := e.difference(b.RHS, a.RHS)
		if change.IsZero() {
			return
		}
		edit.Change = boundedText(change)
	}
	edit.Old, edit.New = described(a, rhs), described(b, rhs)
	e.edits = append(e.edits, edit)
}

func (e *editor) parameter(name string, a, b *ode.Parameter) {
	if a != nil && b != nil {
		e.formula("parameter", name, a.Value, b.Value)
		return
	}
	value := func(p ode.Parameter) string { return optionalText(p.Value) }
	e.edits = append(e.edits, Edit{Part: "parameter", Name: name, Old: described(a, value), New: described(b, value)})
}

// A writtenReaction has its arrow as text, regardless of the order of each side.
type writtenReaction struct {
	name, arrow string
	rate        *expr.Expr
}

func writeReactions(reactions []ode.Reaction) (written []writtenReaction) {
	side := func(participants []ode.Participant) string {
		var terms []string
		for _, p := range slices.SortedFunc(slices.Values(participants), func(a, b ode.Participant) int { return cmp.Compare(a.Species, b.Species) }) {
			if p.Stoichiometry.IsOne() {
				terms = append(terms, p.Species)
			} else {
				terms = append(terms, p.Stoichiometry.Brief(40)+" "+p.Species)
			}
		}
		return cmp.Or(strings.Join(terms, " + "), "0")
	}
	for _, r := range reactions {
		arrow := " -> "
		if r.Reversible {
			arrow = " <-> "
		}
		written = append(written, writtenReaction{name: r.Name, arrow: side(r.Reactants) + arrow + side(r.Products), rate: r.Rate})
	}
	return written
}

func (e *editor) reactions(old, current []ode.Reaction) {
	before, after := withoutEqual(writeReactions(old), writeReactions(current), func(a, b writtenReaction) bool {
		return a.arrow == b.arrow && e.same(a.rate, b.rate)
	})
	// A reaction that keeps its arrow or its rate is the same one, also under another name.
	for i, a := range before {
		at := slices.IndexFunc(after, func(b writtenReaction) bool { return a.arrow == b.arrow || e.same(a.rate, b.rate) })
		isNamed := func(name string) func(writtenReaction) bool {
			return func(r writtenReaction) bool { return r.name == name }
		}
		if at >= 0 && !slices.ContainsFunc(after, isNamed(a.name)) && !slices.ContainsFunc(before, isNamed(after[at].name)) {
			before[i].name = after[at].name
		}
	}
	arrow := func(r writtenReaction) string { return r.arrow }
	pairByName(before, after, func(r writtenReaction) string { return r.name }, func(name string, a, b *writtenReaction) {
		if a == nil || b == nil || a.arrow != b.arrow {
			e.edits = append(e.edits, Edit{Part: "reaction", Name: name, Old: described(a, arrow), New: described(b, arrow)})
		}
		if a != nil && b != nil {
			e.formula("rate", name, a.rate, b.rate)
		}
	})
}

func (e *editor) sameEvent(a, b ode.Event) bool {
	before, after := withoutEqual(a.Assignments, b.Assignments, func(p, q ode.Quantity) bool { return p.Name == q.Name && e.same(p.Expr, q.Expr) })
	return len(before)+len(after) == 0 && e.same(a.Trigger, b.Trigger)
}

func describeEvent(event ode.Event) string {
	var assignments []string
	for _, a := range event.Assignments {
		assignments = append(assignments, a.Name+" = "+boundedText(a.Expr))
	}
	return "when " + optionalText(event.Trigger) + ": " + strings.Join(assignments, ", ")
}
