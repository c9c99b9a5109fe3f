package tape

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An exact value is a poly.Term with exponents of either sign, whose variables
// are first the parameters and then the factors met so far. Products and
// inverses thus cost nothing, a sum expands only what its terms do not share,
// and lowest terms need trial divisions but no gcd: the denominators that arise
// in an elimination are few, and recur.

// wrap returns p times m as an exact value in lowest terms.
func (t *Tape) wrap(ctx context.Context, p poly.Poly, m poly.Monomial) (value poly.Term, err error) {
	if p.IsZero() {
		return value, nil
	}
	value.Coef, p = p.Primitive()
	if value.Mono, p = p.SplitMonomial(); p.Degree() > maxDegree {
		return value, poly.ErrTooLarge
	}
	if m = m.Mul(value.Mono).Mul(t.intern(p)); t.err != nil {
		return value, t.err
	}
	value.Mono, err = t.lowestTerms(ctx, m)
	return value, err
}

// expand multiplies out a value that has no negative exponent.
func (t *Tape) expand(ctx context.Context, a poly.Term) (poly.Poly, error) {
	m, powers := a.Mono.Split(len(t.point))
	factors := t.appendFactors(nil, powers)
	slices.SortStableFunc(factors, func(p, q poly.Poly) int { return p.Len() - q.Len() })
	product := poly.New(poly.Term{Coef: a.Coef, Mono: m})
	for _, f := range factors {
		err := t.spend(ctx, product.Len()*f.Len())
		if err == nil {
			product, err = poly.Product(ctx, product, f)
		}
		if err != nil {
			return poly.Poly{}, err
		}
	}
	return product, nil
}

func (t *Tape) appendFactors(factors []poly.Poly, powers poly.Monomial) []poly.Poly {
	for _, power := range powers {
		for range power.Exp {
			if f := t.factor(power.Var); f.parts != nil {
				factors = t.appendFactors(factors, f.parts)
			} else {
				factors = append(factors, f.Poly)
			}
		}
	}
	return factors
}

func (t *Tape) add(ctx context.Context, a, b poly.Term) (poly.Term, error) {
	unit, common := rat.GCD(a.Coef, b.Coef), a.Mono.GCD(b.Mono)
	p, err := t.expand(ctx, poly.Term{Coef: a.Coef.Quo(unit), Mono: a.Mono.Quo(common)})
	if err != nil {
		return a, err
	}
	q, err := t.expand(ctx, poly.Term{Coef: b.Coef.Quo(unit), Mono: b.Mono.Quo(common)})
	if err != nil {
		return a, err
	}
	sum, err := t.wrap(ctx, p.Add(q), common)
	sum.Coef = sum.Coef.Mul(unit)
	return sum, err
}

// addCost estimates the terms that add would expand.
func (t *Tape) addCost(a, b poly.Term) float64 {
	_, powers := a.Mono.Quo(b.Mono).Split(len(t.point))
	above, below := 1.0, 1.0
	for _, power := range powers {
		if size := math.Pow(float64(t.factor(power.Var).Len()), math.Abs(float64(power.Exp))); power.Exp > 0 {
			above *= size
		} else {
			below *= size
		}
	}
	return above + below
}

// sum adds terms two at a time, always the two that share most.
func (t *Tape) sum(ctx context.Context, terms []poly.Term) (poly.Term, error) {
	for len(terms) > 1 {
		first, second, least := 0, 1, math.Inf(1)
		for j := 1; j < min(len(terms), 24) && len(terms) > 2; j++ {
			for i := range j {
				if cost := t.addCost(terms[i], terms[j]); cost < least {
					first, second, least = i, j, cost
				}
			}
		}
		sum, err := t.add(ctx, terms[first], terms[second])
		if err != nil {
			return sum, err
		}
		terms[first] = sum
		terms = slices.DeleteFunc(slices.Delete(terms, second, second+1), func(a poly.Term) bool { return a.Coef.IsZero() })
	}
	if len(terms) == 0 {
		return poly.Term{}, nil
	}
	return terms[0], nil
}
