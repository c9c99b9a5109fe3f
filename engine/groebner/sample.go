package groebner

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

var errNeedsRationals = limit.NotApplicable("sampling needs characteristic 0")

// specialise draws a prime and values for the parameters that suit polys, and
// returns the ring modulo that prime with the map into it.
func specialise(ring Ring, polys []poly.Poly, seed uint64) (Ring, func([]poly.Poly) []poly.Poly) {
	primes := newPrimeSource(polys)
	primes.Rand = rand.New(rand.NewPCG(primes.Uint64(), seed))
	ring.Characteristic = primes.next()
	f, point := zp.Field{P: uint64(ring.Characteristic)}, make([]uint64, ring.indices(polys))
	for v := range point {
		point[v] = f.Random(primes.Rand)
	}
	return ring, func(polys []poly.Poly) []poly.Poly {
		images := make([]poly.Poly, len(polys))
		for i, p := range polys {
			var terms []poly.Term
			for _, g := range p.Collect(ring.Variables) {
				c, _ := sample.Poly(f, g.Coef, point)
				terms = append(terms, poly.Term{Coef: rat.Int(int64(c)), Mono: g.Mono})
			}
			images[i] = poly.New(terms...)
		}
		return images
	}
}

// Sample returns the basis that results when the parameters take random values
// modulo a random prime of 31 bits. With high probability it has the monomials
// of the basis over Q(parameters), at a tiny part of the cost. Different seeds
// give independent samples.
func Sample(ctx context.Context, ring Ring, generators []poly.Poly, seed uint64) (*Basis, error) {
	if ring.Characteristic != 0 {
		return nil, errNeedsRationals
	}
	ring, image := specialise(ring, generators, seed)
	return Compute(ctx, ring, image(generators), Options{})
}

// Matches tests whether b is what Saturate gives for generators and by, which may
// be empty. It compares with F4 at random parameters modulo a prime of 31 bits,
// so a wrong basis passes with a probability of about its degree over 2^28.
func (b *Basis) Matches(ctx context.Context, generators, by []poly.Poly) (bool, error) {
	if b.Ring.Characteristic != 0 {
		return false, errNeedsRationals
	}
	// A second and third point keep a special one from rejecting a right basis.
	for seed := range uint64(3) {
		ring, image := specialise(b.Ring, slices.Concat(b.Polys, generators, by), seed)
		want, err := Saturate(ctx, ring, image(generators), image(by), Options{})
		if err != nil {
			return false, err
		}
		if slices.EqualFunc(image(b.Polys), want.Polys, func(p, monic poly.Poly) bool {
			p, err := ring.normalise(ctx, p)
			return err == nil && p.Equal(monic)
		}) {
			return true, nil
		}
	}
	return false, ctx.Err()
}
