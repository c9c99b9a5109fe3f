package laws

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/poly"
)

// denominatorOf returns the factors of a term that vary and divide it.
func (f *modFlow) denominatorOf(term int) poly.Monomial {
	var denominator poly.Monomial
	for _, p := range f.table.Term(term) {
		if p.Exp < 0 && f.table.Factors()[p.Var].Varies {
			denominator = append(denominator, poly.Power{Var: p.Var, Exp: -p.Exp})
		}
	}
	return denominator
}

// findBlocks joins the denominators of the terms until they are pairwise
// coprime. It returns the function that gives a denominator its block.
func (f *modFlow) findBlocks(flow []terms.Sum) func(denominator poly.Monomial) *block {
	owner, lines := map[int32]*block{}, map[int32]upoly.Poly{}
	whole := &block{numerators: map[int]modPoly{}}
	f.blocks = []*block{whole}
	for _, i := range f.variables {
		for _, e := range flow[i] {
			joined := &block{factors: f.denominatorOf(e.Index), numerators: map[int]modPoly{}}
			if len(joined.factors) == 0 || f.table.Err() != nil {
				continue
			}
			var absorbed []*block
			for _, p := range joined.factors {
				if owner[p.Var] != nil {
					absorbed = append(absorbed, owner[p.Var])
				} else {
					lines[p.Var] = f.onLine(f.image(p.Var))
					absorbed = append(absorbed, f.sharingFactor(lines, p.Var)...)
				}
			}
			for _, b := range absorbed {
				joined.factors = joined.factors.LCM(b.factors)
			}
			for _, p := range joined.factors {
				owner[p.Var] = joined
			}
			f.blocks = append(slices.DeleteFunc(f.blocks, func(b *block) bool { return slices.Contains(absorbed, b) }), joined)
		}
	}
	return func(denominator poly.Monomial) *block {
		if len(denominator) == 0 || f.table.Err() != nil {
			return whole
		}
		return owner[denominator[0].Var]
	}
}

// sharingFactor returns the blocks that are not proved coprime to a factor.
// Polynomials are coprime if they are so on a line that keeps their degrees.
func (f *modFlow) sharingFactor(lines map[int32]upoly.Poly, factor int32) []*block {
	shares := func(other poly.Power) bool {
		a, b := lines[factor], lines[other.Var]
		return a == nil || b == nil || (upoly.Ring{F: f.Field}).GCD(a, b).Degree() > 0
	}
	return slices.DeleteFunc(slices.Clone(f.blocks), func(b *block) bool { return !slices.ContainsFunc(b.factors, shares) })
}

// maxLineDegree keeps onLine quick.
const maxLineDegree = 200

// onLine restricts a polynomial to a fixed random line. It returns nil if that
// lowers the degree, or the degree is huge.
func (f *modFlow) onLine(a modPoly) upoly.Poly {
	ring, degree := upoly.Ring{F: f.Field}, 0
	var sum upoly.Poly
	for _, e := range a {
		if degree = max(degree, f.table.Term(e.Index).Degree()); degree > maxLineDegree || f.table.Err() != nil {
			return nil
		}
		product := upoly.Poly{1}
		for _, p := range f.table.Term(e.Index) {
			line := upoly.Poly{sample.Value(f.Field, uint64(p.Var), f.seed+1<<32), sample.Value(f.Field, uint64(p.Var), f.seed+2<<32)}
			for range p.Exp {
				product = ring.Mul(product, line)
			}
		}
		sum = ring.AddScaled(sum, e.Value, product)
	}
	if sum.Degree() < degree {
		return nil
	}
	return sum
}
