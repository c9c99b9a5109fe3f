package laws

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/casewise"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A sink is a variable that no right-hand side depends on. If linear laws can
// stand in for some sinks, all laws are polynomials in those linear laws and in
// the laws of the system without the sinks. Its matrix is smaller, and lacks the
// columns that would gather the most fill.

// noteUses records, for each variable, coefficients that all vanish if it is a sink.
func (m *caseMatrix) noteUses(blocks []rateBlock) {
	m.uses = make([][]poly.Poly, len(m.Variables))
	note := func(p poly.Poly) {
		for _, g := range m.byShape(p) {
			for _, power := range g.Mono {
				if int(power.Var) < len(m.uses) {
					m.uses[power.Var] = append(m.uses[power.Var], g.Coef)
				}
			}
		}
	}
	for _, b := range blocks {
		note(b.denominator)
		for _, e := range b.numerators {
			note(e.Value)
		}
	}
}

// spareSinks returns sinks for which the linear generators can stand in on all of a region.
func (m *caseMatrix) spareSinks(ctx context.Context, region *cases.Region, generators []casewise.Row) ([]int, error) {
	var rows []casewise.Row
	for _, law := range generators {
		if m.degreeOf(law) > 1 {
			break
		}
		var row casewise.Row
		for _, e := range law {
			e.Index = int(m.monomials[e.Index][0].Var)
			forms, err := region.Reduce(ctx, m.uses[e.Index]...)
			if err != nil {
				return nil, err
			}
			if !slices.ContainsFunc(forms, func(p poly.Poly) bool { return !p.IsZero() }) {
				row = append(row, e)
			}
		}
		rows = append(rows, row)
	}
	return casewise.UnitColumns(ctx, region, rows, len(m.Variables))
}
