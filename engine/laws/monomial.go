package laws

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Monomial returns a basis of the laws that are products of whole powers of the
// variables (Algorithm 6). Variables that never change are left to Linear.
func Monomial(ctx context.Context, s *ode.System) ([]Law, error) {
	m := newModel(ctx, s)
	flow := m.flow()
	found, err := relationsAmong(ctx, m.table, m.moving(flow), m.relativeRate(flow), overNumbers)
	if err != nil {
		return nil, err
	}
	laws := make([]Law, len(found))
	for i, v := range numbers(found) {
		var powers []*expr.Expr
		for _, e := range sparse.Primitive(v) {
			laws[i].Coefficients = append(laws[i].Coefficients, Coefficient{e.Index, expr.Num(e.Value)})
			powers = append(powers, expr.Pow(m.table.FactorExpr(e.Index), expr.Num(e.Value)))
		}
		laws[i].Expr, laws[i].Unconditional = expr.Mul(powers...), true
	}
	return laws, nil
}

// LogLinear returns a basis over Q(parameters) of the laws that are sums of
// multiples of the variables and of their logarithms, beyond the linear laws and
// the logarithms of the monomial ones.
func LogLinear(ctx context.Context, s *ode.System) ([]Law, error) {
	m := newModel(ctx, s)
	flow := m.flow()
	moving, relative := m.moving(flow), m.relativeRate(flow)
	monomials, err := relationsAmong(ctx, m.table, moving, relative, overNumbers)
	if err != nil {
		return nil, err
	}
	// The logarithms come first, so that the linear laws end the echelon form.
	functions := make([]terms.Sum, 0, 2*len(moving))
	for _, i := range moving {
		functions = append(functions, relative(i))
	}
	for _, i := range moving {
		functions = append(functions, flow[i])
	}
	found, err := relations(ctx, m.table, functions, overParameters)
	if err != nil {
		return nil, err
	}
	var laws []Law
	for _, r := range found {
		if r[0].Index >= len(moving) || slices.ContainsFunc(monomials, func(monomial relation) bool { return monomial[0].Index == moving[r[0].Index] }) {
			continue
		}
		coefficients, numeric := m.coefficients(mapValues(r, m.table.FromPoly))
		laws = append(laws, Law{Unconditional: numeric, Expr: combine(coefficients, func(column int) *expr.Expr {
			if column < len(moving) {
				return expr.Call("ln", m.table.FactorExpr(moving[column]))
			}
			return m.table.FactorExpr(moving[column-len(moving)])
		})})
	}
	return laws, m.table.Err()
}

// moving returns the variables whose rate of change is not zero.
func (m *model) moving(flow []terms.Sum) []int {
	p := newPoint(m.table, overNumbers, 0)
	var moving []int
	for i, rate := range flow {
		if p.sum(rate) != 0 && !p.pole || !m.table.IsZero(rate) {
			moving = append(moving, i)
		}
	}
	return moving
}

// relativeRate returns the function that gives the rate of change of a variable's logarithm.
func (m *model) relativeRate(flow []terms.Sum) func(variable int) terms.Sum {
	return func(i int) terms.Sum { return m.table.Mul(m.table.Power(i, -1), flow[i]) }
}
