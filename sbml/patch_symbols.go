package sbml

import (
	"slices"
	"strconv"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// patchFixed gives each fixed parameter a rule, so that it is no symbol when the
// file is read. Exponents at their own values need none: reading fixes them again.
func (p *patcher) patchFixed(exponents []ode.Quantity) {
	factors := map[string]bool{attribute(p.m.model, "conversionFactor"): true}
	for _, s := range p.m.byKind[species] {
		factors[attribute(s.element, "conversionFactor")] = true
	}
	for _, q := range p.after.Fixed {
		if slices.ContainsFunc(exponents, func(own ode.Quantity) bool { return own.Name == q.Name && expr.Equal(own.Expr, q.Expr) }) {
			p.exponents[q.Name] = true
			continue
		}
		e := p.globalise(q.Name)
		if e == nil {
			continue
		}
		if q.Expr.Kind() == expr.KindNumber || factors[q.Name] {
			p.setStart(e, q.Expr)
		}
		if !factors[q.Name] { // a conversion factor must stay constant
			p.formulas = append(p.formulas, newFormula{owner: p.addRule(e, "assignmentRule"), expr: q.Expr})
		}
	}
}

func (p *patcher) patchSymbols() {
	variables := byName(p.before.Variables, func(v ode.Variable) string { return v.Name })
	parameters := byName(p.before.Parameters, func(k ode.Parameter) string { return k.Name })
	rules := byName(p.before.Derived, ruleName)
	p.classifyNew()
	for _, v := range p.after.Variables {
		switch old := variables[v.Name]; {
		case old != nil:
			p.patchVariable(*old, v)
		case parameters[v.Name] != nil && v.Conversion == nil:
			p.globalise(v.Name)
			p.patchVariable(ode.Variable{Initial: parameters[v.Name].Value, Size: v.Size}, v)
		default:
			p.declare(v.Name, v.Label, v.Size, false)
			p.patchVariable(ode.Variable{Size: v.Size, Conversion: expr.Int(0)}, v)
		}
		delete(variables, v.Name)
	}
	switched := p.after.EventTargets()
	for _, k := range p.after.Parameters {
		switch old := parameters[k.Name]; {
		case old == nil:
			p.setStart(p.declare(k.Name, k.Label, nil, !switched[k.Name]), k.Value)
		case !equalOrNil(old.Value, k.Value) || p.m.entities[k.Name] != nil && p.mentionsAltered(p.m.entities[k.Name].initialAssignment):
			p.setStart(p.globalise(k.Name), k.Value)
		}
	}
	for _, r := range p.after.Derived {
		switch e := p.m.entities[r.Name]; {
		case rules[r.Name] != nil && !p.altered[r.Name] && !p.mentionsAltered(e.assignmentRule):
		case rules[r.Name] != nil && e.assignmentRule == nil:
			p.giveUp("the algebraic rule for %s has changed", r.Name)
		case rules[r.Name] != nil:
			p.formulas = append(p.formulas, newFormula{owner: e.assignmentRule, expr: r.Expr, rule: r.Name})
		case variables[r.Name] != nil || parameters[r.Name] != nil:
			p.formulas = append(p.formulas, newFormula{owner: p.addRule(p.globalise(r.Name), "assignmentRule"), expr: r.Expr, rule: r.Name})
		default:
			p.declareRule(r)
		}
		delete(variables, r.Name)
	}
	for _, q := range p.after.Outputs {
		p.formulas = append(p.formulas, newFormula{owner: p.addRule(p.declare(q.Name, "", nil, false), "assignmentRule"), expr: q.Expr})
	}
	if len(variables) > 0 {
		p.giveUp("%d of its variables are gone", len(variables))
	}
}

// classifyNew makes a species of each new name that has a size or reacts.
func (p *patcher) classifyNew() {
	for _, v := range p.after.Variables {
		if p.m.entities[v.Name] == nil && (v.Size != nil || v.Conversion != nil) {
			p.w.kinds[v.Name] = species
		}
	}
}

func (p *patcher) patchVariable(old, v ode.Variable) {
	e := p.m.entities[v.Name]
	if !equalOrNil(old.Initial, v.Initial) || p.mentionsAltered(e.initialAssignment) {
		p.setStart(e, v.Initial)
	}
	switch {
	case !p.same(old.Size, v.Size):
		p.giveUp("the compartment of %s has changed", v.Name)
	case v.Conversion == nil && e.rateRule != nil:
		p.update(e.rateRule, old.RHS, v.RHS)
	case v.Conversion == nil:
		p.update(p.addRule(e, "rateRule"), nil, v.RHS)
	case p.same(old.Conversion, v.Conversion):
	case e.kind == species && (v.Conversion.IsZero() || v.Conversion.IsOne() && attribute(p.m.model, "conversionFactor") == ""):
		p.removed[e.rateRule] = true
		e.element.RemoveAttr("conversionFactor")
		e.element.CreateAttr("boundaryCondition", strconv.FormatBool(v.Conversion.IsZero()))
	default:
		p.giveUp("the conversion factor of %s has changed", v.Name)
	}
}

// declare adds the element of a new name.
func (p *patcher) declare(id, label string, size *expr.Expr, constant bool) *entity {
	if p.m.entities[id] != nil || p.m.functions[id] != nil {
		p.giveUp("%s has changed its role", id)
	}
	e := &entity{id: id, kind: parameter, element: p.w.declare(id, label, size, nil, constant)}
	if p.w.is(id, species) {
		e.kind = species
	}
	p.m.entities[id] = e
	return e
}

func (p *patcher) declareRule(r ode.Rule) {
	owner := p.addRule(p.declare(r.Name, r.Label, nil, false), "assignmentRule")
	p.formulas = append(p.formulas, newFormula{owner: owner, expr: r.Expr, rule: r.Name})
}

// addRule returns a new rule, still without a formula, that takes the place of whatever else governs e.
func (p *patcher) addRule(e *entity, tag string) *etree.Element {
	p.removed[e.rateRule] = true
	if tag == "assignmentRule" {
		p.removed[e.initialAssignment] = true
	}
	e.element.CreateAttr("constant", "false")
	if e.kind == species {
		e.element.CreateAttr("boundaryCondition", "true")
	}
	return element(p.w.lists["Rules"], tag, "variable", e.id)
}

// setStart gives e a value, or an initial value, which may be nil.
func (p *patcher) setStart(e *entity, value *expr.Expr) {
	key := [...]string{species: "initialAmount", compartment: "size", parameter: "value", speciesReference: "stoichiometry"}[e.kind]
	if e.kind == species && p.m.entities[attribute(e.element, "compartment")] != nil && p.m.sizeOf(e) != nil {
		key = "initialConcentration"
	}
	text, exact := "", value == nil
	if value != nil && value.Kind() == expr.KindNumber {
		text, exact = decimal(value.Value())
	}
	if !exact {
		if e.initialAssignment == nil {
			e.initialAssignment = element(p.w.lists["InitialAssignments"], "initialAssignment", "symbol", e.id)
		}
		p.formulas = append(p.formulas, newFormula{owner: e.initialAssignment, expr: value})
		return
	}
	p.removed[e.initialAssignment] = true
	for _, old := range []string{"initialAmount", "initialConcentration", key} {
		if old != key || text == "" {
			e.element.RemoveAttr(old)
		}
	}
	if text != "" {
		e.element.CreateAttr(key, text)
	}
}

// globalise returns the entity of a name, or nil. A local parameter moves out of its kinetic law, so that any formula can read it.
func (p *patcher) globalise(name string) *entity {
	l, isLocal := p.locals[name]
	if !isLocal {
		return p.m.entities[name]
	}
	delete(p.locals, name)
	if math := child(child(l.reaction.element, "kineticLaw"), "math"); math != nil {
		for e := range descendants(math) {
			if e.Tag == "ci" && textOf(e) == attribute(l.element, "id") {
				e.SetText(name)
			}
		}
	}
	global := l.element.Copy()
	global.Tag, p.removed[l.element] = "parameter", true
	global.CreateAttr("id", name)
	global.CreateAttr("constant", "true")
	p.w.lists["Parameters"].AddChild(global)
	p.m.entities[name] = &entity{id: name, kind: parameter, element: global}
	return p.m.entities[name]
}
