package cases

import (
	"context"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// knownFactors are irreducible polynomials that were met lately. What an elimination
// asks to factor is mostly a product of its earlier pivots, and dividing by those
// costs far less than factoring afresh.
type knownFactors struct {
	polys  []poly.Poly
	values []*big.Int // at point; a factor's value divides that of its multiple
	point  []rat.Rat
}

const mostKnownFactors = 512

func (k *knownFactors) valueOf(p poly.Poly) *big.Int {
	for v := int64(len(k.point)); v <= int64(slices.Max(p.Vars())); v++ {
		k.point = append(k.point, rat.Int(101+(v*v*v*7919+v*104729)%3989))
	}
	return p.Eval(k.point).Num()
}

// factor returns the distinct irreducible factors of a primitive p that is no constant.
func (k *knownFactors) factor(ctx context.Context, p poly.Poly) (factors []poly.Poly, err error) {
	var quotient, remainder big.Int
	value := k.valueOf(p)
	for i := len(k.polys) - 1; i >= 0 && !p.IsConstant(); i-- {
		for found := false; ; found = true {
			quotient.QuoRem(value, k.values[i], &remainder)
			if remainder.Sign() != 0 {
				break
			}
			rest, divides, err := p.Quotient(ctx, k.polys[i])
			if err != nil {
				return nil, err
			}
			if !divides {
				break
			}
			if !found {
				factors = append(factors, k.polys[i])
			}
			p, value = rest, new(big.Int).Set(&quotient)
		}
	}
	_, divisors, err := poly.Factor(ctx, p)
	for _, d := range divisors {
		factors = append(factors, d.Poly)
		if value := k.valueOf(d.Poly); value.Sign() != 0 {
			k.polys, k.values = append(k.polys, d.Poly), append(k.values, value)
		}
	}
	if extra := len(k.polys) - mostKnownFactors; extra > 0 {
		k.polys, k.values = k.polys[extra:], k.values[extra:]
	}
	return factors, err
}
