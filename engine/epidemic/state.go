package epidemic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A state gives variables formulas in the parameters and initial values.
type state map[string]*expr.Expr

func (s state) at(e *expr.Expr) *expr.Expr { return expr.Rewriter(formula.Fold)(expr.Substitute(e, s)) }

// diseaseFree returns a steady state without infected that has the totals of
// the initial state. Where that leaves a choice, as between S and R, the
// infected become susceptible again, and the rest keep their initial values.
// Of several it takes a stable one, with the most variables above 0.
func (m *model) diseaseFree() (state, error) {
	healthy := state{}
	for _, name := range m.infected {
		healthy[name] = expr.Int(0)
	}
	unknowns, equations, err := m.restingEquations(healthy)
	if err != nil {
		return nil, err
	}
	s := &solver{model: m, unknowns: m.susceptibleFirst(unknowns)}
	if err := s.solve(equations, healthy); err != nil {
		return nil, err
	}
	var best state
	var bestMerit []int
	ties := 0
	for _, solution := range s.solutions {
		candidate := m.withStarts(solution, unknowns)
		merit, admissible := m.merit(candidate, unknowns)
		switch order := slices.Compare(merit, bestMerit); {
		case admissible && order > 0:
			best, bestMerit, ties = candidate, merit, 0
		case admissible && order == 0 && slices.ContainsFunc(unknowns, func(name string) bool { return m.differ(best[name], candidate[name]) }):
			ties++
		}
	}
	switch {
	case s.stuck != nil && (best == nil || bestMerit[1] == 0):
		return nil, limit.NotApplicable("no formula was found for the disease-free state, which solves %s = 0", s.stuck.Brief(80))
	case best == nil:
		return nil, limit.NotApplicable("the model has no disease-free steady state at which the rates are defined and no variable is negative")
	case ties > 0 || s.stuck != nil:
		m.doubt("the model may have other disease-free states, each with an R0 of its own")
	}
	if bestMerit[0] == 0 && m.hasValues(m.system.RHS()...) {
		m.doubt("the disease-free state is unstable even without the infection")
	}
	return best, m.needNoInflow(best)
}

func (m *model) differ(a, b *expr.Expr) bool {
	x, y := expr.Float(a, m.values), expr.Float(b, m.values)
	return math.Abs(x-y) > 1e-9*math.Abs(x)
}

// hasValues reports whether the model gives a value to each parameter of the formulas.
func (m *model) hasValues(formulas ...*expr.Expr) bool {
	return !slices.ContainsFunc(expr.Symbols(formulas...), func(name string) bool {
		_, given := m.given[name]
		_, isVariable := m.index[name]
		return !given && !isVariable
	})
}

func (m *model) needNoInflow(s state) error {
	for _, name := range m.infected {
		inflow, err := m.ring.Fraction(m.ctx, s.at(m.rhs(name)))
		if err != nil {
			return err
		}
		if rate := m.formula(inflow); !inflow.IsZero() && expr.Float(rate, m.given) != 0 {
			return fmt.Errorf("%w: %s changes at the rate %s when no one is infected, so there is no disease-free state", ErrInfected, name, rate.Brief(80))
		}
	}
	return nil
}

// start is the symbol for an initial value while its variable is an unknown.
func start(name string) *expr.Expr { return expr.Sym(name + "(0)") }

// restingEquations returns the uninfected variables on which the infection
// depends or that share a moiety with those, their rates, and then the laws.
func (m *model) restingEquations(healthy state) (unknowns []string, equations []*expr.Expr, err error) {
	found, err := laws.Linear(m.ctx, m.system)
	if err != nil {
		return nil, nil, err
	}
	reached := slices.Clone(m.infected)
	reach := func(e *expr.Expr) {
		for _, name := range expr.Symbols(e) {
			if _, isVariable := m.index[name]; isVariable && !slices.Contains(reached, name) {
				reached = append(reached, name)
			}
		}
	}
	isReached := func(c laws.Coefficient) bool { return slices.Contains(reached, m.system.Variables[c.Variable].Name) }
	for next := 0; next < len(reached); next++ {
		reach(m.rhs(reached[next]))
		for _, law := range found {
			isPool := !slices.ContainsFunc(law.Coefficients, func(c laws.Coefficient) bool { return expr.Float(c.Value, m.values) < 0 })
			if isPool && slices.ContainsFunc(law.Coefficients, isReached) {
				reach(law.Expr)
			}
		}
	}
	unknowns, starts := reached[len(m.infected):], state{}
	for _, name := range reached {
		starts[name] = start(name)
		if rate := healthy.at(m.rhs(name)); !m.isInfected(name) {
			equations, err = append(equations, rate), cmp.Or(err, m.needAutonomous(rate))
		}
	}
	for _, law := range found {
		if !slices.ContainsFunc(law.Coefficients, func(c laws.Coefficient) bool { return !isReached(c) }) {
			equations = append(equations, expr.Sub(healthy.at(law.Expr), starts.at(law.Expr)))
		}
	}
	return unknowns, equations, err
}

// susceptibleFirst puts first the variables that a little infection lowers.
func (m *model) susceptibleFirst(names []string) []string {
	without, with := map[string]float64{}, map[string]float64{}
	for name, value := range m.values {
		if _, isVariable := m.index[name]; isVariable {
			value = max(value, 1)
		}
		if without[name], with[name] = value, value; m.isInfected(name) {
			without[name], with[name] = 0, 1e-3
		}
	}
	rank := func(name string) int {
		return cmp.Compare(expr.Float(m.rhs(name), with), expr.Float(m.rhs(name), without))
	}
	return slices.SortedStableFunc(slices.Values(names), func(a, b string) int { return rank(a) - rank(b) })
}

// withStarts gives the unknowns that are left their initial values. An initial
// value is written as its formula if that is 0 or has parameters, and otherwise as the variable's name.
func (m *model) withStarts(solution state, unknowns []string) state {
	starts := state{}
	for _, v := range m.system.Variables {
		value := expr.Sym(v.Name)
		if v.Initial != nil && (v.Initial.IsZero() || v.Initial.Kind() != expr.KindNumber) {
			value = v.Initial
		}
		starts[v.Name], starts[start(v.Name).Name()] = value, value
	}
	whole := state{}
	for _, name := range slices.Concat(m.infected, unknowns) {
		whole[name] = m.tidy(starts.at(cmp.Or(solution[name], expr.Sym(name))))
	}
	return whole
}

// merit is whether a state is stable without the infection, and how many of its variables are positive.
func (m *model) merit(s state, unknowns []string) (merit []int, admissible bool) {
	merit = []int{0, 0}
	for name := range s {
		if _, err := m.ring.Fraction(m.ctx, s.at(m.rhs(name))); errors.Is(err, poly.ErrDivisionByZero) {
			return nil, false
		}
	}
	jacobian := make([][]*expr.Expr, len(unknowns))
	for i, name := range unknowns {
		switch value := expr.Float(s[name], m.values); {
		case value > 0:
			merit[1]++
		case value < 0 && m.hasValues(s[name]):
			return nil, false
		case !m.hasValues(s[name]):
			merit[1]++
		}
		for _, by := range unknowns {
			slope, err := expr.Derivative(m.rhs(name), by)
			if err != nil {
				slope = expr.Int(0)
			}
			jacobian[i] = append(jacobian[i], s.at(slope))
		}
	}
	// Without the values, stability would be that of numbers that nobody chose.
	const tolerance = 1e-9
	if !slices.ContainsFunc(eigenvalues(jacobian, m.given), func(z complex128) bool { return real(z) > tolerance }) {
		merit[0] = 1
	}
	return merit, true
}
