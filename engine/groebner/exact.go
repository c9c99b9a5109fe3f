package groebner

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/internal/buchberger"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An exactRing carries polynomials to and from Buchberger's algorithm.
type exactRing[C any] struct {
	*buchberger.Ring[C]
	ring  Ring
	terms func(p poly.Poly, add func(poly.Monomial, C))
}

func newExactRing[C any](ring Ring, field buchberger.Field[C], terms func(poly.Poly, func(poly.Monomial, C))) exactRing[C] {
	var order []buchberger.Block
	for _, block := range ring.blocks() {
		order = append(order, buchberger.Block(block))
	}
	return exactRing[C]{buchberger.NewRing(buchberger.NewTable(order), field), ring, terms}
}

func (r exactRing[C]) load(polys []poly.Poly) []buchberger.Poly[C] {
	loaded, exponents := make([]buchberger.Poly[C], len(polys)), make([]int32, r.ring.Variables)
	for i, p := range polys {
		q := &loaded[i]
		r.terms(p, func(m poly.Monomial, c C) {
			clear(exponents)
			for _, power := range m {
				exponents[power.Var] = power.Exp
			}
			q.Monomials, q.Coefs = append(q.Monomials, r.Intern(exponents)), append(q.Coefs, c)
		})
		r.Sort(*q)
	}
	return loaded
}

func (r exactRing[C]) loadMonic(polys []poly.Poly) (monic []buchberger.Poly[C]) {
	for _, p := range r.load(polys) {
		if len(p.Monomials) > 0 {
			monic = append(monic, r.Monic(p))
		}
	}
	return monic
}

func (r exactRing[C]) monomial(m buchberger.Monomial) poly.Monomial {
	return poly.FromExponents(r.Exponents(m))
}

func (r exactRing[C]) normalForms(ctx context.Context, basis, polys []poly.Poly) (forms []buchberger.Poly[C], err error) {
	divisors, forms := r.loadMonic(basis), r.load(polys)
	for i := 0; i < len(forms) && err == nil; i++ {
		forms[i], err = r.NormalForm(ctx, forms[i], divisors)
	}
	return forms, err
}

var errBudget = errors.New("exact arithmetic has spent the work allowed")

// rationals is the field Q. It counts work, in products of small numbers.
type rationals struct{ work, budget int64 }

func (*rationals) One() rat.Rat          { return rat.Int(1) }
func (*rationals) Neg(a rat.Rat) rat.Rat { return a.Neg() }
func (*rationals) Inv(a rat.Rat) rat.Rat { return a.Inv() }
func (*rationals) Settle(bool)           {}

func (q *rationals) Sum(products []buchberger.Product[rat.Rat]) (sum rat.Rat, nonzero bool) {
	for _, p := range products {
		product := p.A.Mul(p.B)
		words := int64(product.BitLen() / 64)
		sum, q.work = sum.Add(product), q.work+1+words*(12+words/8)
	}
	return sum, !sum.IsZero()
}

func (q *rationals) Err() error {
	if q.budget > 0 && q.work > q.budget {
		return errBudget
	}
	return nil
}

// newRationalRing returns a ring that fails with errBudget after so much work, if that is positive.
func newRationalRing(ring Ring, budget int64) exactRing[rat.Rat] {
	return newExactRing(ring, &rationals{budget: budget}, func(p poly.Poly, add func(poly.Monomial, rat.Rat)) {
		for _, t := range p.Terms() {
			add(t.Mono, t.Coef)
		}
	})
}

func fromRational(r exactRing[rat.Rat], polys []buchberger.Poly[rat.Rat]) []poly.Poly {
	result := make([]poly.Poly, len(polys))
	for i, p := range polys {
		terms := make([]poly.Term, len(p.Coefs))
		for j, c := range p.Coefs {
			terms[j] = poly.Term{Coef: c, Mono: r.monomial(p.Monomials[j])}
		}
		result[i] = poly.New(terms...)
	}
	return result
}

func (b *Basis) rationalForms(ctx context.Context, polys []poly.Poly) ([]poly.Fraction, error) {
	r := newRationalRing(b.Ring, 0)
	forms, err := r.normalForms(ctx, b.Polys, polys)
	if err != nil {
		return nil, err
	}
	return asFractions(fromRational(r, forms)), nil
}

func asFractions(polys []poly.Poly) []poly.Fraction {
	fractions := make([]poly.Fraction, len(polys))
	for i, p := range polys {
		fractions[i] = p.Fraction()
	}
	return fractions
}
