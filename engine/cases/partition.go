package cases

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Homes returns the numbers of the branches whose equations hold on all of the
// region, and whose inequations hold on some of it. Where the region IsFree they
// share a dense part of it, so disjoint branches give it at most one home.
func (r *Region) Homes(ctx context.Context, branches []Conditions) ([]int, error) {
	value, sampled := r.Sample(zp.Prime(0).P)
	isLeft := func(p poly.Poly) bool {
		image, ok := value(p)
		return ok && image != 0
	}
	var homes []int
	for i, c := range branches {
		if sampled && slices.ContainsFunc(c.Zero, isLeft) {
			continue
		}
		forms, err := r.Reduce(ctx, c.Zero...)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(forms, func(p poly.Poly) bool { return !p.IsZero() }) {
			continue
		}
		parts, err := r.Where(ctx, c)
		if err != nil {
			return nil, err
		}
		if len(parts) > 0 {
			homes = append(homes, i)
		}
	}
	return homes, ctx.Err()
}

// ErrGap says that branches do not cover a region.
var ErrGap = errors.New("some parameter values lie in no branch")

// CoveredBy reports whether it can prove that each point of the region lies in
// one of the branches. If it can prove the opposite, the error is ErrGap.
func (r *Region) CoveredBy(ctx context.Context, branches []Conditions) (proved bool, err error) {
	proved = true
	for stack := []*Region{r}; len(stack) > 0; {
		region := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		homes, err := region.Homes(ctx, branches)
		switch {
		case err != nil:
			return false, err
		case len(homes) == 0 && region.IsFree() && !region.doubtful:
			return false, ErrGap
		case len(homes) == 0:
			proved = false
			continue
		}
		for _, clause := range branches[homes[0]].inequations() {
			var parts []*Region
			if region, parts, err = region.Split(ctx, clause...); err != nil {
				return false, err
			}
			if stack = append(stack, parts...); region == nil {
				break
			}
		}
	}
	return proved, nil
}
