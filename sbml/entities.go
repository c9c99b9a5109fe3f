package sbml

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
)

type kind int

// Variables and parameters come in this order.
const (
	species kind = iota
	compartment
	parameter
	speciesReference
	reaction
	kinds
)

// An entity is anything whose id can stand in a formula.
type entity struct {
	id      string
	kind    kind
	element *etree.Element
	symbol  *expr.Expr

	assignmentRule, rateRule, initialAssignment *etree.Element
	eventSets, reacts, valueUnknown             bool
	solution                                    *expr.Expr // if an algebraic rule determines it
	locals                                      scope      // of a reaction

	meaning   *expr.Expr // what stands for the id in a formula, once known
	expanding bool
}

func (e *entity) replaced() bool { return e.assignmentRule != nil || e.solution != nil }

func (e *entity) label() string {
	if name := attribute(e.element, "name"); name != e.id {
		return name
	}
	return ""
}

// floats reports whether e is a species that reactions alone may change.
func (e *entity) floats() bool {
	return e.kind == species && !e.replaced() && e.rateRule == nil &&
		!isTrue(e.element, "constant") && !isTrue(e.element, "boundaryCondition")
}

// idOf returns the id of an element, for which Level 1 uses the name.
func (m *importer) idOf(e *etree.Element) string {
	key := "id"
	if m.level == 1 {
		key = "name"
	}
	id := attribute(e, key)
	if id == "" {
		m.fail(e, "<%s> has no %s", e.Tag, key)
	} else if !expr.IsName(id) {
		m.fail(e, "%q is not a valid id: an id has letters, digits and _, and starts with no digit", clip(id))
	}
	return id
}

func (m *importer) declare(e *etree.Element, k kind) {
	id := m.idOf(e)
	if earlier := m.entities[id]; earlier != nil {
		m.fail(e, "the id %s is already that of a <%s>", id, earlier.element.Tag)
	}
	x := &entity{id: id, kind: k, element: e}
	if k != reaction {
		x.symbol = expr.Sym(id)
	}
	m.entities[id] = x
	m.byKind[k] = append(m.byKind[k], x)
}

func (m *importer) declareAll() {
	for e := range listed(m.model, "listOfFunctionDefinitions") {
		m.declareFunction(e)
	}
	for k, list := range [...]string{species: "listOfSpecies", compartment: "listOfCompartments", parameter: "listOfParameters", reaction: "listOfReactions"} {
		for e := range listed(m.model, list) {
			m.declare(e, kind(k))
		}
	}
	for _, r := range m.byKind[reaction] {
		for _, side := range [...]string{"listOfReactants", "listOfProducts"} {
			for reference := range listed(r.element, side) {
				if m.level == 3 && attribute(reference, "id") != "" {
					m.declare(reference, speciesReference)
				}
				if s := m.speciesOf(reference); s != nil {
					s.reacts = true
				}
			}
		}
	}
	m.system.Time = "t"
	if m.entities["t"] != nil {
		m.system.Time = "time"
	}
	m.system.Time = m.fresh(m.system.Time)
	m.time = expr.Sym(m.system.Time)
	for _, r := range m.byKind[reaction] {
		m.declareLocals(r)
	}
}

func (m *importer) speciesOf(reference *etree.Element) *entity {
	return m.find(reference, cmp.Or(attribute(reference, "species"), attribute(reference, "specie")), "species", species)
}

// find returns the entity that at refers to, or fails and returns nil.
func (m *importer) find(at *etree.Element, id, wanted string, allowed ...kind) *entity {
	e := m.entities[id]
	switch {
	case e != nil && slices.Contains(allowed, e.kind):
		return e
	case e != nil:
		m.fail(at, "%s is a <%s>, not a %s", id, e.element.Tag, wanted)
	case id == "":
		m.fail(at, "<%s> names no %s", at.Tag, wanted)
	default:
		m.undefined(at, "the "+wanted, id)
	}
	return nil
}

func (m *importer) undefined(at *etree.Element, what, id string) *expr.Expr {
	if m.err != nil {
		return expr.Int(1)
	}
	known := slices.AppendSeq(slices.Collect(maps.Keys(m.entities)), maps.Keys(m.functions))
	slices.Sort(known)
	return m.failInFormula(at, "%s %s is not defined%s", what, clip(id), expr.DidYouMean(clip(id), known))
}

// target returns the entity that a rule, an initial assignment or an event sets.
func (m *importer) target(at *etree.Element, id string) *entity {
	return m.find(at, id, "quantity", species, compartment, parameter, speciesReference)
}

func (m *importer) readRules() {
	for rule := range listed(m.model, "listOfRules") {
		if hasFormula(rule) {
			m.readRule(rule)
		}
	}
	for a := range listed(m.model, "listOfInitialAssignments") {
		if !hasFormula(a) {
			continue
		}
		if e := m.target(a, attribute(a, "symbol")); e != nil && e.initialAssignment != nil {
			m.fail(a, "%s has two initial assignments", e.id)
		} else if e != nil {
			e.initialAssignment = a
		}
	}
	for event := range listed(m.model, "listOfEvents") {
		for a := range listed(event, "listOfEventAssignments") {
			if e := m.entities[attribute(a, "variable")]; e != nil && hasFormula(a) {
				e.eventSets = true
			}
		}
	}
}

func (m *importer) readRule(rule *etree.Element) {
	if rule.Tag == "algebraicRule" {
		m.algebraic = append(m.algebraic, rule)
		return
	}
	id := attribute(rule, "variable")
	for _, levelOneKey := range [...]string{"species", "specie", "compartment", "name"} {
		if m.level == 1 {
			id = cmp.Or(id, attribute(rule, levelOneKey))
		}
	}
	switch e := m.target(rule, id); {
	case e == nil:
	case e.assignmentRule != nil || e.rateRule != nil:
		m.fail(rule, "%s has two rules", id)
	case rule.Tag == "rateRule" || attribute(rule, "type") == "rate":
		e.rateRule = rule
	default:
		e.assignmentRule = rule
	}
}

// meaningOf returns what stands for an entity in a formula: its symbol, or the formula that replaces it.
func (m *importer) meaningOf(e *entity) *expr.Expr {
	switch {
	case e.meaning != nil:
	case m.err != nil:
		return expr.Int(1)
	case e.solution != nil:
		e.meaning = e.solution
	case e.expanding:
		return m.fail(cmp.Or(e.assignmentRule, e.element), "the rules form a cycle: %s", m.cycleTo(e.id, " needs "))
	case e.assignmentRule != nil || e.kind == reaction:
		e.expanding, m.pending = true, append(m.pending, e.id)
		if e.kind == reaction {
			e.meaning = m.rate(e)
		} else {
			e.meaning = m.formula(e.assignmentRule, nil)
		}
		e.expanding, m.pending = false, m.pending[:len(m.pending)-1]
	case e.kind == speciesReference && !e.varies():
		e.meaning = m.stoichiometryValue(e.element)
	default:
		e.meaning = e.symbol
	}
	return e.meaning
}

// varies reports whether a species reference needs a symbol for its stoichiometry.
func (e *entity) varies() bool { return e.rateRule != nil || e.initialAssignment != nil || e.eventSets }

func (m *importer) cycleTo(id, link string) string {
	const shown = 12
	cycle := slices.Clone(m.pending[max(slices.Index(m.pending, id), 0):])
	if len(cycle) > shown {
		cycle = append(cycle[:shown], "...")
	}
	return strings.Join(append(cycle, id), link)
}
