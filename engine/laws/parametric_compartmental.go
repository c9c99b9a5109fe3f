package laws

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// isCompartmental reports whether on all of a domain the system is x' = A·x + b,
// where A moves material between variables or removes it: its entries off the
// diagonal are not negative, and no weighted sum of a column is positive.
//
// By Gershgorin's discs each eigenvalue of A is then 0 or has a negative real
// part, and exp(A·t) is bounded. Every solution tends to a uniform motion, so all
// polynomial laws are polynomials in the linear ones. That spares the minors of
// higher degrees, which are huge where the steps form cycles.
func (m *caseMatrix) isCompartmental(ctx context.Context, domain cases.Domain, blocks []rateBlock) bool {
	entries := m.linearPart(ctx, blocks)
	if entries == nil {
		return false
	}
	point := make([]rat.Rat, m.ring.Len())
	for v := range min(len(point), len(domain.Signs)) {
		point[v] = rat.Int(int64(domain.Signs[v]))
	}
	hasSign := func(f poly.Fraction, sign int) bool {
		return m.whole.IsUnit(f.Num) && m.whole.IsUnit(f.Den) && f.Num.Eval(point).Sign()*f.Den.Eval(point).Sign() == sign
	}
	weighs := func(weights []poly.Fraction) bool {
		for j, column := range entries {
			var sum poly.Fraction
			for i, entry := range column {
				term, err := entry.Mul(ctx, weights[i])
				if err == nil {
					sum, err = sum.Add(ctx, term)
				}
				if err != nil || i != j && !entry.IsZero() && !hasSign(entry, 1) {
					return false
				}
			}
			if !hasSign(weights[j], 1) || !sum.IsZero() && !hasSign(sum, -1) {
				return false
			}
		}
		return true
	}
	if weighs(slices.Repeat([]poly.Fraction{poly.Int(1).Fraction()}, len(entries))) {
		return true
	}
	sizes := make([]*expr.Expr, len(entries))
	for i, v := range m.Variables {
		if sizes[i] = v.Size; v.Size == nil {
			sizes[i] = expr.Int(1)
		}
	}
	ring := m.ring.Clone()
	weights, err := ring.Fractions(ctx, sizes...)
	return err == nil && ring.Len() == m.ring.Len() && weighs(weights)
}

// linearPart returns the columns of A if the system is x' = A·x + b, and otherwise nil.
func (m *caseMatrix) linearPart(ctx context.Context, blocks []rateBlock) [][]poly.Fraction {
	n := len(m.Variables)
	columns := make([][]poly.Fraction, n)
	for j := range columns {
		columns[j] = make([]poly.Fraction, n)
	}
	for _, b := range blocks {
		if len(m.byShape(b.denominator)[0].Mono) > 0 {
			return nil
		}
		for _, e := range b.numerators {
			for _, g := range m.byShape(e.Value) {
				if len(g.Mono) == 0 {
					continue
				}
				j := int(g.Mono[0].Var)
				if g.Mono.Degree() > 1 || j >= n {
					return nil
				}
				term, err := poly.NewFraction(ctx, g.Coef, b.denominator)
				if err == nil {
					columns[j][e.Index], err = columns[j][e.Index].Add(ctx, term)
				}
				if err != nil {
					return nil
				}
			}
		}
	}
	return columns
}
