package sbml

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
)

// Conversion factors follow section 3.8 of Smith et al., "SBML Level 3 package:
// Hierarchical Model Composition". A formula keeps the units of its own
// submodel: what it reads is converted to them, and what it sets from them.

func (f *flattener) merge(top *instance) {
	f.chooseNames()
	for _, in := range f.all {
		if f.removed[in.declaration] {
			for _, sub := range in.submodels {
				f.removed[sub.declaration] = true
			}
			continue
		}
		in.time, in.extent = expr.Int(1), expr.Int(1)
		if in != top {
			in.time = expr.Mul(in.parent.time, f.valueOf(f.factorOf(in.parent, f.m.originals[in.declaration], "timeConversionFactor")))
			in.extent = expr.Mul(in.parent.extent, f.valueOf(f.factorOf(in.parent, f.m.originals[in.declaration], "extentConversionFactor")))
		}
		for s := range listed(in.model, "listOfSpecies") {
			if factor := attribute(in.model, "conversionFactor"); factor != "" && attribute(s, "conversionFactor") == "" {
				s.CreateAttr("conversionFactor", factor)
			}
		}
		in.model.RemoveAttr("conversionFactor")
		in.model.Child = slices.DeleteFunc(in.model.Child, f.isDropped)
		for _, list := range in.model.ChildElements() {
			f.convert(in, list, nil)
			if in != top && slices.Contains(coreLists, list.Tag) {
				appendTo(top.model, list)
			}
		}
	}
}

// chooseNames gives a suffix to a merged name that an outer model has taken.
func (f *flattener) chooseNames() {
	taken := map[string]bool{}
	for _, in := range f.all {
		for e := range descendants(in.model) {
			id := attribute(e, "id")
			if id == "" || f.namesake[e] != nil {
				continue
			}
			f.names[e] = in.prefix + id
			if in.byID[id] == e {
				f.names[e] = untaken(f.names[e], taken)
			}
		}
	}
}

func untaken(stem string, taken map[string]bool) string {
	name := stem
	for n := 2; taken[name]; n++ {
		name = stem + "_" + strconv.Itoa(n)
	}
	taken[name] = true
	return name
}

func (f *flattener) nameOf(e *etree.Element) string { return f.names[f.rootOf(e)] }

// scaleOf returns what turns an element's value into that of the element that remains in its place.
func (f *flattener) scaleOf(e *etree.Element) *expr.Expr {
	if f.namesake[e] == nil {
		return expr.Int(1)
	}
	if f.scales[e] == nil {
		f.scales[e] = expr.Int(1) // which ends a cycle of factors
		f.scales[e] = expr.Mul(f.valueOf(f.factor[e]), f.scaleOf(f.namesake[e]))
	}
	return f.scales[e]
}

// valueOf returns what an element means within its own submodel, and 1 for nil.
func (f *flattener) valueOf(e *etree.Element) *expr.Expr {
	if e == nil {
		return expr.Int(1)
	}
	value := expr.Div(expr.Sym(f.nameOf(e)), f.scaleOf(e))
	if in := f.owner[e]; e.Tag == "reaction" && in.time != nil {
		return expr.Div(expr.Mul(value, in.time), in.extent)
	}
	return value
}

var (
	referenceKeys = []string{"id", "species", "compartment", "variable", "symbol", "conversionFactor"}
	compElements  = []string{"listOfSubmodels", "listOfPorts", "listOfReplacedElements", "replacedBy"}
)

func (f *flattener) isDropped(t etree.Token) bool {
	e, ok := t.(*etree.Element)
	return ok && (f.removed[e] || slices.Contains(compElements, e.Tag))
}

