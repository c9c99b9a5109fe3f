package epidemic

import (
	"errors"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/poly"
)

// maxSteps bounds the branches of a solver, which double with each logistic equation.
const maxSteps = 2000

// A solver finds solutions in closed form. It factors an equation, and solves
// each factor for an unknown that occurs linearly.
type solver struct {
	model     *model
	unknowns  []string // the best to solve for first
	solutions []state
	stuck     *expr.Expr // an equation at which some branch ended unsolved
	steps     int
}

func (s *solver) solve(equations []*expr.Expr, solved state) error {
	if s.steps++; s.steps > maxSteps {
		return limit.TooLarge("the disease-free states are too many to list")
	}
	var open []*expr.Expr
	var best []state
	for _, equation := range equations {
		equation = solved.at(equation)
		factors, holds, err := s.factors(equation)
		switch {
		case errors.Is(err, poly.ErrDivisionByZero) || err == nil && !holds && len(factors) == 0:
			return nil
		case err != nil:
			return err
		case holds:
			continue
		}
		open = append(open, equation)
		if best == nil {
			best = s.roots(factors)
		}
	}
	if len(open) == 0 {
		s.solutions = append(s.solutions, solved)
	} else if best == nil {
		s.stuck = open[0]
	}
	for _, root := range best {
		further := maps.Clone(root)
		for name, value := range solved {
			further[name] = root.at(value)
		}
		if err := s.solve(open, further); err != nil {
			return err
		}
	}
	return nil
}

// factors returns those of an equation that have an unknown. It holds outright if
// another is 0 at the model's values, as births less deaths may be.
func (s *solver) factors(equation *expr.Expr) (factors []poly.Poly, holds bool, err error) {
	m := s.model
	fraction, err := m.ring.Fraction(m.ctx, equation)
	if err != nil || fraction.IsZero() {
		return nil, err == nil, err
	}
	_, divisors, err := poly.Factor(m.ctx, fraction.Num)
	hasUnknown := expr.Mentions(func(name string) bool { return slices.Contains(s.unknowns, name) })
	for _, d := range divisors {
		if e := m.ring.Expr(d.Poly); hasUnknown(e) {
			factors = append(factors, d.Poly)
		} else if expr.Float(e, m.given) == 0 {
			return nil, true, err
		}
	}
	return factors, false, err
}

// roots solves each factor, or returns nil if one has no unknown that occurs linearly.
func (s *solver) roots(factors []poly.Poly) (roots []state) {
	for _, factor := range factors {
		root := s.root(factor, true)
		if root == nil {
			root = s.root(factor, false)
		}
		if root == nil {
			return nil
		}
		roots = append(roots, root)
	}
	return roots
}

// root can ask for a coefficient without unknowns, with which no solution is lost.
func (s *solver) root(factor poly.Poly, constantCoefficient bool) state {
	m := s.model
	for _, name := range s.unknowns {
		v, _ := m.ring.Index(name)
		if factor.DegreeIn(v) != 1 {
			continue
		}
		parts := factor.Coefficients(v)
		rest, coefficient := m.ring.Expr(parts[0]), m.ring.Expr(parts[1])
		varies := slices.ContainsFunc(expr.Symbols(coefficient), func(other string) bool { return slices.Contains(s.unknowns, other) })
		if slices.Contains(expr.Symbols(rest, coefficient), name) || varies && constantCoefficient || !varies && expr.Float(coefficient, m.given) == 0 {
			continue
		}
		return state{name: expr.Div(expr.Neg(rest), coefficient)}
	}
	return nil
}
