package complete

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/rat"
)

// exactFold returns a rational degenerate steady state near a fold, or nil.
func (s *search) exactFold(ctx context.Context, fo *fold) map[string]rat.Rat {
	// Each attempt rounds all symbols anew, so a large model gets few, and then a box.
	const fewColumns = 30
	mostLastUnknowns := 3
	if len(s.form.Columns) > fewColumns {
		mostLastUnknowns = 1
	}
	if len(s.form.Calls()) > 0 {
		return nil
	}
	plain, c := s.form.Candidate(fo.rows, fo.movable, fo.at), s.form.LinearCandidate(fo.rows, fo.movable, fo.at)
	columns, t := c.Columns(len(c.Rows)), c.Tiers
	// With the kernel vector held, the equations are linear in the rate constants.
	for _, candidate := range []equilibrium.Candidate{plain, c} {
		if values := candidate.Exact(ctx, s.checkDegenerate, t.Brackets, t.Linear, fo.kernel, t.Constants, t.Variables); values != nil {
			return values
		}
	}
	// With the fluxes held, the determinant is often linear in one other symbol.
	steady := newton.Basis(ctx, c.Columns(fo.equations), equilibrium.PivotTolerance, t.Brackets, t.Linear, t.Constants, t.Variables)
	base := slices.Concat(steady, fo.kernel)
	for _, tier := range [][]int{t.Variables, t.Constants, t.Linear} {
		for range mostLastUnknowns {
			unknowns := newton.Basis(ctx, columns, equilibrium.PivotTolerance, base, tier)
			if len(unknowns) != len(c.Rows) {
				break
			}
			if values := c.Rational(ctx, unknowns, s.checkDegenerate); values != nil {
				return values
			}
			tier = indices.Without(tier, unknowns)
		}
	}
	return nil
}

// checkDegenerate is the goal of a witness against completeness.
func (f *form) checkDegenerate(ctx context.Context, values map[string]rat.Rat) error {
	return f.checkRankBelow(ctx, values, slices.Concat(f.Source.Zero, f.Source.Laws), f.Variables)
}

// checkRankBelow demands a steady state at which the Jacobian of formulas has less than full rank.
func (f *form) checkRankBelow(ctx context.Context, values map[string]rat.Rat, formulas []*expr.Expr, full int) error {
	if err := f.Source.CheckSteady(ctx, values); err != nil {
		return err
	}
	rank, err := f.Source.Rank(ctx, formulas, values)
	if err == nil && rank >= full {
		return errors.New("the Jacobian has full rank there")
	}
	return err
}
