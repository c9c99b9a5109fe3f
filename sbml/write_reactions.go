package sbml

import (
	"slices"
	"strconv"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

func (w *writer) reactions() {
	for _, r := range w.Reactions {
		e := element(w.lists["Reactions"], "reaction", "id", w.fresh(r.Name), "name", r.Label, "reversible", strconv.FormatBool(r.Reversible))
		w.participants(e, "listOfReactants", r.Reactants)
		w.participants(e, "listOfProducts", r.Products)
		w.addModifiers(e, slices.Concat(r.Modifiers, expr.Symbols(r.Rate)))
		w.math(e.CreateElement("kineticLaw"), r.Rate)
	}
}

// addModifiers lists the species among names that a reaction does not name yet, as SBML wants of those in its kinetic law.
func (w *writer) addModifiers(reaction *etree.Element, names []string) {
	named := map[string]bool{}
	for _, list := range reactionOrder[:3] {
		for reference := range listed(reaction, list) {
			named[attribute(reference, "species")] = true
		}
	}
	for _, name := range names {
		if !named[name] && w.is(name, species) {
			named[name] = true
			element(childInOrder(reaction, "listOfModifiers", reactionOrder), "modifierSpeciesReference", "species", name)
		}
	}
}

func (w *writer) participants(reaction *etree.Element, tag string, side []ode.Participant) {
	if len(side) == 0 {
		return
	}
	list := reaction.CreateElement(tag)
	for _, p := range side {
		if text, exact := decimal(p.Stoichiometry.Value()); exact && p.Stoichiometry.Kind() == expr.KindNumber {
			element(list, "speciesReference", "species", p.Species, "stoichiometry", text, "constant", "true")
			continue
		}
		id := w.fresh("stoichiometry")
		element(list, "speciesReference", "id", id, "species", p.Species, "constant", "false")
		w.rule("assignmentRule", id, p.Stoichiometry)
	}
}

func (w *writer) events() {
	for _, event := range w.Events {
		assignments, atTrigger := withoutLag(event)
		e := element(w.lists["Events"], "event", "id", w.fresh(event.Name), "useValuesFromTriggerTime", strconv.FormatBool(atTrigger))
		if event.Trigger != nil {
			w.math(element(e, "trigger", "initialValue", strconv.FormatBool(!event.FiresAtStart), "persistent", strconv.FormatBool(!event.Cancellable)), event.Trigger)
		}
		if event.Delay != nil {
			w.math(e.CreateElement("delay"), event.Delay)
		}
		if event.Priority != nil {
			w.math(e.CreateElement("priority"), event.Priority)
		}
		if len(assignments) == 0 {
			continue
		}
		list := e.CreateElement("listOfEventAssignments")
		for _, a := range assignments {
			w.math(element(list, "eventAssignment", "variable", a.Name), a.Expr)
		}
	}
}

// withoutLag returns an event's assignments, and whether their values are those at its trigger.
func withoutLag(event ode.Event) (assignments []ode.Quantity, atTrigger bool) {
	if event.Delay == nil {
		return event.Assignments, true
	}
	for _, a := range event.Assignments {
		if args := a.Expr.Args(); a.Expr.Name() == "delay" && len(args) == 2 && expr.Equal(args[1], event.Delay) {
			a.Expr = args[0]
		} else if a.Expr.Kind() != expr.KindNumber {
			return event.Assignments, false
		}
		assignments = append(assignments, a)
	}
	return assignments, true
}
