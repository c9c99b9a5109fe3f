package sbml

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Write writes a system as SBML, from which Parse gives the same equations.
//
// If the system came from SBML, that file is written with just the changes that
// the system has. Otherwise it is Level 3 Version 2: variables become species,
// what was substituted returns as assignment rules, and an input becomes a
// function of time that has no formula.
func Write(out io.Writer, s *ode.System) error {
	o, known := s.Origin.(*origin)
	if !known {
		return writeAnew(out, s)
	}
	p, obstacle := patched(o, s)
	if obstacle == "" {
		return p.write(out)
	}
	noted := *s
	noted.Notes = append(slices.Clip(s.Notes), ode.Note{Kind: ode.Remark, Text: "the model is written anew, without its units and annotations, since " + obstacle})
	return writeAnew(out, &noted)
}

func writeAnew(out io.Writer, s *ode.System) error {
	s, err := writable(s).Folded()
	if err != nil {
		return err
	}
	root := element(etree.NewElement(""), "sbml", "xmlns", "http://www.sbml.org/sbml/level3/version2/core", "level", "3", "version", "2")
	w := newWriter(s, element(root, "model", "name", s.Name))
	w.notes()
	w.classify()
	w.symbols()
	w.reactions()
	w.events()
	for _, name := range listOrder {
		appendTo(w.model, w.lists[name])
	}
	return writeXML(out, root, nil)
}

var listOrder = []string{"FunctionDefinitions", "Compartments", "Species", "Parameters", "InitialAssignments", "Rules", "Reactions", "Events"}

// writable returns s with ids that SBML allows, inputs and outputs as rules, and
// no right-hand side for the variables that SBML's reactions can drive.
func writable(s *ode.System) *ode.System {
	s = s.InASCII()
	fresh, switched, constant := s.Namer(), s.EventTargets(), map[string]bool{}
	for _, p := range s.Parameters {
		constant[p.Name] = !switched[p.Name]
	}
	for i := range s.Variables {
		v := &s.Variables[i]
		if c := v.Conversion; c != nil && (c.IsZero() || c.IsOne() || c.Kind() == expr.KindSymbol && constant[c.Name()]) {
			v.RHS = nil
		}
	}
	for _, name := range s.Inputs {
		s.Derived = append(s.Derived, ode.Rule{Name: name, Expr: expr.Call(fresh(name+"_at"), expr.Sym(s.Time))})
	}
	for _, q := range s.Outputs {
		s.Derived = append(s.Derived, ode.Rule{Name: q.Name, Expr: q.Expr})
	}
	s.Inputs, s.Outputs = nil, nil
	return s
}

type writer struct {
	*ode.System
	mathWriter
	model *etree.Element
	lists map[string]*etree.Element // of what is to be added to the model
	fresh func(string) string
	kinds map[string]kind   // of the species and the compartments
	homes map[string]string // the compartments made for sizes that are formulas
}

func newWriter(s *ode.System, model *etree.Element) *writer {
	w := &writer{
		System: s, mathWriter: mathWriter{time: s.Time, functions: map[string]string{}}, model: model, fresh: s.Namer(),
		kinds: map[string]kind{}, homes: map[string]string{}, lists: map[string]*etree.Element{},
	}
	for _, name := range listOrder {
		w.lists[name] = etree.NewElement("listOf" + name)
	}
	return w
}

// element adds a child with those attributes, given as keys and values, that are not empty.
func element(parent *etree.Element, tag string, attributes ...string) *etree.Element {
	e := parent.CreateElement(tag)
	for pair := range slices.Chunk(attributes, 2) {
		if pair[1] != "" {
			e.CreateAttr(pair[0], plain(pair[1]))
		}
	}
	return e
}

// plain replaces the characters that XML cannot hold.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
}

func (w *writer) notes() {
	if len(w.Notes) == 0 {
		return
	}
	body := element(w.model.CreateElement("notes"), "body", "xmlns", "http://www.w3.org/1999/xhtml")
	for _, note := range w.Notes {
		body.CreateElement("p").SetText(plain(string(note.Kind) + ": " + note.Text))
	}
}

