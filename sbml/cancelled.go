package sbml

import (
	"slices"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
)

// rateFormula reads a kinetic law or a rate rule.
func (m *importer) rateFormula(owner *etree.Element, names scope) *expr.Expr {
	outer := m.inRate
	m.inRate = true
	defer func() { m.inRate = outer }()
	return m.formula(owner, names)
}

// multiply returns a product, and notes the divisors that cancel in it if it is part of a rate.
func (m *importer) multiply(factors ...*expr.Expr) *expr.Expr {
	const mostNoted = 200 // which keeps reading linear; BioModels have a few
	product := expr.MulKeepingPoles(factors...)
	if !m.inRate || len(m.system.Cancelled) >= mostNoted || len(factors) > mostNoted {
		return product
	}
	for _, factor := range factors {
		for _, divisor := range directDivisors(factor) {
			same := func(e *expr.Expr) bool { return expr.Equal(e, divisor) }
			if !slices.ContainsFunc(directDivisors(product), same) && !slices.ContainsFunc(m.system.Cancelled, same) {
				m.system.Cancelled = append(m.system.Cancelled, divisor)
			}
		}
	}
	return product
}

func directDivisors(product *expr.Expr) (divisors []*expr.Expr) {
	factors := []*expr.Expr{product}
	if product.Kind() == expr.KindProduct {
		factors = product.Args()
	}
	for _, factor := range factors {
		if base, n, _ := factor.WholePower(); n < 0 {
			divisors = append(divisors, base)
		}
	}
	return divisors
}

// keepVaryingDivisors drops the cancelled divisors that have no variable, such as a compartment's size.
func (m *importer) keepVaryingDivisors() {
	variables := map[string]bool{}
	for _, v := range m.system.Variables {
		variables[v.Name] = true
	}
	varies := expr.Mentions(func(name string) bool { return variables[name] })
	m.system.Cancelled = slices.DeleteFunc(m.system.Cancelled, func(divisor *expr.Expr) bool { return !varies(divisor) })
}
