package upoly

import (
	"context"
	"math/rand/v2"
	"slices"
)

// Roots returns, in ascending order, the roots in the field of a, which is not zero.
func (r Ring) Roots(ctx context.Context, a Poly) ([]uint64, error) {
	x := Poly{0, 1}
	if a = r.Monic(a); a.Degree() > 1 {
		a = r.GCD(a, r.Sub(r.powMod(ctx, x, r.F.P, a), x))
	}
	if a.Degree() < 1 {
		return nil, ctx.Err()
	}
	var roots []uint64
	for _, factor := range r.splitEqualDegree(ctx, a, 1, rand.New(rand.NewPCG(1, r.F.P))) {
		roots = append(roots, r.F.Neg(r.Monic(factor)[0]))
	}
	slices.Sort(roots)
	return roots, ctx.Err()
}