// convert gives e and all within it the names and units of the merged model, and
// drops what was removed. Hidden are the names of a function or a kinetic law.
func (f *flattener) convert(in *instance, e *etree.Element, hidden scope) {
	set := in.byID[cmp.Or(attribute(e, "variable"), attribute(e, "symbol"))]
	f.renameAttributes(in, e)
	switch e.Tag {
	case "lambda", "kineticLaw":
		hidden = f.ownNames(in, e)
	case "ci":
		f.convertName(in, e, hidden)
		return
	}
	e.Child = slices.DeleteFunc(e.Child, f.isDropped)
	for _, c := range e.ChildElements() {
		f.convert(in, c, hidden)
	}
	formula := firstChild(child(e, "math"))
	switch e.Tag {
	case "assignmentRule", "initialAssignment", "eventAssignment":
		multiply(formula, f.scaleOf(set))
	case "rateRule":
		multiply(formula, expr.Div(f.scaleOf(set), in.time))
	case "kineticLaw":
		multiply(formula, expr.Div(in.extent, in.time))
	case "delay":
		multiply(formula, in.time)
	case "csymbol":
		if symbolOf(e) == "time" {
			multiply(e, expr.Div(expr.Int(1), in.time))
		}
	case "apply":
		switch parts := e.ChildElements(); {
		case len(parts) == 3 && symbolOf(parts[0]) == "delay":
			multiply(parts[2], in.time)
		case len(parts) == 2 && symbolOf(parts[0]) == "rateOf":
			multiply(e, in.time)
		}
	}
}

func (f *flattener) renameAttributes(in *instance, e *etree.Element) {
	for i, a := range e.Attr {
		value := &e.Attr[i].Value
		switch isUnit := a.Key == "units" || strings.HasSuffix(a.Key, "Units") || a.Key == "id" && e.Tag == "unitDefinition"; {
		case isUnit && in.units[a.Value] != nil:
			*value = f.nameOf(in.units[a.Value])
		case a.Key == "metaid":
			*value = in.prefix + a.Value
			for note := range keptWithin(e) {
				note.Inst = strings.ReplaceAll(note.Inst, `"#`+a.Value+`"`, `"#`+*value+`"`)
			}
		case a.Space != "" || e.Tag == "localParameter" || !slices.Contains(referenceKeys, a.Key):
		case in.byID[a.Value] != nil:
			*value = f.nameOf(in.byID[a.Value])
		default:
			*value = in.prefix + a.Value
		}
	}
}

func (f *flattener) convertName(in *instance, ci *etree.Element, hidden scope) {
	id := textOf(ci)
	value := hidden[id]
	switch {
	case value != nil:
	case in.byID[id] == nil:
		value = expr.Sym(in.prefix + id)
	default:
		value = f.valueOf(in.byID[id])
	}
	if value.Kind() == expr.KindSymbol {
		ci.SetText(value.Name())
		return
	}
	holder := etree.NewElement("math")
	mathWriter{}.node(holder, value)
	replaceElement(ci, firstChild(holder))
}

// multiply scales a formula, which may be nil, where it stands.
func multiply(formula *etree.Element, factor *expr.Expr) {
	if formula == nil || factor.IsOne() {
		return
	}
	product := application(etree.NewElement("math"), "times")
	replaceElement(formula, product)
	product.AddChild(formula)
	mathWriter{}.node(product, factor)
}

// ownNames returns what the arguments of a function, or the local parameters of a kinetic law, are to mean.
func (f *flattener) ownNames(in *instance, e *etree.Element) scope {
	names, taken := scope{}, map[string]bool{}
	for c := range children(e) {
		if argument := firstChild(c); c.Tag == "bvar" && argument != nil {
			names[textOf(argument)] = expr.Sym(textOf(argument))
		}
	}
	var locals []*etree.Element
	for p := range listed(e, "listOfLocalParameters") {
		id := attribute(p, "id")
		switch {
		case !f.removed[p] && f.namesake[p] == nil:
			locals, names[id] = append(locals, p), expr.Sym(id)
		case f.namesake[p] != nil:
			names[id] = f.valueOf(p)
		}
	}
	// A local parameter must not capture a name that the law gains by the merge.
	gained := []*expr.Expr{in.time, in.extent}
	for ci := range descendants(e) {
		if id := textOf(ci); ci.Tag == "ci" && !slices.ContainsFunc(locals, func(p *etree.Element) bool { return attribute(p, "id") == id }) {
			gained = append(gained, cmp.Or(names[id], f.valueOf(in.byID[id])))
		}
	}
	for _, name := range expr.Symbols(gained...) {
		taken[name] = true
	}
	for _, p := range locals {
		name := untaken(attribute(p, "id"), taken)
		names[attribute(p, "id")] = expr.Sym(name)
		p.CreateAttr("id", name)
	}
	return names
}
