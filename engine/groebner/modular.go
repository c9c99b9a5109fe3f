package groebner

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

var one = rat.Int(1)

func (r Ring) modulo(prime uint32) f4.Ring {
	var order f4.Order
	for _, block := range r.blocks() {
		if block.Lex {
			order.Blocks = append(order.Blocks, f4.Lex(block.Size).Blocks...)
		} else if block.Size > 0 {
			order.Blocks = append(order.Blocks, block.Size)
		}
		for i := range block.Size {
			order.Weights = append(order.Weights, block.weight(i))
		}
	}
	return f4.Ring{Prime: prime, Vars: r.Variables, Order: order}
}

// reduceModulo returns the images of polys, term for term.
func reduceModulo(prime uint32, polys []poly.Poly) (f4.System, error) {
	f := zp.Field{P: uint64(prime)}
	system := f4.System{Polys: make([]f4.Poly, len(polys))}
	for i, p := range polys {
		image := &system.Polys[i]
		for _, t := range p.Terms() {
			c, ok := f.Rat(t.Coef)
			if !ok {
				return system, fmt.Errorf("the coefficient %v has no value modulo %d", t.Coef, prime)
			}
			image.Terms, image.Coeffs = append(image.Terms, uint32(len(system.Monomials))), append(image.Coeffs, uint32(c))
			system.Monomials = append(system.Monomials, f4.MonomialOf(t.Mono, 0))
		}
	}
	return system, nil
}

func monomialsOf(system f4.System) []poly.Monomial {
	monomials := make([]poly.Monomial, len(system.Monomials))
	for i, m := range system.Monomials {
		monomials[i] = make(poly.Monomial, len(m))
		for j, power := range m {
			monomials[i][j] = poly.Power(power)
		}
	}
	return monomials
}

// withCoefs returns polynomials with the monomials of system, and coef(i, j) in term j of number i.
func withCoefs(system f4.System, coef func(i, j int) rat.Rat) []poly.Poly {
	monomials, polys := monomialsOf(system), make([]poly.Poly, len(system.Polys))
	for i, p := range system.Polys {
		terms := make([]poly.Term, len(p.Terms))
		for j, m := range p.Terms {
			terms[j] = poly.Term{Coef: coef(i, j), Mono: monomials[m]}
		}
		polys[i] = poly.New(terms...)
	}
	return polys
}

func fromModular(system f4.System) []poly.Poly {
	return withCoefs(system, func(i, j int) rat.Rat { return rat.Int(int64(system.Polys[i].Coeffs[j])) })
}

func runF4(ctx context.Context, ring Ring, prime uint32, generators []poly.Poly, opts Options) (*f4.Result, error) {
	input, err := reduceModulo(prime, generators)
	if err != nil {
		return nil, err
	}
	return f4.Basis(ctx, ring.modulo(prime), input, f4.Options{Threads: opts.Threads, Exact: opts.Certify})
}

func statsOf(method string, primes int, first *f4.Result) Stats {
	stats := Stats{Method: method, Primes: primes}
	for _, round := range first.Stats.Rounds {
		stats.Rounds = append(stats.Rounds, Round(round))
	}
	return stats
}

func overPrimeField(ctx context.Context, ring Ring, generators []poly.Poly, opts Options) (*Basis, error) {
	result, err := runF4(ctx, ring, ring.Characteristic, generators, opts)
	if err != nil {
		return nil, err
	}
	return &Basis{Ring: ring, Polys: fromModular(result.System), Proved: opts.Certify, Stats: statsOf("F4", 1, result)}, nil
}

func (b *Basis) modularForms(ctx context.Context, polys []poly.Poly) ([]poly.Fraction, error) {
	prime := b.Ring.Characteristic
	divisors, err := reduceModulo(prime, b.Polys)
	if err != nil {
		return nil, err
	}
	dividends, err := reduceModulo(prime, polys)
	if err != nil {
		return nil, err
	}
	forms, err := f4.NormalForms(ctx, b.Ring.modulo(prime), divisors, dividends)
	if err != nil {
		return nil, err
	}
	return asFractions(fromModular(forms)), nil
}

// primeSource draws distinct primes of 31 bits that divide no coefficient of
// some polynomials. Those are its seed, so that no input is unlucky by design.
type primeSource struct {
	*rand.Rand
	polys []poly.Poly
	used  map[uint64]bool
}

func newPrimeSource(polys []poly.Poly) *primeSource {
	var seed uint64
	for _, p := range polys {
		for _, t := range p.Terms() {
			image, _ := zp.Prime(0).Rat(t.Coef)
			seed = seed*0x9e3779b97f4a7c15 + image
		}
	}
	return &primeSource{rand.New(rand.NewPCG(seed, 31)), polys, map[uint64]bool{}}
}

func (s *primeSource) next() uint32 {
	for {
		f := zp.Field{P: 1<<31 - 1 - 2*s.Uint64N(1<<29)}
		special := func(p poly.Poly) bool {
			return slices.ContainsFunc(p.Terms(), func(t poly.Term) bool { image, _ := f.Rat(t.Coef); return image == 0 })
		}
		if !s.used[f.P] && zp.IsPrime(f.P) && !slices.ContainsFunc(s.polys, special) {
			s.used[f.P] = true
			return uint32(f.P)
		}
	}
}
