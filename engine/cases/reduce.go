package cases

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// Reduce returns the normal forms of polys, all multiplied by one polynomial
// that vanishes nowhere on the region: so pass a row of a matrix in one call.
// Variables that the region does not mention, such as species, stay as they are.
func (r *Region) Reduce(ctx context.Context, polys ...poly.Poly) ([]poly.Poly, error) {
	forms := slices.Clone(polys)
	for i := 0; i < len(forms) && len(r.solved) > 0; i++ {
		forms[i] = r.substituteShort(forms[i])
	}
	for _, s := range r.solved {
		if err := s.substitute(ctx, forms); err != nil {
			return nil, err
		}
	}
	for i := 0; i < len(forms) && len(r.ideal) > 0; i++ {
		var err error
		if forms[i], err = remainder(ctx, forms[i], r.ideal); err != nil {
			return nil, err
		}
	}
	return forms, nil
}

// maxShortProduct is the number of terms that substituteShort makes of one.
const maxShortProduct = 16

// substituteShort puts in, all at once, the solutions without a denominator. It leaves
// out those that would make many terms of one.
func (r *Region) substituteShort(p poly.Poly) poly.Poly {
	var terms []poly.Term
	changed := false
	for i, t := range p.Terms() {
		var buffer [8]poly.Poly
		factors, size, kept := buffer[:0], 1, t.Mono
		for _, power := range t.Mono {
			at := slices.IndexFunc(r.solved, func(s solution) bool { return s.variable == int(power.Var) })
			if at < 0 || !r.solved[at].Den.IsOne() || power.Exp > maxShortProduct {
				continue
			}
			value, before, grown := r.solved[at].Num, len(factors), size
			for range power.Exp {
				factors, grown = append(factors, value), min(grown*value.Len(), maxShortProduct+1)
			}
			if grown > maxShortProduct {
				factors = factors[:before]
			} else {
				size, kept = grown, kept.Quo(poly.Monomial{power})
			}
		}
		if len(factors) > 0 && !changed {
			changed, terms = true, append(make([]poly.Term, 0, 2*p.Len()), p.Terms()[:i]...)
		}
		if changed && size > 0 {
			terms = appendProduct(terms, poly.Term{Coef: t.Coef, Mono: kept}, factors)
		}
	}
	if !changed {
		return p
	}
	return poly.New(terms...)
}

func appendProduct(terms []poly.Term, t poly.Term, factors []poly.Poly) []poly.Term {
	if len(factors) == 0 {
		return append(terms, t)
	}
	for _, s := range factors[0].Terms() {
		terms = appendProduct(terms, poly.Term{Coef: t.Coef.Mul(s.Coef), Mono: t.Mono.Mul(s.Mono)}, factors[1:])
	}
	return terms
}

// substitute puts the solution into polys, in place, and multiplies them all by
// the power of its denominator that keeps them polynomials.
func (s solution) substitute(ctx context.Context, polys []poly.Poly) error {
	degree := 0
	for _, p := range polys {
		degree = max(degree, p.DegreeIn(s.variable))
	}
	if degree == 0 {
		return nil
	}
	for i, p := range polys {
		if s.Den.IsOne() && p.DegreeIn(s.variable) == 0 || p.IsZero() {
			continue
		}
		coefficients := p.Coefficients(s.variable)
		if s.Num.IsZero() {
			polys[i] = coefficients[0]
			continue
		}
		var sum poly.Poly
		scale := poly.Int(1)
		for d := degree; d >= 0; d-- {
			var err error
			if sum, err = poly.Product(ctx, sum, s.Num); err != nil {
				return err
			}
			if d < len(coefficients) {
				sum = sum.Add(coefficients[d].Mul(scale))
			}
			if d > 0 && !s.Den.IsOne() {
				if scale, err = poly.Product(ctx, scale, s.Den); err != nil {
					return err
				}
			}
		}
		polys[i] = sum
	}
	return ctx.Err()
}

// remainder divides p by a grevlex basis. Variables that the basis lacks count
// as coefficients, whatever their index.
func remainder(ctx context.Context, p poly.Poly, basis []poly.Poly) (poly.Poly, error) {
	for {
		var parts []poly.Poly
		for _, t := range p.Terms() {
			at := slices.IndexFunc(basis, func(g poly.Poly) bool { return g.Lead().Mono.Divides(t.Mono) })
			if at >= 0 {
				lead := basis[at].Lead()
				parts = append(parts, basis[at].MulTerm(poly.Term{Coef: t.Coef.Quo(lead.Coef).Neg(), Mono: t.Mono.Quo(lead.Mono)}))
			}
		}
		if len(parts) == 0 {
			return p, nil
		}
		if err := ctx.Err(); err != nil {
			return p, err
		}
		p = poly.Sum(append(parts, p)...)
	}
}
