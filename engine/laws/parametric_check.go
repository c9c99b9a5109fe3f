package laws

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/casewise"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A ParametricCheck says how far CheckParametric came.
type ParametricCheck struct {
	// Sampled counts the branches at a generic point of which the laws are a
	// basis, and no other branch holds. For the others no such point was found.
	Sampled int
	// Covered says that the branches are proved to cover the domain.
	Covered bool
}

// CheckParametric checks branches, which must share one Ring, without a search
// for special values. It proves that each law is conserved on all of its branch.
// Unless they are partial, the branches must cover the domain. Its error names
// the first fault, or is that of ctx, or wraps poly.ErrTooLarge.
func CheckParametric(ctx context.Context, s *ode.System, degree int, domain cases.Domain, branches []ParametricBranch, partial bool) (ParametricCheck, error) {
	return CheckParametricFrom(ctx, s, degree, domain, branches, partial, func(i int) ([]ParametricLaw, error) { return branches[i].Basis, nil })
}

// CheckParametricFrom is CheckParametric for laws that would not all fit in memory.
// It asks once for the basis of each branch, by its number, and keeps none.
func CheckParametricFrom(ctx context.Context, s *ode.System, degree int, domain cases.Domain, branches []ParametricBranch, partial bool,
	basis func(int) ([]ParametricLaw, error),
) (ParametricCheck, error) {
	var result ParametricCheck
	if len(branches) == 0 {
		if partial {
			return result, nil
		}
		return result, cases.ErrGap
	}
	m, blocks, err := newCaseMatrix(ctx, s, branches[0].Ring, degree)
	if err == nil {
		err = m.build(ctx, blocks, domain, forChecking)
	}
	if err != nil {
		return result, err
	}
	c := &branchChecker{caseMatrix: m, columns: sparse.Transpose(m.rows, len(m.monomials))}
	for _, b := range branches {
		c.all = append(c.all, m.coordinates.fromModel.conditions(b.Conditions))
	}
	c.index = cases.NewIndex(c.all)
	for _, region := range m.undefined {
		conditions, err := region.Conditions(ctx)
		if err != nil {
			return result, err
		}
		c.poles = append(c.poles, conditions)
	}
	for i, b := range branches {
		b.Conditions = c.all[i]
		if b.Basis, err = basis(i); err != nil {
			return result, err
		}
		sampled, err := c.check(ctx, b)
		if err != nil {
			return result, fmt.Errorf("branch %d: %w", i+1, err)
		}
		if sampled {
			result.Sampled++
		}
	}
	if !partial {
		result.Covered, err = c.whole.CoveredBy(ctx, c.all)
	}
	return result, err
}

type branchChecker struct {
	*caseMatrix
	all, poles []cases.Conditions
	index      *cases.Index // of all
	columns    []casewise.Row
}

func (c *branchChecker) check(ctx context.Context, b ParametricBranch) (sampled bool, err error) {
	vectors := make([]casewise.Row, len(b.Basis))
	for i, law := range b.Basis {
		p, err := c.ring.Poly(ctx, law.Expr)
		if err != nil {
			return false, err
		}
		var ok bool
		if vectors[i], ok = c.vector(c.coordinates.fromModel.apply(p)); !ok || p.IsZero() || slices.ContainsFunc(p.Vars(), c.isInput) ||
			c.degreeOf(vectors[i]) != law.Degree {
			return false, fmt.Errorf("%s is no polynomial of degree %d without a constant term", law.Expr.Brief(80), law.Degree)
		}
	}
	if b.Undefined && len(vectors) > 0 {
		return false, errors.New("it has laws, though the system is undefined")
	}
	regions, err := c.whole.Where(ctx, b.Conditions)
	if err != nil {
		return false, err
	}
	sampled = len(regions) > 0
	for _, region := range regions {
		if err := c.checkConserved(ctx, region, b, vectors); err != nil {
			return false, err
		}
		if !region.IsFree() || region.Doubtful() {
			sampled = false
		} else if err := c.checkGeneric(ctx, region, b, vectors); err != nil {
			return false, err
		}
	}
	return sampled, nil
}

func (c *branchChecker) checkConserved(ctx context.Context, region *cases.Region, b ParametricBranch, vectors []casewise.Row) error {
	var conserved []*expr.Expr
	for i, vector := range vectors {
		if isProductOf(b.Basis[i].Expr, conserved) {
			continue
		}
		change, err := casewise.Normal(ctx, region, []casewise.Row{sparse.Combine(vector, c.columns)})
		if err != nil {
			return err
		}
		for _, e := range slices.Concat(change...) {
			if part, err := region.NotVanishing(ctx, e.Value); err != nil {
				return err
			} else if part != nil {
				return fmt.Errorf("%s is not conserved", b.Basis[i].Expr.Brief(80))
			}
		}
		conserved = append(conserved, b.Basis[i].Expr)
	}
	return nil
}

// isProductOf reports whether a polynomial is written as a product of powers of others.
func isProductOf(e *expr.Expr, others []*expr.Expr) bool {
	if base, _, ok := e.WholePower(); ok {
		e = base
	}
	if e.Kind() == expr.KindProduct {
		return !slices.ContainsFunc(e.Args(), func(factor *expr.Expr) bool { return !isProductOf(factor, others) })
	}
	return slices.ContainsFunc(others, func(other *expr.Expr) bool { return expr.Equal(e, other) })
}

func (c *branchChecker) checkGeneric(ctx context.Context, region *cases.Region, b ParametricBranch, vectors []casewise.Row) error {
	homes, err := c.index.Homes(ctx, region)
	if err != nil {
		return err
	}
	if len(homes) > 1 {
		return fmt.Errorf("branches %d and %d overlap", homes[0]+1, homes[1]+1)
	}
	if homes, err = region.Homes(ctx, c.poles); err != nil {
		return err
	}
	switch {
	case b.Undefined != (len(homes) > 0):
		return errors.New("the mark undefined is wrong")
	case b.Undefined:
		return nil
	}
	rank, ok, err := c.operator.On(region).SampleRank(ctx, slices.Repeat([]bool{true}, len(c.monomials)))
	if err != nil || !ok {
		return err
	}
	span, ok, err := casewise.SampleRank(ctx, region, vectors, len(c.monomials))
	if due := len(c.monomials) - rank; ok && err == nil && (span != len(vectors) || span != due) {
		return fmt.Errorf("its %d laws span a space of dimension %d, where all laws have %d", len(vectors), span, due)
	}
	return err
}
