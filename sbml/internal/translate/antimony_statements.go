package translate

import (
	"slices"
	"strconv"
)

var declarationWords = []string{"const", "var", "substanceOnly", "species", "compartment", "formula", "reaction"}

// value reads a formula, and declares its names.
func (a *antimony) value() formula {
	f := a.formula()
	for _, id := range f.names {
		a.model.symbol(id, f.line)
	}
	return f
}

// as makes s of a kind, unless it has another.
func (a *antimony) as(s *symbol, k kind) *symbol {
	if s.kind != parameter && s.kind != k {
		a.fail("%s cannot be a %v: it is a %v already", s.id, k, s.kind)
	}
	s.kind = k
	return s
}

// subject reads [$]NAME [in COMPARTMENT].
func (a *antimony) subject() *symbol {
	boundary := a.take("$")
	if antimonyConstants[a.peek().text] != "" {
		a.fail("%s is a word of Antimony, and cannot be a name", a.peek())
	}
	s := a.model.symbol(a.name(), a.line)
	if boundary {
		a.as(s, species).constant = true
	}
	a.housing(s)
	return s
}

func (a *antimony) housing(s *symbol) {
	if a.take("in") {
		s.home = a.as(a.model.symbol(a.name(), a.line), compartment).id
	}
}

func (a *antimony) declarations() {
	var words []string
	for a.peek().is(declarationWords...) {
		words = append(words, a.next().text)
	}
	for more := true; more; more = a.take(",") {
		a.take("\n")
		s := a.subject()
		for _, word := range words {
			switch word {
			case "const", "var":
				s.constant, s.variable = word == "const", word == "var"
			case "substanceOnly", "species":
				a.as(s, species).amount = s.amount || word == "substanceOnly"
			case "compartment":
				a.as(s, compartment)
			case "reaction":
				a.as(s, reaction)
			}
		}
		a.definition(s)
	}
}

// definition reads what may follow a name: a value, a rule, a unit or a compartment.
func (a *antimony) definition(s *symbol) (found bool) {
	isRate := a.take("'")
	switch isRule := isRate || a.peek().is(":="); {
	case a.take("has"):
		for t := a.peek(); t.kind != endToken && !t.is(",", ";", "\n"); t = a.peek() {
			a.next()
		}
		return true
	case !a.take("=", ":="):
		if isRate {
			a.unexpected(`"="`)
		}
		return false
	case isRule:
		a.replace(s, &s.rule)
		s.isRate = isRate
	default:
		a.replace(s, &s.start)
	}
	a.housing(s)
	return true
}

func (a *antimony) replace(s *symbol, place *formula) {
	f := formula{}
	if len(a.rest()) > 0 {
		f = a.value()
	}
	if place.given() && f.mathML != place.mathML {
		a.warn(a.line, "%s is given again, which replaces line %d everywhere; remove one of the two", s.id, place.line)
	}
	*place = f
}

// labelled reads a statement that may start with NAME:, as reactions and events do.
func (a *antimony) labelled() {
	var label string
	line, home := a.peek().line, new(symbol)
	if a.ahead(1).is(":") || a.ahead(1).is("in") && a.ahead(3).is(":") {
		label = a.name()
		a.housing(home)
		a.next()
	}
	switch rest := a.rest(); {
	case a.peek().is("at"):
		a.event(a.component(label, event, line))
	case has(rest, "->", "=>"):
		r := a.component(label, reaction, line)
		r.home = home.home
		a.reaction(r)
	case a.peek().is("0") && a.ahead(1).is("="):
		a.next()
		a.next()
		a.model.algebraic = append(a.model.algebraic, a.value())
	case a.ahead(1).is("."):
		a.property()
	case a.ahead(1).is("(") && a.peek().kind == nameToken && !has(rest, "="), has(rest, "is"):
		a.refuseSubmodel()
	case !has(rest, "=", ":=") && isInteraction(rest):
		a.as(a.subject(), species)
		a.skipStatement()
	case !has(rest, "=", ":=") && has(rest, "<", ">", "<=", ">="): // a constraint, which changes no equation
		a.skipStatement()
	case len(rest) > 2 && (rest[0].is("-") || rest[1].is("-") && rest[2].is("-")):
		a.fail("DNA strands are not read; save the model as SBML with Antimony")
	default:
		s := a.subject()
		if !a.definition(s) && s.home == "" && !s.constant {
			a.unexpected("= or :=, or a reaction such as A -> B; k*A")
		}
	}
}

// isInteraction reports whether a statement says only that a species acts on a reaction, as in I -| J0.
func isInteraction(tokens []token) bool {
	n := len(tokens)
	return n >= 4 && tokens[n-3].is("-") && tokens[n-2].is("|", "o", "(") && tokens[n-2].joined && tokens[n-1].kind == nameToken
}

func (a *antimony) component(label string, k kind, line int) *symbol {
	if label == "" {
		label = a.model.untaken(map[kind]string{reaction: "_J", event: "_E"}[k] + strconv.Itoa(a.unnamed[k]))
		a.unnamed[k]++
	}
	s := a.as(a.model.symbol(label, line), k)
	if s.defined {
		a.fail("the %v %s is already given on line %d", k, s.id, s.line)
	}
	s.line, s.defined = line, true
	return s
}

