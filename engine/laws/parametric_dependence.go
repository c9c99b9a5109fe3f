package laws

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/casewise"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// dependence returns loci outside which the products, or only their terms of
// highest degree, are linearly independent.
func (m *caseMatrix) dependence(ctx context.Context, region *cases.Region, found *caseLaws, highest bool) ([]casewise.Locus, error) {
	if !slices.ContainsFunc(found.products, func(p lawProduct) bool { return !p.sure }) {
		return nil, nil
	}
	rows := found.generators
	// The products of independent linear forms are independent.
	if m.degreeOf(rows[len(rows)-1]) > 1 {
		var err error
		if rows, err = m.productRows(ctx, region, found, highest); err != nil {
			return nil, err
		}
	}
	rank, loci, err := casewise.Exceptions(ctx, region, rows, len(m.monomials), nil)
	if err == nil && rank != len(rows) && rank != casewise.NoRank {
		err = errors.New("internal fault: laws with distinct leading monomials are dependent")
	}
	return loci, err
}

// productRows returns vectors whose independence shows that of the products. A variable
// that is a law by itself is set to 0: in a relation among the products, the terms with
// its lowest power would be a relation among those that lack it.
func (m *caseMatrix) productRows(ctx context.Context, region *cases.Region, found *caseLaws, highest bool) ([]casewise.Row, error) {
	var constant poly.Monomial
	for _, law := range found.generators {
		if len(law) == 1 && m.degreeOf(law) == 1 && region.IsUnit(law[0].Value) {
			constant = constant.Mul(m.monomials[law[0].Index])
		}
	}
	isConstant := func(monomial poly.Monomial) bool { return len(monomial.GCD(constant)) > 0 }
	// That needs each other generator to keep its leader.
	if slices.ContainsFunc(found.generators, func(law casewise.Row) bool { return m.degreeOf(law) > 1 && isConstant(m.monomials[law[0].Index]) }) {
		constant = nil
	}
	generators := make([]poly.Poly, len(found.generators))
	for g, law := range found.generators {
		generators[g] = m.polynomial(slices.DeleteFunc(slices.Clone(law), func(e sparse.Entry[poly.Poly]) bool {
			return isConstant(m.monomials[e.Index]) || highest && m.monomials[e.Index].Degree() < m.degreeOf(law)
		}))
	}
	var rows []casewise.Row
	for _, p := range found.products {
		if isConstant(p.leader) {
			continue
		}
		var factors []poly.Poly
		for _, g := range p.factors {
			factors = append(factors, generators[g])
		}
		product, err := poly.Product(ctx, factors...)
		if err != nil {
			return nil, err
		}
		row, _ := m.vector(product)
		rows = append(rows, row)
	}
	return rows, nil
}
