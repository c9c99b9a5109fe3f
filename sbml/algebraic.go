package sbml

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// mayBeSolvedFor reports whether an algebraic rule may determine e: nothing else does, and it is not constant.
func (m *importer) mayBeSolvedFor(e *entity) bool {
	switch {
	case e == nil, e.kind == reaction, e.replaced(), e.rateRule != nil, e.floats() && e.reacts:
		return false
	case e.kind == species || m.level == 1:
		return !isTrue(e.element, "constant")
	}
	return isFalse(e.element, "constant")
}

// solveAlgebraicRules solves each rule that is linear in the one quantity which
// it can determine. What the other rules may determine becomes an unknown function.
func (m *importer) solveAlgebraicRules() {
	if len(m.algebraic) == 0 {
		return
	}
	rules := make([]*expr.Expr, len(m.algebraic))
	for i, rule := range m.algebraic {
		rules[i] = m.formula(rule, nil)
	}
	solutions := scope{}
	var solved, unsolved []string
	for round, before := 0, 0; len(rules) != before && round < maxSolvingRounds; round++ {
		before = len(rules)
		rules = slices.DeleteFunc(rules, func(rule *expr.Expr) bool {
			e, value := m.solve(expr.Substitute(rule, solutions))
			if e != nil {
				e.solution, solutions[e.id], solved = value, value, append(solved, e.id)
			}
			return e != nil
		})
	}
	for _, e := range m.unknownsOf(rules...) {
		e.solution, unsolved = m.unknown("solved_"+e.id), append(unsolved, e.id)
	}
	// What was expanded so far has the solved quantities as symbols.
	for _, e := range m.entities {
		e.meaning = nil
	}
	m.noteAll(ode.Remark, "algebraic rules were solved for %s", solved)
	m.noteAll(ode.Omission, "algebraic rules may determine %s; each counts as an unknown function of time", unsolved)
	if len(rules) > 0 && len(unsolved) == 0 {
		m.note(ode.Omission, "an algebraic rule constrains the model but determines no quantity, and is left out: 0 = %s", rules[0].Brief(80))
	}
}

func (m *importer) unknownsOf(rules ...*expr.Expr) []*entity {
	var unknowns []*entity
	for _, name := range expr.Symbols(rules...) {
		if e := m.entities[name]; m.mayBeSolvedFor(e) {
			unknowns = append(unknowns, e)
		}
	}
	return unknowns
}

// solve returns the quantity that 0 = rule determines and its value, or nil.
func (m *importer) solve(rule *expr.Expr) (*entity, *expr.Expr) {
	unknowns := m.unknownsOf(rule)
	if len(unknowns) != 1 {
		return nil, nil
	}
	e := unknowns[0]
	mentions := expr.Mentions(func(name string) bool { return name == e.id })
	isLinear := expr.Memo(func(part *expr.Expr, recur func(*expr.Expr) bool) bool {
		involved := slices.DeleteFunc(slices.Clone(part.Args()), func(arg *expr.Expr) bool { return !mentions(arg) })
		fits := len(involved) == 0 || part.Kind() == expr.KindSum || part.Kind() == expr.KindProduct && len(involved) == 1
		return fits && !slices.ContainsFunc(involved, func(arg *expr.Expr) bool { return !recur(arg) })
	})
	if !isLinear(rule) {
		return nil, nil
	}
	slope, err := expr.Derivative(rule, e.id)
	if err != nil || slope.IsZero() {
		return nil, nil
	}
	return e, expr.Neg(expr.Div(expr.Substitute(rule, scope{e.id: expr.Int(0)}), slope))
}
