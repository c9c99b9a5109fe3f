// Package algebraic finds all real solutions of polynomial equations over Q that
// have finitely many complex ones.
//
// One variable needs only real root isolation. For more, a Gröbner basis modulo
// one prime gives the dimension and shows which side conditions remove solutions.
// Its trace is replayed modulo further primes, and lifts a rational univariate
// representation (Rouillier, "Solving zero-dimensional systems through the
// rational univariate representation"): the solutions are x = g(t)/w(t) at the
// roots t of one polynomial. Each real one is then proved, by Krawczyk's test or
// by substituting the representation exactly.
package algebraic

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Problem asks for the points at which all of Zero vanish and none of NonZero.
type Problem struct {
	Variables int
	Zero      []poly.Poly
	NonZero   []poly.Poly
	// Positive marks the variables that must be above 0. It may be short.
	Positive []bool
	// Work bounds Solve, and each later call on a root, in units of about 3 ns.
	// Zero is no bound.
	Work int64
}

// A Result describes the solutions.
type Result struct {
	// Dimension is that of the complex solutions at which no NonZero and no
	// Positive variable vanishes, and -1 if there are none.
	Dimension int
	// Roots, if Dimension is 0, are the distinct real solutions. Each is proved
	// to be one. The roots of a result are not safe for concurrent use.
	Roots []*Root
	// Proved says that no unlucky prime can have hidden a solution, or changed
	// the dimension.
	Proved bool
	// Degree is the number of distinct complex solutions, if Dimension is 0.
	Degree int
	// Work is what was spent.
	Work int64
}

// errUnlucky says that the prime that was learned from behaves unlike others.
var errUnlucky = limit.TooLarge("the images modulo primes do not agree")

// attempts bounds the primes that are learned from.
const attempts = 3

// Solve solves a problem. Its error is that of ctx, or matches limit.ErrTooLarge
// once Work is spent or is seen not to suffice. The result then has only Work.
func Solve(ctx context.Context, problem Problem) (*Result, error) {
	meter := limit.NewMeter(ctx, problem.Work)
	result, err := solve(meter, problem)
	if err != nil {
		result = &Result{}
	}
	result.Work = meter.Spent
	return result, err
}

func solve(meter *limit.Meter, problem Problem) (*Result, error) {
	s, err := newSystem(meter, problem)
	switch {
	case err != nil:
		return nil, err
	case s.contradictory():
		return &Result{Dimension: -1, Proved: true}, nil
	case len(s.equations) == 0 && s.variables > 0:
		return &Result{Dimension: s.variables, Proved: true}, nil
	case s.variables <= 1:
		return s.solveUnivariate(meter)
	}
	primes := newPrimeSource(s)
	for range attempts {
		result, err := s.solveModular(meter, primes)
		if !errors.Is(err, errUnlucky) {
			return result, err
		}
	}
	return nil, errUnlucky
}

// solveModular learns from the next prime.
func (s *system) solveModular(meter *limit.Meter, primes *primeSource) (*Result, error) {
	first, err := s.saturate(meter, primes.next(), primes.random)
	if err != nil {
		return nil, err
	}
	switch {
	case first.dimension > 0:
		return &Result{Dimension: first.dimension}, nil
	case first.dimension < 0:
		proved, err := first.confirmEmpty(meter)
		return &Result{Dimension: -1, Proved: proved}, err
	}
	lifter, err := newLifter(meter, first)
	if err != nil {
		return nil, err
	}
	eliminant, err := lifter.eliminant()
	if err != nil {
		return nil, err
	}
	parameters, err := upoly.RealRoots(meter, eliminant, s.isPositive(first.points.form))
	if err != nil {
		return nil, err
	}
	result := &Result{Degree: len(eliminant) - 1}
	if len(parameters) == 0 && !lifter.worthProving() {
		return result, nil
	}
	solutions, err := lifter.representation(eliminant)
	if err != nil {
		return nil, err
	}
	if result.Proved, err = lifter.proveComplete(solutions); err != nil {
		return nil, err
	}
	result.Roots, err = solutions.roots(meter, parameters)
	return result, err
}

// isPositive reports whether a linear form is above 0 at every solution.
func (s *system) isPositive(form linearForm) bool {
	return !slices.ContainsFunc(form, func(t linearTerm) bool { return !s.positive[t.variable] })
}
