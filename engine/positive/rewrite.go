package positive

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/flux"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/rat"
)

// byRewriting puts in what the face fixes, and lets terms cancel.
func (f *face) byRewriting(e *expr.Expr) function.Signs {
	p, signs := f.problem, function.Any
	simpler := p.newFace(f.bound, withRoots, f.guards...)
	e = expr.Substitute(e, f.pinned)
	if gathered := p.table.Expr(p.table.Expand(e)); p.table.Err() == nil {
		signs = narrowed(signs, simpler.signs(gathered))
	}
	if isMixed(signs) {
		signs = narrowed(signs, simpler.signs(p.tidy(e)))
	}
	return signs
}

// bySquaring takes a sum a + b·√d, which has the sign of a or of b, whichever
// term has the larger square. That settles the root of a quadratic for tight binding.
func (f *face) bySquaring(e *expr.Expr) function.Signs {
	var root *expr.Expr
	var with, without []*expr.Expr
	for _, summand := range flux.Summands(e, f.problem.varies) {
		_, factors := summand.Factors()
		if at := slices.IndexFunc(factors, isSquareRoot); at >= 0 && (root == nil || expr.Equal(root, factors[at])) {
			root, with = factors[at], append(with, expr.Div(summand, factors[at]))
		} else {
			without = append(without, summand)
		}
	}
	if root == nil || !f.problem.affords(rewritingCost*e.Size()) {
		return function.Any
	}
	a, b := expr.Add(without...), expr.Add(with...)
	simpler := f.problem.newFace(f.bound, linear, f.guards...)
	excess := expr.Substitute(expr.Sub(expr.Mul(a, a), expr.Mul(b, b, root.Args()[0])), f.pinned)
	larger, signs := simpler.signs(f.problem.tidy(excess)), function.Zero
	if !larger.Has(function.Any) {
		return function.Any
	}
	// Where the squares are equal the sum is 0, or has the sign of both terms.
	if larger.Has(function.Positive) {
		signs |= simpler.signs(a)
	}
	if larger.Has(function.Negative) || !larger.Has(function.Positive) {
		signs |= simpler.signs(b)
	}
	return signs
}

func isSquareRoot(e *expr.Expr) bool {
	return e.Kind() == expr.KindPower && e.Args()[1].Kind() == expr.KindNumber && e.Args()[1].Value().Equal(rat.New(1, 2))
}
