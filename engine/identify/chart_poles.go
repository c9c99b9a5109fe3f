package identify

import (
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/poly"
)

// straightenPoles makes variables of the denominators' factors. That keeps the
// formulas short, and often leaves them linear in the other hidden coordinates.
func (c *chart) straightenPoles() {
	for range c.variables {
		var poles []poly.Poly
		for _, f := range c.formulas() {
			if c.spend(factorWork * f.Den.Len()) {
				poles, c.err = withFactors(c.ctx, poles, f.Den)
			}
		}
		if c.err != nil || !c.nameSum(poles) && !c.straighten(poles) {
			return
		}
	}
}

// formulas returns the outputs' next derivatives, and the rates of the hidden coordinates.
func (c *chart) formulas() []poly.Fraction {
	return append(indices.Map(c.next, func(f formulaFor) poly.Fraction { return f.Fraction }), indices.Map(c.hidden, func(v int) poly.Fraction { return c.rates[v] })...)
}

// straighten puts a pole in the place of a hidden coordinate that is no pole itself.
func (c *chart) straighten(poles []poly.Poly) bool {
	for _, pole := range poles {
		for _, v := range c.hiddenIn(pole) {
			if pole.DegreeIn(v) == 1 && len(c.hiddenIn(pole.Derivative(v))) == 0 && !slices.ContainsFunc(poles, poly.Var(v).Equal) {
				c.replace(v, pole.Fraction())
				return true
			}
		}
	}
	return false
}

// nameSum takes a pole that is a sum of constants for a new constant, in the place of its rarest term.
func (c *chart) nameSum(poles []poly.Poly) bool {
	for _, pole := range poles {
		if pole.Len() < 2 || pole.Degree() > 1 || pole.Vars()[0] < c.moving {
			continue
		}
		uses := map[int]int{}
		for _, v := range pole.Vars() {
			if !slices.ContainsFunc(poles, poly.Var(v).Equal) {
				for _, f := range c.formulas() {
					uses[v] += f.Num.Derivative(v).Len()
				}
			}
		}
		if len(uses) == 0 {
			continue
		}
		v := slices.MinFunc(slices.Sorted(maps.Keys(uses)), func(a, b int) int { return uses[a] - uses[b] })
		parts := linearParts(pole, v)
		c.rewrite(v, c.quo(poly.Var(c.variables).Sub(parts[0]).Fraction(), parts[1].Fraction()))
		c.sums, c.variables = append(c.sums, pole), c.variables+1
		return true
	}
	return false
}
