package groebner

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// The work that exact arithmetic gets before primes take over: some
// milliseconds, and more where its proof would otherwise have to be bought.
const (
	exactWork   = 100_000
	certifyWork = 5_000_000
)

func overRationals(ctx context.Context, ring Ring, generators []poly.Poly, opts Options) (*Basis, error) {
	budget, fallback := int64(exactWork), lift
	if opts.Certify {
		budget, fallback = certifyWork, liftCertified
	}
	basis, err := exactBasis(ctx, ring, generators, budget)
	if errors.Is(err, errBudget) {
		return fallback(ctx, ring, generators, newPrimeSource(generators), opts.Threads)
	}
	return basis, err
}

func exactBasis(ctx context.Context, ring Ring, generators []poly.Poly, budget int64) (*Basis, error) {
	r := newRationalRing(ring, budget)
	elements, err := r.Basis(ctx, r.load(generators))
	if err != nil {
		return nil, err
	}
	return &Basis{Ring: ring, Polys: fromRational(r, elements), Proved: true, Stats: Stats{Method: "Buchberger over Q"}}, nil
}

// liftCertified lifts the basis of the homogenised generators. If that is a
// Gröbner basis and reduces them to zero, then the Hilbert functions modulo p
// and over Q leave it no room to generate more than they do (Arnold, "Modular
// algorithms for computing Gröbner bases"). Without homogeneity this fails.
func liftCertified(ctx context.Context, ring Ring, generators []poly.Poly, primes *primeSource, threads int) (*Basis, error) {
	h := ring.Variables
	projective := Ring{Variables: h + 1, Order: append(slices.Clone(ring.blocks()), Block{Size: 1})}
	if first := ring.blocks()[0]; first.Size == h && !first.Lex && first.Weights == nil {
		projective.Order = nil // on homogeneous polynomials the same, and faster
	}
	homogeneous := make([]poly.Poly, len(generators))
	for i, p := range generators {
		terms := slices.Clone(p.Terms())
		for j, t := range terms {
			terms[j].Mono = t.Mono.Mul(poly.VarPower(h, p.Degree()-t.Mono.Degree()))
		}
		homogeneous[i] = poly.New(terms...)
	}
	for {
		basis, err := lift(ctx, projective, homogeneous, primes, threads)
		if err != nil {
			return nil, err
		}
		r := newRationalRing(projective, 0)
		if basis.Proved, err = r.Spans(ctx, r.load(basis.Polys), r.load(homogeneous)); err != nil {
			return nil, err
		}
		if !basis.Proved {
			continue
		}
		for i, p := range basis.Polys {
			basis.Polys[i] = p.Substitute(map[int]poly.Poly{h: poly.Int(1)})
		}
		basis.Ring = ring
		basis.Polys, err = interreduce(ctx, ring, basis.Polys)
		return basis, err
	}
}

// interreduce turns a monic Gröbner basis over Q into the reduced one.
func interreduce(ctx context.Context, ring Ring, basis []poly.Poly) ([]poly.Poly, error) {
	r := newRationalRing(ring, 0)
	reduced, err := r.Interreduce(ctx, r.load(basis))
	return fromRational(r, reduced), err
}
