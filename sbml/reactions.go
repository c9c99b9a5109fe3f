package sbml

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

func localsOf(r *entity) *etree.Element {
	law := child(r.element, "kineticLaw")
	return cmp.Or(child(law, "listOfLocalParameters"), child(law, "listOfParameters"))
}

func (m *importer) declareLocals(r *entity) {
	for p := range children(localsOf(r)) {
		if r.locals == nil {
			r.locals = scope{}
		}
		id := m.idOf(p)
		if r.locals[id] != nil {
			m.fail(p, "the reaction %s has two local parameters %s", r.id, id)
		}
		local := ode.Parameter{Name: m.fresh(r.id + "_" + id), Value: m.value(p, "value")}
		if label := attribute(p, "name"); label != id {
			local.Label = label
		}
		r.locals[id] = expr.Sym(local.Name)
		m.locals = append(m.locals, local)
	}
}

func (m *importer) rate(r *entity) *expr.Expr {
	law := child(r.element, "kineticLaw")
	if !hasFormula(law) {
		return m.unknown("rate_" + r.id)
	}
	outer := m.tolerated
	m.tolerated = law
	rate := m.rateFormula(law, r.locals)
	m.tolerated = outer
	if fault, ok := errors.AsType[nonsense](m.err); ok {
		m.err = nil
		m.warnOfNonsense(r, fault)
		return m.unknown("rate_" + r.id)
	}
	if isTrue(r.element, "fast") {
		// The flux is whatever keeps the kinetic law at zero, not the law's value.
		return m.unknown("flux_" + r.id)
	}
	return rate
}

func (m *importer) warnOfNonsense(r *entity, fault nonsense) {
	if slices.Contains(m.senseless, r.id) {
		return
	}
	m.senseless = append(m.senseless, r.id)
	if len(m.senseless) > maxSenseless {
		m.fail(fault.at, "%s, and %d other kinetic laws make no sense either", fault.cause, maxSenseless)
		return
	}
	place := strings.TrimPrefix(m.placeOf(fault.at), m.origin.name+":")
	if strings.Trim(place, "0123456789") == "" {
		place = "line " + place
	}
	m.note(ode.Warning, "%s: the rate of %s counts as unknown, since its kinetic law makes no sense: %s", strings.TrimSpace(place), r.id, fault.cause)
}

func (m *importer) addReactions() {
	var lawless, fast []string
	m.system.Reactions = make([]ode.Reaction, 0, len(m.byKind[reaction]))
	for _, r := range m.byKind[reaction] {
		built := ode.Reaction{
			Name: r.id, Label: r.label(), Rate: m.meaningOf(r), Reversible: !isFalse(r.element, "reversible"),
			Reactants: m.participants(r, "listOfReactants"), Products: m.participants(r, "listOfProducts"),
		}
		for modifier := range listed(r.element, "listOfModifiers") {
			if e := m.entities[attribute(modifier, "species")]; e != nil {
				built.Modifiers = append(built.Modifiers, e.id)
			}
		}
		m.system.Reactions = append(m.system.Reactions, built)
		if !hasFormula(child(r.element, "kineticLaw")) {
			lawless = append(lawless, r.id)
		} else if isTrue(r.element, "fast") {
			fast = append(fast, r.id)
		}
	}
	m.noteAll(ode.Omission, ode.UnknownRates+"no kinetic law is given for %s; --kinetics mass-action supplies one", lawless)
	m.noteAll(ode.Omission, ode.UnknownRates+"the kinetic law of %s makes no sense; --kinetics mass-action supplies one", m.senseless)
	m.noteAll(ode.Omission, ode.UnknownRates+"the model keeps %s at equilibrium, as fast; --kinetics mass-action lifts that", fast)
}

func (m *importer) participants(r *entity, side string) []ode.Participant {
	var list []ode.Participant
	for reference := range listed(r.element, side) {
		if s := m.speciesOf(reference); s != nil {
			list = append(list, ode.Participant{Species: s.id, Stoichiometry: m.stoichiometry(reference, r)})
		}
	}
	return list
}

func (m *importer) stoichiometry(reference *etree.Element, r *entity) *expr.Expr {
	if formula := child(reference, "stoichiometryMath"); hasFormula(formula) {
		return m.formula(formula, r.locals)
	}
	if e := m.entities[attribute(reference, "id")]; e != nil && e.element == reference {
		return m.meaningOf(e)
	}
	return m.stoichiometryValue(reference)
}

func (m *importer) stoichiometryValue(reference *etree.Element) *expr.Expr {
	value := m.value(reference, "stoichiometry")
	if value == nil {
		value = expr.Int(1)
		if m.level == 3 {
			m.uncounted = append(m.uncounted, attribute(reference, "species"))
		}
	}
	switch denominator := m.value(reference, "denominator"); {
	case denominator == nil:
		return value
	case denominator.IsZero():
		return m.fail(reference, "the denominator of a stoichiometry is zero")
	default:
		return expr.Div(value, denominator)
	}
}
