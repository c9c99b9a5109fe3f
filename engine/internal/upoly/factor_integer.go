package upoly

import (
	"context"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// Image returns a modulo the ring's prime.
func (r Ring) Image(a IntPoly) Poly {
	image := make(Poly, len(a))
	for i, c := range a {
		image[i] = r.F.BigInt(c)
	}
	return Trim(image)
}

// SquareFree reports whether a has no repeated factor.
func (r Ring) SquareFree(a Poly) bool { return r.GCD(a, r.Derivative(a)).Degree() == 0 }

// SmallestFactor returns a factor of a that is irreducible over Q, up to a
// constant; it has the degree of a just when a is irreducible. a must be
// square-free and not constant. The method is Zassenhaus's: factor modulo a
// prime, lift, and try ever larger products of the lifted factors.
func SmallestFactor(ctx context.Context, a IntPoly) (IntPoly, error) {
	r := Ring{zp.Prime31(0)}
	for i := 1; len(r.Image(a)) < len(a) || !r.SquareFree(r.Image(a)); i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r = Ring{zp.Prime31(i)}
	}
	images, err := r.factor(ctx, r.Monic(r.Image(a)))
	if err != nil || len(images) == 1 {
		return a, err
	}
	factors, modulus := r.hensel(ctx, a, images)
	lead := IntPoly{a[len(a)-1]}
	search := recombination{ctx: ctx, target: a.Mul(lead), modulus: modulus}
	for size := 1; 2*size <= len(factors); size++ {
		if found := search.among(lead, factors, size); found != nil {
			return found, ctx.Err()
		}
	}
	return a, ctx.Err()
}

// hensel lifts the monic factors of a's image until the modulus exceeds twice
// Mignotte's bound on a factor scaled to a's leading coefficient.
func (r Ring) hensel(ctx context.Context, a IntPoly, images []Poly) ([]IntPoly, *big.Int) {
	factors, inverses := make([]IntPoly, len(images)), make([]Poly, len(images))
	for i, image := range images {
		others, _ := r.QuoRem(r.Image(a), image)
		inverses[i], _ = r.InvMod(others, image)
		for _, c := range image {
			factors[i] = append(factors[i], new(big.Int).SetUint64(c))
		}
	}
	bits := slices.MaxFunc(a, (*big.Int).CmpAbs).BitLen() + 2*len(a) + 2
	modulus, prime := new(big.Int).SetUint64(r.F.P), new(big.Int).SetUint64(r.F.P)
	for ; modulus.BitLen() <= bits && ctx.Err() == nil; modulus.Mul(modulus, prime) {
		miss := IntPoly{a[len(a)-1]}
		for _, factor := range factors {
			miss = miss.Mul(factor)
		}
		for i, c := range miss {
			c.Quo(c.Sub(a[i], c), modulus)
		}
		image := r.Image(miss)
		for i, factor := range factors {
			for j, c := range r.MulMod(image, inverses[i], images[i]) {
				step := new(big.Int).SetUint64(c)
				factor[j].Add(factor[j], step.Mul(step, modulus))
			}
		}
	}
	return factors, modulus
}

type recombination struct {
	ctx     context.Context
	target  IntPoly
	modulus *big.Int
}

// among looks for a divisor of the target that is product times size of the factors.
func (s recombination) among(product IntPoly, factors []IntPoly, size int) IntPoly {
	if size == 0 {
		if product.Divides(s.target) {
			return product
		}
		return nil
	}
	half := new(big.Int).Rsh(s.modulus, 1)
	for i := 0; i+size <= len(factors) && s.ctx.Err() == nil; i++ {
		next := product.Mul(factors[i])
		for _, c := range next {
			if c.Mod(c, s.modulus).Cmp(half) > 0 {
				c.Sub(c, s.modulus)
			}
		}
		if found := s.among(next, factors[i+1:], size-1); found != nil {
			return found
		}
	}
	return nil
}
