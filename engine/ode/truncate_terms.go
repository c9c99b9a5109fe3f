package ode

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
)

// termOrders returns the order of each term, from those of the factors.
func (m *Smatrix) termOrders(orderOf func(factor *expr.Expr) int) []int {
	factors, terms := make([]int, len(m.Factors)), make([]int, len(m.Terms))
	for i, factor := range m.Factors {
		factors[i] = orderOf(factor)
	}
	for j, term := range m.Terms {
		for _, power := range term.Powers {
			terms[j] += int(power.Exp) * factors[power.Var]
		}
	}
	return terms
}

// keep gives variable i only those terms of its row that are chosen.
func (s *System) keep(m *Smatrix, i int, chosen func(Coefficient) bool) {
	row := slices.DeleteFunc(slices.Clone(m.Rows[i]), func(c Coefficient) bool { return !chosen(c) })
	if len(row) == len(m.Rows[i]) {
		return
	}
	terms := make([]*expr.Expr, len(row))
	for k, c := range row {
		terms[k] = expr.Mul(expr.Num(c.Value), m.TermExpr(c.Term))
	}
	s.Variables[i].RHS = expr.Add(terms...)
}

// forgetReactions is for equations that no longer follow from the reactions.
func (s *System) forgetReactions() {
	s.Reactions = nil
	for i := range s.Variables {
		s.Variables[i].Conversion = nil
	}
}

// keepDominantTerms makes equation (7) of the paper. A denominator or a call stays whole.
func (s *System) keepDominantTerms(ctx context.Context, sc scale) error {
	m, err := s.Smatrix(ctx)
	if err != nil {
		return err
	}
	orders := m.termOrders(sc.formulaOrders())
	orderOf := func(c Coefficient) int { return orders[c.Term] + sc.orderOf(c.Value.Float64()) }
	for i, row := range m.Rows {
		lowest := math.MaxInt
		for _, c := range row {
			lowest = min(lowest, orderOf(c))
		}
		s.keep(m, i, func(c Coefficient) bool { return orderOf(c) == lowest })
	}
	s.forgetReactions()
	return nil
}

// formulaOrders gives a sum the lowest order of its parts, and a call that of its value.
func (sc scale) formulaOrders() func(*expr.Expr) int {
	point := make(map[string]float64, len(sc.orders))
	for name, order := range sc.orders {
		point[name] = math.Exp(sc.logDelta * float64(order))
	}
	return expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) int) int {
		orders := make([]int, len(e.Args()))
		total := 0
		for i, arg := range e.Args() {
			orders[i] = recur(arg)
			total += orders[i]
		}
		switch exponent, numeric := exponentOf(e); {
		case e.Kind() == expr.KindSymbol:
			return sc.orders[e.Name()]
		case e.Kind() == expr.KindSum:
			return slices.Min(orders)
		case e.Kind() == expr.KindProduct:
			return total
		case numeric:
			return int(math.Round(exponent.Float64() * float64(orders[0])))
		}
		return sc.orderOf(expr.Float(e, point))
	})
}

// takeLimit keeps the terms of lowest order in the small parameters, and sets
// those to zero within the denominators and calls of these terms.
func (s *System) takeLimit(ctx context.Context, sc scale) error {
	m, err := s.Smatrix(ctx)
	if err != nil {
		return err
	}
	orders, lowest := m.termOrders(sc.symbolOrder), math.MaxInt
	for _, row := range m.Rows {
		for _, c := range row {
			lowest = min(lowest, orders[c.Term])
		}
	}
	zeros := map[string]*expr.Expr{}
	for name := range sc.orders {
		zeros[name] = expr.Int(0)
	}
	substitute, evaluate, singular := expr.Substituter(zeros), expr.Rewriter(algebra.Fold), finder(isSingular)
	isSmall := expr.Mentions(func(name string) bool { return zeros[name] != nil })
	for i, row := range m.Rows {
		if lowest == 0 && !isSmall(s.Variables[i].RHS) {
			continue
		}
		var terms []*expr.Expr
		for _, c := range row {
			factors := []*expr.Expr{expr.Num(c.Value)}
			for _, power := range m.Terms[c.Term].Powers {
				factor := m.Factors[power.Var]
				if factor.Kind() != expr.KindSymbol {
					factor = evaluate(substitute(factor))
				}
				if factor = expr.Pow(factor, expr.Int(int64(power.Exp))); singular(factor) != nil && isSmall(m.Factors[power.Var]) {
					return fmt.Errorf("--small: %s has no limit that a whole power describes; try --order, or --set on its exponent", m.Factors[power.Var].Brief(80))
				}
				factors = append(factors, factor)
			}
			if orders[c.Term] == lowest {
				terms = append(terms, expr.Mul(factors...))
			}
		}
		s.Variables[i].RHS = expr.Add(terms...)
	}
	s.forgetReactions()
	return nil
}

// isSingular reports whether e is a power of zero that did not fold, or the logarithm of zero.
func isSingular(e *expr.Expr) bool {
	return (e.Kind() == expr.KindPower || e.Name() == "ln") && len(e.Args()) > 0 && e.Args()[0].IsZero()
}
