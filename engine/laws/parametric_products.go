package laws

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
)

type lawProduct struct {
	factors []int // ascending numbers of generators
	leader  poly.Monomial
	// sure says that the leading coefficient vanishes nowhere on the region.
	sure bool
}

// lawProducts are generators and products of them, with distinct leaders, by rising degree.
type lawProducts struct {
	all, generators []lawProduct
	leaders         map[string]bool
}

func (l *lawProducts) has(leader poly.Monomial) bool { return l.leaders[leader.Key()] }

func (l *lawProducts) add(p lawProduct) {
	if l.leaders == nil {
		l.leaders = map[string]bool{}
	}
	l.leaders[p.leader.Key()], l.all = true, append(l.all, p)
}

func (l *lawProducts) addGenerator(leader poly.Monomial, sure bool) {
	g := lawProduct{factors: []int{len(l.generators)}, leader: leader, sure: sure}
	l.generators = append(l.generators, g)
	l.add(g)
}

// multiply adds the products of a degree, once all lower degrees are complete.
func (l *lawProducts) multiply(ctx context.Context, degree int) error {
	for _, p := range l.all {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, g := range l.generators {
			if p.leader.Degree()+g.leader.Degree() != degree {
				continue
			}
			if leader := p.leader.Mul(g.leader); !l.has(leader) {
				factors := slices.Concat(p.factors, g.factors)
				slices.Sort(factors)
				l.add(lawProduct{factors: factors, leader: leader, sure: p.sure && g.sure})
			}
		}
	}
	return nil
}

// basisOf writes products of generators, without multiplying them out.
func basisOf(products []lawProduct, generators []ParametricLaw) (basis []ParametricLaw) {
	var places []int // of the generators
	for at, p := range products {
		if len(p.factors) == 1 {
			basis, places = append(basis, generators[p.factors[0]]), append(places, at)
			continue
		}
		var law ParametricLaw
		var powers []*expr.Expr
		exponent := int64(0)
		for i, g := range p.factors {
			law.Factors, law.Degree = append(law.Factors, places[g]), law.Degree+generators[g].Degree
			if exponent++; i+1 == len(p.factors) || p.factors[i+1] != g {
				powers, exponent = append(powers, expr.Pow(generators[g].Expr, expr.Int(exponent))), 0
			}
		}
		law.Expr = expr.Mul(powers...)
		basis = append(basis, law)
	}
	return basis
}
