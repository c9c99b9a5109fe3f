package pde

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An orientation is a system read as rules, and what could not be.
type orientation struct {
	rules    []rule
	implicit []poly.Poly // each is zero
}

// mostEquationTerms lies far above any real equation. Each term is multiplied by all of the ansatz.
const mostEquationTerms = 20_000

// orient takes the left-hand sides that are derivatives for leaders. It solves
// each other equation for a derivative if a ranking allows that.
func (j *jet) orient() (o orientation, err error) {
	var unsolved []rule
	for _, e := range j.Equations {
		leader, isRule := j.derivative(e.Left.Name())
		isRule = isRule && e.Left.Kind() == expr.KindSymbol && !slices.Contains(j.Constants, e.Left.Name())
		value := e.Right
		if !isRule {
			value = expr.Sub(e.Left, e.Right)
		}
		p, err := j.polynomial(value)
		switch {
		case err != nil:
			return o, atLine(e.Line, err)
		case p.Len() > mostEquationTerms:
			return o, atLine(e.Line, limit.TooLarge(fmt.Sprintf("this equation is too large: multiplied out it has over %d terms", mostEquationTerms)))
		case isRule:
			o.rules = append(o.rules, rule{leader, p, e.Line})
		case len(j.derivativesIn(p)) == 0:
			return o, atLine(e.Line, errors.New("this equation has no dependent variable in it"))
		default:
			unsolved = append(unsolved, rule{value: p, line: e.Line})
		}
	}
	if circle := j.circle(o.rules, false); circle != nil {
		return o, j.circleError(circle)
	}
	for _, e := range unsolved {
		choices := j.solutions(e.value, e.line, o.rules)
		at := slices.IndexFunc(choices, func(r rule) bool { return j.circle(append(slices.Clip(o.rules), r), false) == nil })
		if at < 0 {
			o.implicit = append(o.implicit, e.value)
		} else {
			o.rules = append(o.rules, choices[at])
		}
	}
	return o, j.err
}

func (j *jet) derivativesIn(p poly.Poly) []derivative {
	var found []derivative
	for _, v := range p.Vars() {
		if d, ok := j.derivatives[v]; ok {
			found = append(found, d)
		}
	}
	return found
}

// solutions solves p = 0 for each derivative that it has linearly, with a
// constant coefficient. Those come first that are most differentiated in time,
// then those of functions that the given rules leave free, then the highest.
func (j *jet) solutions(p poly.Poly, line int, given []rule) []rule {
	var found []rule
	for _, d := range j.derivativesIn(p) {
		if p.DegreeIn(j.variable(d)) != 1 {
			continue
		}
		c := p.Coefficients(j.variable(d))
		if !slices.ContainsFunc(c[1].Vars(), func(v int) bool { return !j.isConstant(v) }) && !j.isZero(c[1]) {
			found = append(found, rule{d, c[0].Neg().Mul(j.invert(c[1])), line})
		}
	}
	taken := func(d derivative) (n int) {
		for _, r := range given {
			if r.leader.function == d.function {
				n++
			}
		}
		return n
	}
	time := j.timeAxis()
	slices.SortStableFunc(found, func(a, b rule) int {
		return cmp.Or(cmp.Compare(b.leader.orders[time], a.leader.orders[time]), taken(a.leader)-taken(b.leader), b.leader.order()-a.leader.order())
	})
	return found
}

// A demand on a ranking is that a rule's leader be above a derivative in its value.
type demand struct {
	rule  rule
	below derivative
}

// circle returns demands that no ranking meets together, or nil if one meets all.
//
// A ranking is sought as weights, by a linear program: a derivative weighs what
// its function does plus a positive weight for each differentiation. Every
// Riquier ranking agrees with such weights on finitely many derivatives. If
// byOrder is set, every differentiation weighs 1 and ties are allowed; broken by
// any ranking, they give one that is weakly orderly.
func (j *jet) circle(rules []rule, byOrder bool) []demand {
	axes := len(j.Independent)
	problem := lp.Problem{Variables: axes + len(j.Dependent)}
	margin, axisRelation := rat.Int(1), lp.AtLeast
	if byOrder {
		margin, axisRelation = rat.Int(0), lp.Equal
	}
	var demands []demand
	for _, r := range rules {
		for _, d := range j.derivativesIn(r.value) {
			row := []lp.Entry{{Index: axes + r.leader.function, Value: rat.Int(1)}, {Index: axes + d.function, Value: rat.Int(-1)}}
			for axis := range axes {
				row = append(row, lp.Entry{Index: axis, Value: rat.Int(int64(r.leader.orders[axis]) - int64(d.orders[axis]))})
			}
			demands = append(demands, demand{r, d})
			problem.Constraints = append(problem.Constraints, lp.Constraint{Row: sparse.Collect(row), Relation: lp.AtLeast, Bound: margin})
		}
	}
	for axis := range axes {
		problem.Constraints = append(problem.Constraints, lp.Constraint{Row: lp.Vector{{Index: axis, Value: rat.Int(1)}}, Relation: axisRelation, Bound: rat.Int(1)})
	}
	solution, err := lp.Solve(j.ctx, problem)
	if j.fail(err); err != nil || solution.Feasible {
		return nil
	}
	var circle []demand
	for i, d := range demands {
		if !solution.Farkas[i].IsZero() {
			circle = append(circle, d)
		}
	}
	return circle
}

func (j *jet) circleError(circle []demand) error {
	parts := make([]string, len(circle))
	for i, d := range circle {
		parts[i] = fmt.Sprintf("%s above %s (line %d)", j.name(d.rule.leader), j.name(d.below), d.rule.line)
	}
	return atLine(circle[0].rule.line, fmt.Errorf("the rules rewrite in a circle: no ranking puts %s; "+
		`solve for another derivative, or write "... = 0" to have one chosen`, strings.Join(parts, " and ")))
}

// mostOrientations bounds the search for leaders that suit Riquier's theorem on
// analytic solutions.
const mostOrientations = 2000

// analyticLeaders looks for a way to solve the rules, as they are or for other
// derivatives, that is passive under a weakly orderly Riquier ranking
// (Proposition 2). It returns nil if it finds none.
func (j *jet) analyticLeaders(rules []rule) []rule {
	choices := make([][]rule, len(rules))
	for i, r := range rules {
		others := j.solutions(poly.Var(j.variable(r.leader)).Sub(r.value), r.line, nil)
		choices[i] = append([]rule{r}, slices.DeleteFunc(others, func(o rule) bool { return o.leader == r.leader })...)
	}
	tried := 0
	var extend func(chosen []rule) []rule
	extend = func(chosen []rule) []rule {
		if tried++; tried > mostOrientations || j.failed() || j.circle(chosen, true) != nil {
			return nil
		}
		if len(chosen) == len(rules) {
			if j.circle(chosen, false) != nil || newRewriter(j, chosen).conflicts() != nil {
				return nil
			}
			return chosen
		}
		for _, r := range choices[len(chosen)] {
			if found := extend(append(slices.Clip(chosen), r)); found != nil {
				return found
			}
		}
		return nil
	}
	return extend(nil)
}