// classify chooses the species and the compartments. The rest are parameters.
func (w *writer) classify() {
	for _, name := range w.Functions() {
		w.functions[name] = w.fresh(name)
		element(w.lists["FunctionDefinitions"], "functionDefinition", "id", w.functions[name])
	}
	var sizes []*expr.Expr
	reactive := map[string]bool{}
	for _, v := range w.Variables {
		w.kinds[v.Name], reactive[v.Name], sizes = species, v.Size != nil || v.RHS == nil, append(sizes, v.Size)
	}
	for _, r := range w.Derived {
		if r.Size != nil {
			w.kinds[r.Name], reactive[r.Name], sizes = species, true, append(sizes, r.Size)
		}
	}
	for _, r := range w.Reactions {
		for _, p := range slices.Concat(r.Reactants, r.Products) {
			w.kinds[p.Species], reactive[p.Species] = species, true
		}
	}
	for _, size := range sizes {
		if size != nil && size.Kind() == expr.KindSymbol && !reactive[size.Name()] && size.Name() != w.Time {
			w.kinds[size.Name()] = compartment
		}
	}
}

func (w *writer) is(name string, k kind) bool {
	actual, known := w.kinds[name]
	return known && actual == k
}

// home returns the compartment of a size. One that it has to make gets a rule, so that it adds no parameter.
func (w *writer) home(size *expr.Expr) string {
	if size == nil {
		size = expr.Int(1)
	}
	if size.Kind() == expr.KindSymbol && w.is(size.Name(), compartment) {
		return size.Name()
	}
	key := size.String()
	if w.homes[key] == "" {
		w.homes[key] = w.fresh("compartment")
		element(w.lists["Compartments"], "compartment", "id", w.homes[key], "spatialDimensions", "3", "constant", "false")
		w.rule("assignmentRule", w.homes[key], size)
	}
	return w.homes[key]
}

func (w *writer) rule(tag, id string, formula *expr.Expr) {
	w.math(element(w.lists["Rules"], tag, "variable", id), formula)
}

// declare adds the element of a name, with its value if that is not nil.
func (w *writer) declare(id, label string, size, value *expr.Expr, constant bool) *etree.Element {
	list, tag, valueKey, more := "Parameters", "parameter", "value", []string(nil)
	switch {
	case w.is(id, compartment):
		list, tag, valueKey, more = "Compartments", "compartment", "size", []string{"spatialDimensions", "3"}
	case w.is(id, species):
		if list, tag, valueKey = "Species", "species", "initialConcentration"; size == nil {
			valueKey = "initialAmount"
		}
		more = []string{"compartment", w.home(size), "hasOnlySubstanceUnits", strconv.FormatBool(size == nil), "boundaryCondition", "true"}
	}
	return element(w.lists[list], tag, slices.Concat(
		[]string{"id", id, "name", label, valueKey, w.valueText(id, value)}, more, []string{"constant", strconv.FormatBool(constant)})...)
}

// valueText returns a value as an attribute, or else writes an initial assignment.
func (w *writer) valueText(id string, value *expr.Expr) string {
	if value == nil {
		return ""
	}
	if text, exact := decimal(value.Value()); exact && value.Kind() == expr.KindNumber {
		return text
	}
	w.math(element(w.lists["InitialAssignments"], "initialAssignment", "symbol", id), value)
	return ""
}

func (w *writer) symbols() {
	for _, v := range w.Variables {
		e := w.declare(v.Name, v.Label, v.Size, v.Initial, false)
		switch {
		case v.RHS != nil:
			w.rule("rateRule", v.Name, v.RHS)
		case !v.Conversion.IsZero():
			e.CreateAttr("boundaryCondition", "false")
			if !v.Conversion.IsOne() {
				e.CreateAttr("conversionFactor", v.Conversion.Name())
			}
		}
	}
	switched := w.EventTargets()
	for _, p := range w.Parameters {
		w.declare(p.Name, p.Label, nil, p.Value, !switched[p.Name])
	}
	for _, r := range w.Derived {
		w.declare(r.Name, r.Label, r.Size, nil, false)
		w.rule("assignmentRule", r.Name, r.Expr)
	}
}
