package translate

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"strconv"
	"strings"
)

// A printer writes one element to a line, and remembers where each came from.
type printer struct {
	*draft
	out    bytes.Buffer
	result Result
}

func (p *printer) print(line int, format string, args ...any) {
	fmt.Fprintf(&p.out, format+"\n", args...)
	p.result.Lines = append(p.result.Lines, max(line, 1))
}

// list prints what each prints for the symbols, within a list unless that is nothing.
func (p *printer) list(name string, each func(*symbol)) {
	before, lines := p.out.Len(), len(p.result.Lines)
	p.print(1, "<listOf%s>", name)
	for _, s := range p.symbols {
		each(s)
	}
	if len(p.result.Lines) > lines+1 {
		p.print(1, "</listOf%s>", name)
		return
	}
	p.out.Truncate(before)
	p.result.Lines = p.result.Lines[:lines]
}

func optional(key, value string) string {
	if value == "" {
		return ""
	}
	return fmt.Sprintf(` %s="%s"`, key, html.EscapeString(strings.Join(strings.FieldsFunc(value, isBlank), " ")))
}

func isBlank(r rune) bool { return !strconv.IsPrint(r) || r == ' ' }

func (s *symbol) head() string { return optional("id", s.id) + optional("name", s.label) }

func (s *symbol) changes() bool { return s.rule.given() || s.switched || s.variable }

func (d *draft) toSBML(functions []function) Result {
	p := &printer{draft: d}
	for _, s := range d.symbols {
		s.label = cmp.Or(d.labels[s.id], s.label)
	}
	p.print(1, `<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model%s%s>`,
		optional("name", cmp.Or(d.label, d.id)), optional("conversionFactor", d.factor))
	p.functions(functions)
	p.quantities()
	p.rules()
	p.list("Reactions", p.reaction)
	p.list("Events", p.event)
	p.print(1, "</model></sbml>")
	p.result.SBML = p.out.String()
	return p.result
}

func (p *printer) functions(functions []function) {
	if len(functions) == 0 {
		return
	}
	p.print(1, "<listOfFunctionDefinitions>")
	for _, f := range functions {
		var lambda strings.Builder
		for _, argument := range f.arguments {
			lambda.WriteString("<bvar>" + name(argument) + "</bvar>")
		}
		body := formula{mathML: "<lambda>" + lambda.String() + f.body.mathML + "</lambda>"}
		p.print(f.body.line, `<functionDefinition id="%s">%s</functionDefinition>`, f.id, body.math())
	}
	p.print(1, "</listOfFunctionDefinitions>")
}

func (p *printer) quantities() {
	for _, s := range p.symbols {
		if s.kind == species && s.home == "" {
			p.result.Compartment = cmp.Or(p.result.Compartment, p.untaken("default_compartment"))
			s.home, s.amount = p.result.Compartment, true
		}
	}
	if id := p.result.Compartment; id != "" {
		*p.symbol(id, 1) = symbol{id: id, kind: compartment, start: formula{mathML: number("1"), number: "1"}}
	}
	p.list("Compartments", func(s *symbol) {
		if s.kind == compartment {
			p.print(s.line, `<compartment%s%s spatialDimensions="3" constant="%t"/>`, s.head(), optional("size", s.start.number), !s.changes())
		}
	})
	p.list("Species", p.species)
	p.list("Parameters", func(s *symbol) {
		if s.kind == parameter && !s.isCount {
			undetermined := len(p.algebraic) > 0 && !s.constant && !s.start.given()
			p.print(s.line, `<parameter%s%s constant="%t"/>`, s.head(), optional("value", s.start.number), !s.changes() && !undetermined)
		}
	})
}

func (p *printer) species(s *symbol) {
	if s.kind != species {
		return
	}
	start := optional("initialConcentration", s.start.number)
	if s.home == p.result.Compartment {
		start = optional("initialAmount", s.start.number)
	} else if s.start.divisor == s.home {
		start, s.start = optional("initialAmount", s.start.dividend), formula{}
	}
	p.print(s.line, `<species%s compartment="%s"%s hasOnlySubstanceUnits="%t" boundaryCondition="%t" constant="false"%s/>`,
		s.head(), s.home, start, s.amount, s.constant || s.rule.given(), optional("conversionFactor", s.factor))
}

func (p *printer) rules() {
	p.list("InitialAssignments", func(s *symbol) {
		if s.kind < reaction && s.start.given() && s.start.number == "" && (!s.rule.given() || s.isRate) {
			p.print(s.start.line, `<initialAssignment symbol="%s">%s</initialAssignment>`, s.id, s.start.math())
		}
	})
	algebraic := p.algebraic
	p.list("Rules", func(s *symbol) {
		for _, f := range algebraic {
			p.print(f.line, "<algebraicRule>%s</algebraicRule>", f.math())
		}
		algebraic = nil
		tag := "assignmentRule"
		if s.isRate {
			tag = "rateRule"
		}
		if s.kind < reaction && s.rule.given() {
			p.print(s.rule.line, `<%s variable="%s">%s</%[1]s>`, tag, s.id, s.rule.math())
		}
	})
}

func (p *printer) reaction(s *symbol) {
	if s.kind != reaction {
		return
	}
	p.print(s.line, `<reaction%s reversible="%t">`, s.head(), s.reversible)
	named := map[string]bool{}
	for i, side := range [][]participant{s.reactants, s.products} {
		var references strings.Builder
		for _, x := range side {
			named[x.species] = true
			fmt.Fprintf(&references, `<speciesReference%s species="%s"%s constant="%t"/>`,
				optional("id", x.countID), x.species, optional("stoichiometry", x.count), x.countID == "")
		}
		p.wrap(s.line, [...]string{"listOfReactants", "listOfProducts"}[i], references.String())
	}
	rate := s.start
	if s.rule.given() {
		rate = s.rule
	}
	var modifiers strings.Builder
	for _, id := range rate.names {
		if x := p.byID[id]; x != nil && x.kind == species && !named[id] {
			named[id] = true
			fmt.Fprintf(&modifiers, `<modifierSpeciesReference species="%s"/>`, id)
		}
	}
	p.wrap(s.line, "listOfModifiers", modifiers.String())
	p.wrap(rate.line, "kineticLaw", rate.math())
	p.print(s.line, "</reaction>")
}

func (p *printer) wrap(line int, tag, content string) {
	if content != "" {
		p.print(line, "<%s>%s</%[1]s>", tag, content)
	}
}

func (p *printer) event(s *symbol) {
	if s.kind != event {
		return
	}
	p.print(s.line, `<event%s useValuesFromTriggerTime="%t"><trigger initialValue="%t" persistent="%t">%s</trigger>`,
		s.head(), s.options["useValuesFromTriggerTime"], s.options["initialValue"], s.options["persistent"], s.start.math())
	p.wrap(s.line, "delay", s.delay.math())
	p.wrap(s.line, "priority", s.priority.math())
	var assignments strings.Builder
	for _, a := range s.assignments {
		fmt.Fprintf(&assignments, `<eventAssignment variable="%s">%s</eventAssignment>`, a.target, a.value.math())
	}
	p.wrap(s.line, "listOfEventAssignments", assignments.String())
	p.print(s.line, "</event>")
}
