package identify

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A polynomial in functions with several values has just one if its normal form is
// a number. Those for which that holds at every sample, with the same coefficients,
// are found by linear algebra: so β and δ give way to β + δ and β·δ.

const (
	// Each limit is for one basis, in the work of F4: about a twentieth of a second, and a few seconds.
	quickBasisWork    = 2_000_000
	thoroughBasisWork = 256 * quickBasisWork
	// Beyond the first basis, the work for all further samples is as much again.
	maxSamples            = 60
	maxSymmetricMonomials = 200
	maxSymmetricDegree    = 4
)

// Refine marks the functions that have one value, and puts such functions in the
// place of others where it can. It builds on g. If that has no open quantity, it
// computes further bases. If ctx ends, it keeps what it has.
func (f *Functions) Refine(ctx context.Context, g *Global) error {
	l := f.local
	f.global = g
	known := l.problem.newDeduction()
	known.learnAll(indices.Map(g.Unique, l.problem.formulaOf), slices.Repeat([]bool{true}, len(g.Unique)))
	var symmetric []*expr.Expr
	var err error
	if open := slices.DeleteFunc(slices.Clone(f.formulas), known.isUnique); len(open) > 0 && len(g.Open) == 0 {
		symmetric, err = f.searchUnique(ctx, open, known)
	}
	s := f.uniqueSpan(known, symmetric)
	unique := len(s.formulas)
	s.offer(slices.Clone(f.formulas))
	if f.adopt(s, unique); errors.Is(err, limit.ErrTooLarge) || errors.Is(err, errInputInFunction) || errors.Is(err, errUnluckyRelation) {
		return nil
	}
	return err
}

func (f *Functions) uniqueSpan(known *deduction, more []*expr.Expr) *span {
	s := f.local.newSpan()
	s.offer(append(slices.DeleteFunc(slices.Clone(f.formulas), func(e *expr.Expr) bool { return !known.isUnique(e) }), more...))
	return s
}

// basisAt computes a basis at a sample, unless all targets turn out to be unique before.
func (f *Functions) basisAt(ctx context.Context, sample int, targets []*expr.Expr, known *deduction, work int64) (*search, error) {
	s := &search{bytes: maxBytes, suffices: func(unique []bool) bool { return !slices.Contains(unique, false) }}
	c, err := f.consequencesAt(ctx, sample, known, work)
	if err != nil {
		return s, err
	}
	if s.system, err = f.local.truncated(ctx, sample, 1, targets, known, c); err != nil {
		return s, err
	}
	// The orderings take turns with growing shares, so that every run gives the same result.
	for s.work = min(work, quickBasisWork); ; s.work *= 4 {
		for range f.orderings {
			if err = s.run(ctx, f.orderings[:1]); !errors.Is(err, limit.ErrTooLarge) {
				return s, err
			}
			f.orderings = append(f.orderings[1:], f.orderings[0])
		}
		if s.work >= work {
			return s, err
		}
	}
}

// consequencesAt returns the consequences at a sample, if the first had some and they are worth the work.
func (f *Functions) consequencesAt(ctx context.Context, sample int, known *deduction, work int64) (*consequences, error) {
	e := f.global.elimination
	if e == nil || sample == 0 {
		return f.global.consequences, nil
	} else if int64(sample)*e.cost() > work {
		return nil, nil
	}
	c, err := f.local.consequencesOf(ctx, e, sample)
	if c == nil {
		return nil, err
	}
	return c, c.solve(ctx, f.local, known, &search{bytes: maxBytes, work: work})
}

// searchUnique teaches known which of the open functions are unique, and returns
// polynomials in the others that are.
func (f *Functions) searchUnique(ctx context.Context, open []*expr.Expr, known *deduction) ([]*expr.Expr, error) {
	work := int64(quickBasisWork)
	if f.thorough {
		work = thoroughBasisWork
	} else if f.local.cost > quickBasisWork {
		return nil, nil
	}
	s, err := f.basisAt(ctx, 0, open, known, work)
	if s.unique != nil {
		known.learnAll(open, s.unique)
	}
	// Those with one value may be coefficients.
	var several, all []int
	for i, e := range open {
		if !known.isUnique(e) {
			several = append(several, i)
		}
		if !known.isUnique(e) || len(known.open(e)) > 0 {
			all = append(all, i)
		}
	}
	if err != nil || len(several) == 0 || s.basis == nil {
		return nil, err
	}
	cost := int64(len(s.system.Monomials)) * 20
	for _, round := range s.basis.Stats.Rounds {
		cost += int64(round.Entries)
	}
	if err := s.withDefinitions(ctx); err != nil {
		return nil, err
	}
	bases := []*search{s}
	basis := func(sample int) (*search, error) {
		if sample == len(bases) {
			if sample > maxSamples || int64(sample)*cost > work {
				return nil, ErrTooLarge
			}
			s, err := f.basisAt(ctx, sample, open, known, work)
			if err != nil {
				return nil, err
			} else if s.basis == nil {
				return nil, ErrTooLarge
			}
			if err := s.withDefinitions(ctx); err != nil {
				return nil, err
			}
			bases = append(bases, s)
		}
		return bases[sample], nil
	}
	var found []*expr.Expr
	for degree := 1; degree <= maxSymmetricDegree; degree++ {
		monomials := slices.DeleteFunc(monomialsUpTo(all, degree, false, maxSymmetricMonomials), func(m poly.Monomial) bool {
			return !slices.ContainsFunc(m, func(p poly.Power) bool { return slices.Contains(several, int(p.Var)) })
		})
		if degree == 1 || len(monomials) == 0 || len(monomials) > maxSamples {
			monomials = monomialsUpTo(several, degree, false, maxSymmetricMonomials)
		}
		solutions, err := constantCombinations(ctx, monomials, basis)
		if err != nil {
			return found, err
		}
		for _, solution := range solutions {
			found = append(found, sumOf(solution, monomials, open))
		}
		if len(f.uniqueSpan(known, found).formulas) == len(f.formulas) {
			break
		}
	}
	return found, nil
}

// constantCombinations returns the combinations of monomials in the targets that
// reduce to numbers at all samples, once a further sample rules out no more.
func constantCombinations(ctx context.Context, monomials []poly.Monomial, basis func(sample int) (*search, error)) ([]sparse.Vector[rat.Rat], error) {
	s, err := basis(0)
	if err != nil || len(monomials) == 0 {
		return nil, err
	}
	equations := sparse.NewEchelon(s.system.prime)
	for sample, known := 0, -1; known < equations.Rank(); sample++ {
		if s, err = basis(sample); err != nil {
			return nil, err
		}
		var deviations f4.System
		for _, m := range monomials {
			pack(&deviations, s.system.deviation(m))
		}
		forms, err := f4.NormalForms(ctx, s.ring, s.basis.System, deviations)
		if err != nil {
			return nil, err
		}
		rows := make([]sparse.Vector[uint64], len(forms.Monomials))
		for column, form := range forms.Polys {
			for k, term := range form.Terms {
				rows[term] = append(rows[term], sparse.Entry[uint64]{Index: column, Value: uint64(form.Coeffs[k])})
			}
		}
		known = equations.Rank()
		for _, row := range rows {
			equations.Add(row)
		}
	}
	return rationalKernel(ctx, s.system.prime, equations, len(monomials))
}
