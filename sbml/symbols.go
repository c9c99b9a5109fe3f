package sbml

import (
	"cmp"
	"slices"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// value returns a numeric attribute, or nil if it is missing or NaN.
func (m *importer) value(e *etree.Element, key string) *expr.Expr {
	text := attribute(e, key)
	if text == "" {
		return nil
	}
	if value := m.number(e, text); value != constants["notanumber"] {
		return value
	}
	return nil
}

// housing returns the size of a species' compartment, and whether its id means an amount.
func (m *importer) housing(s *entity) (size *expr.Expr, isAmount bool) {
	c := m.find(s.element, attribute(s.element, "compartment"), "compartment", compartment)
	if c == nil {
		return expr.Int(1), true
	}
	dimensions := m.value(c.element, "spatialDimensions")
	return m.meaningOf(c), isTrue(s.element, "hasOnlySubstanceUnits") || dimensions != nil && dimensions.IsZero()
}

// sizeOf returns what turns e into an amount if it is a concentration, and otherwise nil.
func (m *importer) sizeOf(e *entity) *expr.Expr {
	if e.kind != species {
		return nil
	}
	if size, isAmount := m.housing(e); !isAmount {
		return size
	}
	return nil
}

func (m *importer) start(e *entity) *expr.Expr {
	switch {
	case e.valueUnknown:
		return nil
	case e.initialAssignment != nil:
		return m.formula(e.initialAssignment, nil)
	case e.kind == parameter:
		return m.value(e.element, "value")
	case e.kind == speciesReference:
		return m.value(e.element, "stoichiometry")
	case e.kind == compartment && m.level == 1:
		return cmp.Or(m.value(e.element, "volume"), expr.Int(1))
	case e.kind == compartment:
		return m.value(e.element, "size")
	}
	size, isAmount := m.housing(e)
	amount, concentration := m.value(e.element, "initialAmount"), m.value(e.element, "initialConcentration")
	switch {
	case amount != nil && !isAmount:
		return expr.Div(amount, size)
	case amount == nil && concentration != nil && isAmount:
		return expr.Mul(concentration, size)
	}
	return cmp.Or(amount, concentration)
}

// variables returns the ids that change with time, and the time's own name.
func (m *importer) variables() map[string]bool {
	changing := map[string]bool{m.system.Time: true}
	var held []*entity // concentrations that only their compartment's size can change
	for _, e := range slices.Concat(m.byKind[:reaction]...) {
		if e.floats() || e.rateRule != nil {
			changing[e.id] = true
		} else if !e.replaced() && m.sizeOf(e) != nil {
			held = append(held, e)
		}
	}
	for before := 0; before < len(changing); {
		before = len(changing)
		changes := expr.Mentions(func(name string) bool { return changing[name] })
		for _, e := range held {
			if !changing[e.id] && changes(m.sizeOf(e)) {
				changing[e.id] = true
			}
		}
	}
	return changing
}

func (m *importer) addSymbols() {
	s, changing := &m.system, m.variables()
	var overruled []string
	for _, e := range slices.Concat(m.byKind[:reaction]...) {
		switch {
		case e.replaced():
			s.Derived = append(s.Derived, ode.Rule{Name: e.id, Label: e.label(), Expr: m.meaningOf(e), Size: m.sizeOf(e)})
		case changing[e.id]:
			s.Variables = append(s.Variables, m.variable(e))
		case e.kind != speciesReference || e.varies():
			s.Parameters = append(s.Parameters, ode.Parameter{Name: e.id, Label: e.label(), Value: m.start(e)})
		}
		if e.reacts && !e.floats() && !isTrue(e.element, "boundaryCondition") {
			overruled = append(overruled, e.id)
		}
	}
	s.Parameters = append(s.Parameters, m.locals...)
	m.noteAll(ode.Assumption, "a rule or constant=\"true\" governs %s, so reactions are taken not to, as with a boundary species", overruled)
	m.noteAll(ode.Assumption, "where the model gives no stoichiometry it is taken as 1: for %s", m.uncounted)
}

func (m *importer) variable(e *entity) ode.Variable {
	v := ode.Variable{Name: e.id, Label: e.label(), Initial: m.start(e), Size: m.sizeOf(e)}
	factor := cmp.Or(attribute(e.element, "conversionFactor"), attribute(m.model, "conversionFactor"))
	switch {
	case e.rateRule != nil:
		v.RHS = m.rateFormula(e.rateRule, nil)
	case !e.floats():
		v.Conversion = expr.Int(0)
	case factor != "":
		v.Conversion = m.name(e.element, factor, nil)
	default:
		v.Conversion = expr.Int(1)
	}
	return v
}
