package sbml

import (
	"cmp"
	"strconv"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

func (m *importer) addEvents() {
	for e := range listed(m.model, "listOfEvents") {
		event := ode.Event{Name: attribute(e, "id")}
		if !expr.IsName(event.Name) {
			event.Name = m.fresh("event" + strconv.Itoa(len(m.system.Events)+1))
		}
		trigger := child(e, "trigger")
		m.standInKind = ode.Remark
		event.Trigger, event.Delay, event.Priority = m.optional(trigger), m.optional(child(e, "delay")), m.optional(child(e, "priority"))
		m.standInKind = ode.Omission
		event.FiresAtStart, event.Cancellable = isFalse(trigger, "initialValue"), isFalse(trigger, "persistent")
		event.Assignments = m.assignments(e, cmp.Or(event.Delay, expr.Int(0)))
		event.Assignments = append(event.Assignments, m.dilutions(event.Assignments)...)
		m.system.Events = append(m.system.Events, event)
	}
}

func (m *importer) optional(owner *etree.Element) *expr.Expr {
	if !hasFormula(owner) {
		return nil
	}
	return m.formula(owner, nil)
}

func (m *importer) assignments(event *etree.Element, lag *expr.Expr) []ode.Quantity {
	var list []ode.Quantity
	for a := range listed(event, "listOfEventAssignments") {
		if !hasFormula(a) {
			continue
		}
		target, value := m.target(a, attribute(a, "variable")), m.formula(a, nil)
		if target == nil || target.replaced() {
			continue
		}
		if !lag.IsZero() && !isFalse(event, "useValuesFromTriggerTime") && value.Kind() != expr.KindNumber {
			// A value from the time of the trigger cannot cancel against a present one in a law.
			value = expr.Call("delay", value, lag)
		}
		list = append(list, ode.Quantity{Name: target.id, Expr: value})
	}
	return list
}

// dilutions returns the jumps of concentrations that keep their amounts while assignments resize a compartment.
func (m *importer) dilutions(assignments []ode.Quantity) []ode.Quantity {
	values := scope{}
	for _, a := range assignments {
		values[a.Name] = a.Expr
	}
	after, resized := expr.Substituter(values), false
	for _, c := range m.byKind[compartment] {
		resized = resized || after(m.meaningOf(c)) != m.meaningOf(c)
	}
	if !resized {
		return nil
	}
	var jumps []ode.Quantity
	for _, s := range m.byKind[species] {
		if size := m.sizeOf(s); size != nil && !s.replaced() && values[s.id] == nil && after(size) != size {
			jumps = append(jumps, ode.Quantity{Name: s.id, Expr: expr.Div(expr.Mul(s.symbol, size), after(size))})
		}
	}
	return jumps
}