var unusedProperties = []string{
	"sboTerm", "coefficientOfVariation", "kurtosis", "mean", "median", "mode", "sampleSize", "skewness", "standardDeviation", "stdev",
	"standardError", "variance", "confidenceInterval", "credibleInterval", "interquartileRange", "range", "distribution", "externalParameter",
}

// property reads NAME.PROPERTY = VALUE. Any other name with a point is one within a submodel.
func (a *antimony) property() {
	switch owner, key := a.peek().text, a.ahead(2).text; {
	case slices.Contains(unusedProperties, key):
		a.skipStatement()
	case key != "conversionFactor":
		a.refuseSubmodel()
	default:
		a.tokens = a.tokens[3:]
		a.expect("=")
		factor := a.model.symbol(a.name(), a.line).id
		if owner == "model" || owner == a.model.id {
			a.model.factor = factor
		} else {
			a.as(a.model.symbol(owner, a.line), species).factor = factor
		}
	}
}

func (a *antimony) reaction(r *symbol) {
	r.reactants = a.side(r)
	if !a.peek().is("->", "=>") {
		a.endOfSide("-> or =>")
	}
	r.reversible = a.next().is("->")
	r.products = a.side(r)
	if t := a.peek(); t.kind != endToken && !t.is(";", "\n", "in", "end") {
		a.endOfSide("; and the rate")
	}
	a.housing(r)
	if !a.peek().is(";") {
		return
	}
	semicolon := a.tokens
	a.next()
	if rest := a.rest(); len(rest) == 0 || rest[0].is("end") || has(rest, "=", ":=", ":", "->", "=>") {
		a.tokens = semicolon // no rate follows
		return
	}
	r.start = a.value()
	a.housing(r)
}

func (a *antimony) endOfSide(wanted string) {
	if a.peek().is(".") {
		a.refuseSubmodel()
	}
	a.unexpected(wanted)
}

func (a *antimony) side(r *symbol) (side []participant) {
	t := a.peek()
	if t.is("0") && a.ahead(1).kind != nameToken && !a.ahead(1).is("$") || t.is("∅", "Ø", "ø") {
		a.next()
		return nil
	}
	for more := t.kind == nameToken && !t.is("end", "in") || t.kind == numberToken || t.is("$", "-"); more; more = a.take("+") {
		p, sign := participant{count: "1"}, ""
		if a.take("-") {
			sign = "-"
		}
		switch first, second := a.peek(), a.ahead(1); {
		case first.kind == numberToken:
			p.count = sign + a.next().text
			if second.joined && len(second.text) > 1 && second.kind == nameToken && !isDigit(second.text[1]) {
				a.warn(first.line, "%s%s is read as %[1]s molecules of %[2]s; a name starts with a letter, and a count is followed by a space", first.text, second.text)
			}
			a.take("*")
		case sign != "":
			a.unexpected("a number")
		case first.kind == nameToken && (second.is("$") || second.kind == nameToken && !second.is("in", "end")):
			p.count, p.countID = "", a.namedCount(r)
		case first.is("+", "->", "=>", ";") && len(side) > 0:
			a.fail("%[1]s+ cannot be a name, since a name has no sign; write %[1]s or %[1]s_plus", side[len(side)-1].species)
		}
		boundary := a.take("$")
		s := a.as(a.model.symbol(a.name(), a.line), species)
		s.constant, p.species = s.constant || boundary, s.id
		side = append(side, p)
	}
	return side
}

// namedCount reads a stoichiometry that is a name, and returns the id of a reference whose rule is that name.
func (a *antimony) namedCount(r *symbol) string {
	id := a.model.symbol(a.name(), a.line).id
	reference := a.model.symbol(a.model.untaken(r.id+"_count"+strconv.Itoa(len(a.model.symbols))), a.line)
	reference.isCount, reference.rule = true, formula{mathML: name(id), line: a.line}
	return reference.id
}

// event reads at [DELAY after] TRIGGER [, OPTION = VALUE]...: NAME = VALUE, ...
func (a *antimony) event(e *symbol) {
	a.next()
	e.options = map[string]bool{"initialValue": true, "persistent": true, "useValuesFromTriggerTime": true}
	e.start = a.value()
	if a.take("after") {
		e.delay, e.start = e.start, a.value()
	}
	for a.take(",") {
		option := a.name()
		a.expect("=")
		key := map[string]string{"t0": "initialValue", "persistent": "persistent", "fromTrigger": "useValuesFromTriggerTime"}[option]
		switch value := a.value(); {
		case option == "priority":
			e.priority = value
		case key != "" && (value.mathML == "<true/>" || value.mathML == "<false/>"):
			e.options[key] = value.mathML == "<true/>"
		default:
			a.fail("an event takes priority, or t0, persistent or fromTrigger as true or false, not this %.40s", option)
		}
	}
	a.expect(":")
	for more := len(a.rest()) > 0; more; more = a.take(",", ":") {
		a.take("\n")
		target := a.subject()
		a.expect("=")
		target.switched = true
		e.assignments = append(e.assignments, assignment{target.id, a.value()})
	}
}
