package pde

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
)

var (
	// ErrNoLaw says that fluxes are not a conservation law.
	ErrNoLaw = errors.New("its divergence is not zero on solutions")
	// ErrUndecided says that a divergence is not rewritten to zero, which refutes
	// nothing unless the equations are a Riquier basis.
	ErrUndecided = errors.New("its divergence does not reduce to zero, but the equations may have further consequences")
)

// Check rewrites the divergence of each law by the equations, with no ansatz. If
// one is left that is not zero, the error wraps ErrNoLaw or ErrUndecided.
func Check(ctx context.Context, s *System, laws []Law) error {
	j := newJet(ctx, s)
	o, err := j.orient()
	if err != nil {
		return err
	}
	r := newRewriter(j, o.rules)
	// Fluxes are reduced by the unsolved equations, so divergences need their derivatives too.
	unsolved := slices.Clone(o.implicit)
	for _, p := range o.implicit {
		for axis := range s.Independent {
			unsolved = append(unsolved, j.total(p, axis))
		}
	}
	reduce, failure := newIdeal(r, unsolved).reduce, ErrNoLaw
	if len(o.implicit) > 0 || len(r.conflicts()) > 0 {
		failure = ErrUndecided
	}
	for i, law := range laws {
		fluxes, err := r.readFluxes(law.Fluxes)
		if err == nil && !r.isZero(reduce(divergence(fluxes, r.onShell))) {
			err = failure
		}
		if j.failed() {
			return j.err
		} else if err != nil {
			return fmt.Errorf("law %d: %w", i+1, err)
		}
	}
	return j.err
}

// readFluxes returns the normal forms of a law's fluxes.
func (r *rewriter) readFluxes(formulas []*expr.Expr) ([]poly.Poly, error) {
	if len(formulas) != len(r.Independent) {
		return nil, fmt.Errorf("%d fluxes for %d independent variables", len(formulas), len(r.Independent))
	}
	fluxes := make([]poly.Poly, len(formulas))
	for axis, e := range formulas {
		e, err := r.resolve(e)
		if err != nil {
			return nil, err
		}
		r.meet(e)
		if fluxes[axis], err = r.polynomial(e); err != nil {
			return nil, err
		}
		fluxes[axis] = r.normal(fluxes[axis])
	}
	return fluxes, nil
}
