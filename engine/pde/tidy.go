package pde

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// sorted returns the variables of polys: the axes, the derivatives from the
// simplest up, and last the constants. It also counts those that are no constants.
func (j *jet) sorted(polys ...poly.Poly) (variables []int, varying int) {
	var axes, derivatives, constants []int
	for _, p := range polys {
		variables = append(variables, p.Vars()...)
	}
	slices.Sort(variables)
	for _, v := range slices.Compact(variables) {
		if _, isDerivative := j.derivatives[v]; isDerivative {
			derivatives = append(derivatives, v)
		} else if j.isConstant(v) {
			constants = append(constants, v)
		} else {
			axes = append(axes, v)
		}
	}
	slices.SortFunc(derivatives, func(v, w int) int { return j.derivatives[v].compare(j.derivatives[w]) })
	return slices.Concat(axes, derivatives, constants), len(axes) + len(derivatives)
}

// tidy writes polynomials as formulas, with factors in the order of sorted. It
// scales all alike, so that the density, or else the first that is not zero,
// has coprime coefficients and starts with no minus.
func (j *jet) tidy(polys ...poly.Poly) []*expr.Expr {
	polys = j.cleared(polys...)
	variables, varying := j.sorted(polys...)
	ring := poly.NewRing()
	for _, v := range variables {
		ring.Intern(j.ring.Atom(v))
	}
	groups := make([][]poly.Group, len(polys))
	for i, p := range polys {
		groups[i] = p.Rename(func(v int) int { return slices.Index(variables, v) }).Collect(varying)
	}
	lead := groups[min(j.timeAxis(), len(groups)-1)]
	for i := 0; len(lead) == 0 && i < len(groups); i++ {
		lead = groups[i]
	}
	divisor := j.content(lead)
	formulas := make([]*expr.Expr, len(polys))
	for i := range polys {
		terms := make([]*expr.Expr, len(groups[i]))
		for k, g := range groups[i] {
			coefficient, err := poly.NewFraction(j.ctx, g.Coef, divisor)
			if j.fail(err); err != nil {
				return formulas
			}
			terms[k] = expr.Mul(ring.FractionExpr(coefficient), ring.MonomialExpr(g.Mono))
		}
		formulas[i] = expr.Add(terms...)
	}
	return formulas
}

// content is the greatest common divisor of the coefficients, with the sign of the first.
func (j *jet) content(groups []poly.Group) poly.Poly {
	if len(groups) == 0 {
		return poly.Int(1)
	}
	var number rat.Rat
	coefficients := make([]poly.Poly, len(groups))
	for i, g := range groups {
		c, _ := g.Coef.Primitive()
		number, coefficients[i] = rat.GCD(number, c), g.Coef
	}
	if coefficients[0].Lead().Coef.Sign() < 0 {
		number = number.Neg()
	}
	divisor, err := poly.GCD(j.ctx, coefficients...)
	if j.fail(err); err != nil {
		return poly.Int(1)
	}
	return divisor.Scale(number)
}
