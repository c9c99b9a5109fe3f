package laws

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A variable that leaves by several first-order steps has a sum of their rates on
// the diagonal of the matrix, and resonances are relations between such sums. Over
// the complex numbers each sum can replace one of its parameters. That shortens
// every polynomial, and the resonances of a reversible step become linear in the
// rate of one direction, so that regions can solve them.

// coordinates are a linear change of the parameters, and its inverse. The zero value changes nothing.
type coordinates struct{ fromModel, toModel substitution }

// A substitution gives some variables values, all at once.
type substitution struct {
	values map[int]poly.Poly
	known  map[string]poly.Poly // results for conditions, which many branches share
}

// maxKnownConditions bounds the results that a substitution keeps.
const maxKnownConditions = 1 << 16

func (s substitution) apply(p poly.Poly) poly.Poly {
	if len(s.values) == 0 {
		return p
	}
	return p.Substitute(s.values)
}

func (s substitution) conditions(c cases.Conditions) cases.Conditions {
	if len(s.values) == 0 {
		return c
	}
	if len(s.known) > maxKnownConditions {
		clear(s.known)
	}
	return mapConditions(c, func(p poly.Poly) poly.Poly {
		key := p.Key()
		if _, ok := s.known[key]; !ok {
			_, s.known[key] = s.apply(p).Primitive()
		}
		return s.known[key]
	})
}

func mapConditions(c cases.Conditions, f func(poly.Poly) poly.Poly) cases.Conditions {
	each := func(polys []poly.Poly) []poly.Poly {
		polys = slices.Clone(polys)
		for i, p := range polys {
			polys[i] = f(p)
		}
		return polys
	}
	c.Zero, c.NonZero, c.NotAllZero = each(c.Zero), each(c.NonZero), slices.Clone(c.NotAllZero)
	for i, clause := range c.NotAllZero {
		c.NotAllZero[i] = each(clause)
	}
	return c
}

// simplifyRates rewrites blocks, in place, in the coordinates that it returns.
func (m *caseMatrix) simplifyRates(blocks []rateBlock) coordinates {
	from := substitution{values: map[int]poly.Poly{}, known: map[string]poly.Poly{}}
	to := substitution{values: map[int]poly.Poly{}, known: map[string]poly.Poly{}}
	sums, uses := m.diagonalSums(blocks)
	taken := map[int]bool{}
	for _, sum := range sums {
		current := from.apply(sum)
		free := slices.DeleteFunc(current.Vars(), func(v int) bool { return taken[v] })
		if len(free) == 0 {
			continue
		}
		v := slices.MinFunc(free, func(a, b int) int { return uses[a] - uses[b] })
		if taken[v] = true; current.Len() == 1 {
			continue
		}
		parts := current.Coefficients(v)
		scale := parts[1].Lead().Coef.Inv()
		step := map[int]poly.Poly{v: poly.Var(v).Sub(parts[0].Scale(scale))}
		for w, value := range from.values {
			from.values[w] = value.Substitute(step)
		}
		from.values[v], to.values[v] = step[v], sum.Scale(scale)
	}
	for i, b := range blocks {
		blocks[i] = rateBlock{from.apply(b.denominator), mapValues(b.numerators, from.apply)}
	}
	return coordinates{fromModel: from, toModel: to}
}

// diagonalSums returns the coefficients of variables in their own right-hand sides that
// are linear in the parameters, the shortest first. It also says how much each parameter
// matters elsewhere: most in the right-hand side of a variable that has such a coefficient.
func (m *caseMatrix) diagonalSums(blocks []rateBlock) (sums []poly.Poly, uses map[int]int) {
	uses = map[int]int{}
	for _, b := range blocks {
		for _, e := range b.numerators {
			groups, weight := m.byShape(e.Value), 1
			for _, g := range groups {
				if b.denominator.IsConstant() && g.Mono.Equal(poly.VarPower(e.Index, 1)) && g.Coef.Degree() == 1 {
					sums, weight = append(sums, g.Coef), 2
				}
			}
			for _, g := range groups {
				for _, v := range g.Coef.Vars() {
					uses[v] += weight
				}
			}
		}
	}
	slices.SortStableFunc(sums, func(p, q poly.Poly) int { return p.Len() - q.Len() })
	return sums, uses
}
