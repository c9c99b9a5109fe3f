package ode

import (
	"maps"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
)

func (b *textBuilder) addSymbols() {
	s, seen := &b.system, map[string]bool{}
	for _, name := range b.symbolOrder() {
		if seen[name] {
			continue
		}
		seen[name] = true
		value, replaces := b.named(name)
		switch as := b.roles[name]; {
		case as.role == asVariable:
			b.settable[name] = true
			s.Variables = append(s.Variables, Variable{Name: name, Initial: b.starting(b.expand(b.initials[name]))})
		case as.role == asInput:
			s.Inputs = append(s.Inputs, name)
		case as.role == asOutput:
			s.Outputs = append(s.Outputs, Quantity{name, b.running(b.formulas[name])})
		case as.role == asFunction:
			s.note(Omission, "the function %s has no formula, and counts as an unknown function", name)
		case as.role == asTime && s.Time != "":
			b.fail(as.line, "the time is already named %s", s.Time)
		case as.role == asTime:
			s.Time = name
		case replaces:
			s.Derived = append(s.Derived, Rule{Name: name, Expr: b.running(b.formulas[name])})
		default:
			b.settable[name] = true
			s.Parameters = append(s.Parameters, Parameter{Name: name, Value: b.starting(value)})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(b.initials)) {
		if b.roles[name].role != asVariable {
			b.fail(b.initials[name].line, "%s has an initial value but is no variable%s", name, expr.DidYouMean(name, s.VariableNames()))
		}
	}
}

// symbolOrder lists names, with repeats: those that are declared, then parameters as the formulas mention them.
func (b *textBuilder) symbolOrder() []string {
	names := slices.Clone(b.species)
	for _, name := range b.declared {
		if b.roles[name].role != asParameter || b.formulas[name].line != b.roles[name].line {
			names = append(names, name)
		}
	}
	return slices.Concat(names, b.mentionedNames(), b.declared)
}

func (p *textParser) mentionedNames() []string {
	roots := make([]*expr.Expr, len(p.mentioned))
	for i, f := range p.mentioned {
		roots[i] = f.expr
	}
	return expr.Symbols(roots...)
}

func (b *textBuilder) addReactions(fresh func(string) string) {
	s, count, lines := &b.system, 0, map[string]int{}
	for _, r := range b.reactions {
		if line := lines[r.Name]; line > 0 && r.Name != "" {
			b.fail(r.constants[0].line, "the reaction %s is already given on line %d", r.Name, line)
		}
		lines[r.Name] = r.constants[0].line
	}
	used := map[string]bool{}
	for _, name := range b.mentionedNames() {
		used[name] = true
	}
	for i, r := range b.reactions {
		constants := make([]*expr.Expr, len(r.constants))
		for j, f := range r.constants {
			count++
			switch name := "k" + strconv.Itoa(count); {
			case f.expr != nil:
				constants[j] = b.running(f)
			case !used[name] && b.roles[name].role == asParameter && b.settable[name] && b.formulas[name].expr != nil:
				constants[j] = b.adopt(name, r, j)
			default:
				constants[j] = expr.Sym(fresh(name))
				s.Parameters = append(s.Parameters, Parameter{Name: constants[j].Name()})
			}
		}
		if b.err != nil {
			return
		}
		b.warnOfReaction(r, constants)
		for stem := "R" + strconv.Itoa(i+1); r.Name == ""; stem += "_" {
			if lines[stem] == 0 {
				r.Name = stem
			}
		}
		r.Rate = constants[0]
		if !r.whole {
			r.Rate = b.running(formula{expr: r.massAction(constants), line: r.constants[0].line})
		}
		s.Reactions = append(s.Reactions, r.Reaction)
	}
}

// adopt makes a value that no formula uses the constant of that name, which one direction of r leaves out.
func (b *textBuilder) adopt(name string, r textReaction, direction int) *expr.Expr {
	sides := [...]string{complexText(r.Reactants), complexText(r.Products)}
	b.adopted[name] = true
	b.warnOn(b.formulas[name].line, "%s is taken as the constant of %.60s -> %.60s, since constants that are left out are numbered in order; name them in square brackets to choose",
		name, sides[direction], sides[1-direction])
	return expr.Sym(name)
}

func (b *textBuilder) addEquations() {
	variables := b.system.Variables
	for i := range variables {
		variables[i].Conversion = expr.Int(1)
	}
	for i, terms := range b.system.production() {
		v := &variables[i]
		switch f, given := b.formulas[v.Name]; {
		case given && len(terms) > 0:
			b.fail(f.line, "%s has an equation and also takes part in a reaction; give one or the other", v.Name)
		case given:
			v.RHS, v.Size, v.Conversion = b.running(f), b.running(b.sizes[v.Name]), nil
		default:
			v.RHS = expr.Add(terms...)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(b.sizes)) {
		if _, given := b.formulas[name]; !given || b.roles[name].role != asVariable {
			b.fail(b.sizes[name].line, "a size is for a variable with an equation, and %s has none", name)
		}
	}
}

func (b *textBuilder) addEvents() {
	for _, e := range b.events {
		event := Event{Name: e.name, Trigger: b.running(e.trigger), Delay: b.running(e.delay)}
		for _, f := range e.assignments {
			if !b.settable[f.name] {
				names := append(b.system.VariableNames(), b.system.ParameterNames()...)
				b.fail(f.line, "the event sets %s, which is no variable or parameter%s", f.name, expr.DidYouMean(f.name, names))
			}
			event.Assignments = append(event.Assignments, Quantity{f.name, b.running(f)})
		}
		b.system.Events = append(b.system.Events, event)
	}
}
