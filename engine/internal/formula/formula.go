// Package formula simplifies formulas where that is cheap, and reads off their signs.
package formula

import (
	"context"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// maxTerms caps the expansion of a sum that Tidier tries to simplify.
const maxTerms = 300

// Tidier returns a function that writes each small sum in a formula as a
// quotient of irreducible factors, from the leaves up, so that common factors
// cancel. Large sums stay as they are, and so do all once ctx has ended.
func Tidier(ctx context.Context, ring *poly.Ring) func(*expr.Expr) *expr.Expr {
	measure := expr.Memo(bound)
	return expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() != expr.KindSum {
			return e
		}
		if size := measure(e); size.above > maxTerms || size.below > maxTerms {
			return e
		}
		f, err := ring.Fraction(ctx, e)
		if err != nil {
			return e
		}
		return expr.Div(factored(ctx, ring, f.Num), factored(ctx, ring, f.Den))
	})
}

func factored(ctx context.Context, ring *poly.Ring, p poly.Poly) *expr.Expr {
	if p.Len() < 2 {
		return ring.Expr(p)
	}
	unit, divisors, err := poly.Factor(ctx, p)
	if err != nil {
		return ring.Expr(p)
	}
	factors := []*expr.Expr{expr.Num(unit)}
	for _, d := range divisors {
		factors = append(factors, expr.Pow(ring.Expr(d.Poly), expr.Int(int64(d.Exp))))
	}
	return expr.Mul(factors...)
}

// An extent bounds the terms of a numerator and a denominator, up to maxTerms+1.
type extent struct{ above, below int }

func (a extent) times(b extent) extent {
	return extent{min(a.above*b.above, maxTerms+1), min(a.below*b.below, maxTerms+1)}
}

func bound(e *expr.Expr, recur func(*expr.Expr) extent) extent {
	size := extent{1, 1}
	if base, n, ok := e.WholePower(); ok {
		const enough = 10 // to pass maxTerms from two terms
		for range min(max(n, -n), enough) {
			size = size.times(recur(base))
		}
		if n < 0 {
			size.above, size.below = size.below, size.above
		}
		return size
	}
	switch e.Kind() {
	case expr.KindProduct:
		for _, arg := range e.Args() {
			size = size.times(recur(arg))
		}
	case expr.KindSum:
		size.above = 0
		for _, arg := range e.Args() {
			term := recur(arg)
			size = extent{size.above*term.below + term.above*size.below, size.below}.times(extent{1, term.below})
		}
	}
	return size
}

// Split writes e as above/below, where neither has a factor with a negative
// whole exponent or a number that is not whole.
func Split(e *expr.Expr) (above, below *expr.Expr) {
	number, factors := e.Factors()
	lower := []*expr.Expr{expr.Num(rat.FromBigInt(number.Denom()))}
	upper := []*expr.Expr{expr.Num(rat.FromBigInt(number.Num()))}
	for _, factor := range factors {
		if base, n, ok := factor.WholePower(); ok && n < 0 {
			lower = append(lower, expr.Pow(base, expr.Int(int64(-n))))
		} else {
			upper = append(upper, factor)
		}
	}
	return expr.Mul(upper...), expr.Mul(lower...)
}
