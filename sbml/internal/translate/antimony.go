package translate

import (
	"cmp"
	"fmt"
	"slices"
)

var antimonyConstants = map[string]string{
	"time": csymbol("time"), "avogadro": csymbol("avogadro"), "pi": "<pi/>", "exponentiale": "<exponentiale/>",
	"true": "<true/>", "false": "<false/>", "True": "<true/>", "False": "<false/>", "TRUE": "<true/>", "FALSE": "<false/>",
	"inf": "<infinity/>", "INF": "<infinity/>", "infinity": "<infinity/>", "nan": "<notanumber/>", "NaN": "<notanumber/>", "notanumber": "<notanumber/>",
}

// An antimony is the state of reading a file in the language of Smith et al.,
// "Antimony: a modular model definition language".
type antimony struct {
	formulaReader
	model    *draft // that statements go to
	bare     *draft // what stands outside every model
	models   []*draft
	main     *draft // the one marked with *
	opened   int    // the line of the model that is being read
	defined  []function
	unnamed  map[kind]int
	warnings []string
}

// Antimony translates a file that has no submodels. Errors give the file, the line and the cause.
func Antimony(file, text string) (Result, error) {
	if len(text) > maxTextSize {
		return Result{}, fmt.Errorf("%s: the file is larger than the limit of %d MB for Antimony", file, maxTextSize>>20)
	}
	tokens, problem := tokenise(text, 1)
	if problem != nil {
		return Result{}, problem.in(file)
	}
	a := &antimony{bare: newDraft(""), unnamed: map[kind]int{}}
	a.formulaReader = formulaReader{cursor: &cursor{tokens: tokens, line: 1}, constants: antimonyConstants, functions: map[string]bool{}, hasUnits: true}
	a.model = a.bare
	for a.peek().kind != endToken {
		if !a.take(";", "\n") {
			a.statement()
		}
	}
	if a.model != a.bare && a.fault == nil {
		a.fault = &fault{a.opened, "the model " + a.model.id + " has no end"}
	}
	if a.fault != nil {
		return Result{}, a.fault.in(file)
	}
	model := a.choose()
	if !model.hasDynamics() {
		return Result{}, fmt.Errorf("%s: there is no reaction such as A -> B; k*A and no rule such as x' = -k*x", file)
	}
	a.placeSpecies(model)
	result := model.toSBML(a.defined)
	result.Warnings = a.warnings
	return result, nil
}

func (a *antimony) warn(line int, format string, args ...any) {
	const mostWarnings = 20
	if len(a.warnings) < mostWarnings {
		a.warnings = append(a.warnings, fmt.Sprintf("line %d: ", line)+fmt.Sprintf(format, args...))
	}
}

func (d *draft) hasDynamics() bool {
	return len(d.algebraic) > 0 || slices.ContainsFunc(d.symbols, func(s *symbol) bool { return s.kind != parameter || s.rule.given() })
}

// choose returns the model that is marked, or else the last, and warns of what that leaves out.
func (a *antimony) choose() *draft {
	chosen := a.bare
	if len(a.models) > 0 {
		chosen = cmp.Or(a.main, a.models[len(a.models)-1])
		if i := slices.IndexFunc(a.bare.symbols, func(s *symbol) bool { return s.kind != parameter || s.start.given() || s.rule.given() }); i >= 0 {
			a.warn(a.bare.symbols[i].line, "%s stands outside the model %s, and is not part of it; move it before the model's end", a.bare.symbols[i].id, chosen.id)
		}
	}
	if len(a.models) > 1 && a.main == nil {
		a.warn(a.opened, "of the file's %d models the last, %s, is read; mark another with *, as in model *%s", len(a.models), chosen.id, a.models[0].id)
	}
	for _, unit := range a.units {
		if s := chosen.byID[unit.text]; s != nil && (s.kind != parameter || s.start.given() || s.rule.given()) {
			a.warn(unit.line, "%s after a number is read as its unit; write * for a product", unit.text)
		}
	}
	return chosen
}

