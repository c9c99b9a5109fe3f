package poly

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/zippel"
	"github.com/moiety-crn/moiety/engine/rat"
)

// GCD returns the greatest common divisor of polys, with coprime whole
// coefficients and a positive leading one. It is 0 only if all are 0. The result
// is exact. The error is that of ctx, or ErrTooLarge for degrees of many thousands.
func GCD(ctx context.Context, polys ...Poly) (Poly, error) {
	polys = slices.DeleteFunc(slices.Clone(polys), Poly.IsZero)
	if len(polys) == 0 {
		return Poly{}, nil
	}
	slices.SortStableFunc(polys, func(a, b Poly) int { return cmp.Compare(a.Len(), b.Len()) })
	common, g := primitive(polys[0]).SplitMonomial()
	for _, p := range polys[1:] {
		if len(common) == 0 && g.IsConstant() {
			break
		}
		m, rest := p.SplitMonomial()
		if common = common.GCD(m); g.IsConstant() {
			continue
		}
		var err error
		if g, err = gcdOfTwo(ctx, g, primitive(rest)); err != nil {
			return Poly{}, err
		}
	}
	return g.MulTerm(Term{rat.Int(1), common}), nil
}

func primitive(p Poly) Poly {
	_, p = p.Primitive()
	return p
}

// gcdOfTwo takes primitive polynomials that no variable divides.
func gcdOfTwo(ctx context.Context, p, q Poly) (Poly, error) {
	if p.Equal(q) {
		return p, nil
	}
	a, b := outline(p), outline(q)
	for seed := 0; ctx.Err() == nil; seed++ {
		g, err := gcdAt(ctx, seed, a, b)
		if !errors.Is(err, zippel.ErrUnlucky) {
			return g, err
		}
	}
	return Poly{}, ctx.Err()
}

// gcdAt bounds the degree of the divisor in each variable, and then takes the
// cheapest way that those bounds leave open.
func gcdAt(ctx context.Context, seed int, p, q outlined) (Poly, error) {
	bounds, err := commonDegrees(ctx, seed, p, q)
	switch {
	case err != nil || len(bounds) == 0:
		return Int(1), err
	case bounds.Equal(p.degrees) && divides(ctx, p.Poly, q.Poly):
		return p.Poly, nil
	case bounds.Equal(q.degrees) && divides(ctx, q.Poly, p.Poly):
		return q.Poly, nil
	case len(bounds) < max(len(p.degrees), len(q.degrees)):
		return GCD(ctx, append(p.coefficientsWithin(bounds), q.coefficientsWithin(bounds)...)...)
	}
	main, multiple := mainVariable(bounds, p, q)
	content, err := GCD(ctx, append(p.Coefficients(main), q.Coefficients(main)...)...)
	if err != nil {
		return Poly{}, err
	}
	var g Poly
	if multiple.IsZero() {
		g, err = interpolateGCD(ctx, seed, main, bounds, p, q)
	} else if g, err = primitiveIn(ctx, multiple, main); err == nil && (!divides(ctx, g, p.Poly) || !divides(ctx, g, q.Poly)) {
		err = zippel.ErrUnlucky
	}
	if err != nil {
		return Poly{}, err
	}
	return Product(ctx, content, g)
}

// mainVariable prefers one in which the divisor has the degree of p or q, and
// returns that polynomial too: the two then differ only by a content.
func mainVariable(bounds Monomial, p, q outlined) (v int, multiple Poly) {
	for i, bound := range bounds {
		for _, s := range []outlined{p, q} {
			if s.degrees[i] == bound {
				return int(bound.Var), s.Poly
			}
		}
	}
	return int(slices.MaxFunc(bounds, func(a, b Power) int { return cmp.Compare(a.Exp, b.Exp) }).Var), Poly{}
}

// divides is false once ctx has ended.
func divides(ctx context.Context, divisor, p Poly) bool {
	_, ok, _ := p.Quotient(ctx, divisor)
	return ok
}

// exactQuotient returns p / divisor, which must be a polynomial.
func exactQuotient(ctx context.Context, p, divisor Poly) (Poly, error) {
	if divisor.Len() == 1 {
		return p.MulTerm(Term{divisor.Lead().Coef.Inv(), divisor.Lead().Mono.Pow(-1)}), nil
	}
	quotient, _, err := p.Quotient(ctx, divisor)
	return quotient, err
}

// primitiveIn removes from p the factors that are free of variable v.
func primitiveIn(ctx context.Context, p Poly, v int) (Poly, error) {
	content, err := GCD(ctx, p.Coefficients(v)...)
	if err != nil {
		return Poly{}, err
	}
	p, err = exactQuotient(ctx, p, content)
	return primitive(p), err
}

// coefficientsWithin reads p as a polynomial in the variables that are not in
// kept, and returns its coefficients.
func (p Poly) coefficientsWithin(kept Monomial) []Poly {
	var coefficients []Poly
	index := map[string]int{}
	var outside Monomial
	var key []byte
	for _, t := range p.terms {
		var inside Monomial
		outside = outside[:0]
		for _, power := range t.Mono {
			if position(kept, power.Var) >= 0 {
				inside = append(inside, power)
			} else {
				outside = append(outside, power)
			}
		}
		key = outside.appendKey(key[:0])
		at, ok := index[string(key)]
		if !ok {
			at = len(coefficients)
			index[string(key)], coefficients = at, append(coefficients, Poly{})
		}
		coefficients[at].terms = append(coefficients[at].terms, Term{t.Coef, inside})
	}
	return coefficients
}
