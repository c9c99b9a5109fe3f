package ode

import (
	"context"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
)

// FastParts returns the nested fast parts of s under t. The first has the terms
// that act on the shortest time scale, and each next one also those of the next
// scale. A part that would be the whole system is left out.
//
// With Orders or Order, a term's time scale is its order less that of the smallest
// variable that it changes. So unlike in Truncate, a term is fast in all equations
// or in none, which keeps the laws, and a slow equation has no fast part.
func (s *System) FastParts(ctx context.Context, t Truncation) ([]*System, error) {
	first, err := s.Truncate(ctx, t)
	if err != nil || t.IsZero() {
		return nil, err
	}
	rest, err := s.Truncate(ctx, Truncation{Slow: t.Slow})
	if err != nil {
		return nil, err
	}
	m, err := rest.Smatrix(ctx)
	if err != nil {
		return nil, err
	}
	orderOf, levels := t.timeScales(rest, m)
	var parts []*System
	for _, level := range levels[:max(len(levels)-1, 0)] {
		part := rest.clone()
		for i := range m.Rows {
			part.keep(m, i, func(c Coefficient) bool { return orderOf(c) <= level })
		}
		part.forgetReactions()
		parts = append(parts, part)
	}
	if len(t.Small) > 0 && t.Orders == "" && len(t.Order) == 0 && len(parts) > 0 {
		parts[0] = first // which also takes the limit within denominators
	}
	if len(t.Slow) > 0 {
		parts = append(parts, rest)
	}
	return parts, nil
}

// timeScales returns the order of each entry of m as a relative rate, and the orders that occur, rising.
func (t Truncation) timeScales(s *System, m *Smatrix) (orderOf func(Coefficient) int, levels []int) {
	sc, _ := t.scale()
	factorOrder := sc.symbolOrder
	if t.Orders != "" || len(t.Order) > 0 {
		sc.measure(t, s)
		factorOrder = sc.formulaOrders()
	}
	terms := m.termOrders(factorOrder)
	// A term without a parameter is the same process only where it has the same number.
	type process struct {
		term   int
		number float64
	}
	processOf := func(c Coefficient) process {
		if slices.ContainsFunc(m.Terms[c.Term].Powers, func(p poly.Power) bool {
			return int(p.Var) >= len(s.Variables) && int(p.Var) < len(s.Variables)+len(s.Parameters)
		}) {
			return process{term: c.Term}
		}
		return process{term: c.Term, number: c.Value.Abs().Float64()}
	}
	orders := map[process]int{}
	for i, row := range m.Rows {
		for _, c := range row {
			order := terms[c.Term] + sc.orderOf(c.Value.Float64()) - sc.orders[s.Variables[i].Name]
			if least, seen := orders[processOf(c)]; !seen || order < least {
				orders[processOf(c)] = order
			}
		}
	}
	orderOf = func(c Coefficient) int { return orders[processOf(c)] }
	levels = slices.DeleteFunc(slices.Collect(maps.Values(orders)), func(order int) bool { return order > vanishingOrder/2 })
	slices.Sort(levels)
	return orderOf, slices.Compact(levels)
}

// symbolOrder gives order 0 to every factor that is no symbol.
func (sc scale) symbolOrder(factor *expr.Expr) int {
	if factor.Kind() != expr.KindSymbol {
		return 0
	}
	return sc.orders[factor.Name()]
}
