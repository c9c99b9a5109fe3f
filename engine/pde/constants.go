package pde

import (
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Coefficients lie in Q(constants). A division by p is a multiplication by a
// variable that stands for 1/p, so that all else deals in polynomials. Such
// variables are cleared before anything is tested for zero.

func (j *jet) isConstant(v int) bool {
	_, isInverse := j.inverses[v]
	return v < len(j.Constants) || isInverse
}

// invert returns 1/p for a p in the constants that is not zero.
func (j *jet) invert(p poly.Poly) poly.Poly {
	if p.IsConstant() {
		return poly.Const(p.Lead().Coef.Inv())
	}
	v := j.ring.Intern(expr.Call("inverse", j.ring.Expr(p)))
	j.inverses[v] = p
	return poly.Var(v)
}

// cleared multiplies all of polys by one constant, so that they have no inverses.
func (j *jet) cleared(polys ...poly.Poly) []poly.Poly {
	if len(j.inverses) == 0 {
		return polys
	}
	polys = slices.Clone(polys)
	// A later inverse may be that of a polynomial in earlier ones.
	for _, v := range slices.Backward(slices.Sorted(maps.Keys(j.inverses))) {
		degree := 0
		for _, p := range polys {
			degree = max(degree, p.DegreeIn(v))
		}
		for i, p := range polys {
			polys[i] = poly.Poly{}
			for n, c := range p.Coefficients(v) {
				polys[i] = polys[i].Add(j.product(c, j.raise(j.inverses[v], degree-n)))
			}
		}
	}
	return polys
}

func (j *jet) isZero(p poly.Poly) bool { return j.cleared(p)[0].IsZero() }

// splitConstants parts a term into a coefficient in the constants and the rest.
func (j *jet) splitConstants(t poly.Term) (coefficient poly.Term, rest poly.Monomial) {
	coefficient.Coef = t.Coef
	if len(j.Constants) == 0 {
		return coefficient, t.Mono
	}
	for _, power := range t.Mono {
		if j.isConstant(int(power.Var)) {
			coefficient.Mono = append(coefficient.Mono, power)
		} else {
			rest = append(rest, power)
		}
	}
	return coefficient, rest
}