// placeSpecies puts a species that names no compartment in that of its last reaction which does.
func (a *antimony) placeSpecies(d *draft) {
	for _, r := range slices.Backward(d.symbols) {
		for _, p := range slices.Concat(r.reactants, r.products) {
			d.byID[p.species].home = cmp.Or(d.byID[p.species].home, r.home)
		}
	}
}

// rest returns the tokens up to the end of the statement.
func (a *antimony) rest() []token {
	for i, t := range a.tokens {
		if t.is(";") || t.is("\n") && (i == 0 || !a.tokens[i-1].is(",")) {
			return a.tokens[:i]
		}
	}
	return a.tokens
}

func has(tokens []token, texts ...string) bool {
	return slices.ContainsFunc(tokens, func(t token) bool { return t.is(texts...) })
}

func (a *antimony) skipStatement() {
	for range a.rest() {
		a.next()
	}
}

func (a *antimony) endStatement() {
	if t := a.peek(); t.kind != endToken && !t.is("end") && !a.take(";", "\n") {
		if t.is(".") {
			a.refuseSubmodel()
		}
		a.unexpected("the end of the statement")
	}
}

func (a *antimony) refuseSubmodel() {
	a.fail("submodels and imports are not read; have Antimony flatten the model or save it as SBML, and give moiety that file")
}

func (a *antimony) statement() {
	first, second := a.peek(), a.ahead(1)
	switch {
	case first.is("end"):
		if a.next(); a.model == a.bare {
			a.fail("this end closes no model")
		}
		a.model = a.bare
		return
	case first.is("function") && second.kind == nameToken:
		a.function()
		return
	case first.is("model", "module") && (second.is("*") || second.kind == nameToken && a.ahead(2).kind != quotedToken && !a.ahead(2).is(".")):
		a.openModel()
		return
	case first.is("import", "delete") && !second.is("=", ":="):
		a.refuseSubmodel()
	case first.is("unit", "constraint", "maximize", "minimize") && !second.is("=", ":="):
		a.skipStatement()
	case second.is("is") && a.ahead(2).kind == quotedToken:
		a.displayName()
	case second.is("created", "modified") && a.ahead(2).is("."),
		slices.ContainsFunc(a.rest(), func(t token) bool { return t.kind == quotedToken }): // an annotation
		a.skipStatement()
	case first.is(declarationWords...) && (second.kind == nameToken || second.is("$")):
		a.declarations()
	default:
		a.labelled()
	}
	a.endStatement()
}

func (a *antimony) openModel() {
	if a.next(); a.model != a.bare {
		a.fail("the model %s has no end before this one", a.model.id)
	}
	isMain := a.take("*")
	id := a.name()
	for a.peek().joined && !a.peek().is("(", ";", "\n") { // Antimony writes a title with - as it is
		id += a.next().text
	}
	a.model, a.opened = newDraft(id), a.line
	a.models = append(a.models, a.model)
	if isMain {
		a.main = a.model
	}
	a.arguments()
}

// arguments reads names in brackets, if there are any.
func (a *antimony) arguments() (names []string) {
	if !a.take("(") {
		return nil
	}
	for more := !a.peek().is(")"); more; more = a.take(",") {
		a.take("$")
		names = append(names, a.name())
	}
	a.expect(")")
	return names
}

func (a *antimony) function() {
	a.next()
	f := function{id: a.name()}
	f.arguments = a.arguments()
	a.take(";")
	f.body = a.formula()
	for a.take(";", "\n") {
	}
	a.expect("end")
	for _, id := range f.body.names {
		if !slices.Contains(f.arguments, id) {
			a.model.symbol(id, f.body.line)
		}
	}
	a.defined, a.functions[f.id] = append(a.defined, f), true
}

func (a *antimony) displayName() {
	id := a.name()
	a.next()
	label := a.next().text
	if i := slices.IndexFunc(a.models, func(d *draft) bool { return d.id == id }); i >= 0 && a.model.byID[id] == nil {
		a.models[i].label = label
	} else if id == "model" {
		a.model.label = label
	} else {
		a.model.labels[id] = label // units and functions have display names too
	}
}
