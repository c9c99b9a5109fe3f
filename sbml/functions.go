package sbml

import (
	"cmp"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

type function struct {
	element   *etree.Element
	arguments []string
	body      *etree.Element // nil if the model gives none
	unknown   string         // its name in formulas, if it has no body

	expanding, checked bool
	noted              ode.NoteKind // the kind of note given, if it is a stand-in
}

func (m *importer) declareFunction(e *etree.Element) {
	f, id := &function{element: e}, m.idOf(e)
	lambda := firstChild(child(e, "math"))
	if lambda != nil && lambda.Tag == "semantics" {
		lambda = firstChild(lambda)
	}
	switch {
	case m.functions[id] != nil:
		m.fail(e, "the function %s is defined twice", id)
	case lambda != nil && lambda.Tag != "lambda":
		m.fail(lambda, "a function is a <lambda>, not <%s>", clip(lambda.Tag))
	}
	for c := range children(lambda) {
		if argument := firstChild(c); c.Tag == "bvar" && argument != nil {
			f.arguments = append(f.arguments, textOf(argument))
		} else {
			f.body = c
		}
	}
	m.functions[id] = f
}

func (m *importer) call(at *etree.Element, id string, args []*expr.Expr) *expr.Expr {
	f := m.functions[id]
	if f == nil {
		return m.undefined(at, "the function", id)
	}
	if kind := cmp.Or(m.standInKind, ode.Omission); f.noted != kind && f.noted != ode.Omission {
		f.noted = kind
		m.noteStandIn(f, id)
	}
	switch {
	case f.body == nil:
		return expr.Call(f.unknown, args...)
	case len(args) != len(f.arguments):
		return m.failInFormula(at, "the function %s takes %d arguments, not %d", id, len(f.arguments), len(args))
	case f.expanding:
		return m.recursion(f, id)
	}
	names := make(scope, len(args))
	for i, name := range f.arguments {
		names[name] = args[i]
	}
	f.expanding, m.pending = true, append(m.pending, id)
	result := m.math(f.body, names)
	f.expanding, f.checked, m.pending = false, true, m.pending[:len(m.pending)-1]
	return result
}

// noteStandIn tells of a function whose formula is missing, or only stands in for what its annotation means.
func (m *importer) noteStandIn(f *function, id string) {
	switch annotation := m.annotationOf[f.element]; {
	case f.body == nil:
		f.unknown = id
		if _, _, taken := expr.Arity(id); taken || id == "rateOf" {
			f.unknown = m.fresh(id)
		}
		m.note(ode.Omission, "the function %s has no formula, and counts as an unknown function", id)
	case strings.Contains(annotation, "wikipedia.org/wiki/Derivative"):
		m.note(f.noted, "the formula of the function %s only stands in for a rate of change; save the model as Level 3 Version 2, which has rateOf", id)
	case strings.Contains(annotation, "sbml.org/annotations/distribution"):
		m.note(ode.Assumption, "the function %s stands for a random number, and is taken by its formula", id)
	}
}

func (m *importer) recursion(f *function, id string) *expr.Expr {
	return m.fail(f.element, "the function is recursive: %s", m.cycleTo(id, " calls "))
}

// checkFunctions looks for recursion among the functions that nothing calls.
func (m *importer) checkFunctions() {
	for e := range listed(m.model, "listOfFunctionDefinitions") {
		m.checkFunction(m.idOf(e))
	}
}

func (m *importer) checkFunction(id string) {
	switch f := m.functions[id]; {
	case f == nil || f.checked || f.body == nil:
	case f.expanding:
		m.recursion(f, id)
	case m.descend(f.element):
		f.expanding, m.pending = true, append(m.pending, id)
		for e := range descendants(f.body) {
			if operator := firstChild(e); e.Tag == "apply" && operator != nil && operator.Tag == "ci" {
				m.checkFunction(textOf(operator))
			}
		}
		f.expanding, f.checked, m.pending = false, true, m.pending[:len(m.pending)-1]
		m.depth--
	}
}
