package positive

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/rat"
)

// byTrends uses that f(a) - f(b) is not negative if f rises and a ≥ b. That
// settles a pulse that is built of smooth steps, and a difference of exponentials.
func (f *face) byTrends(e *expr.Expr) function.Signs {
	p := f.problem
	if !p.hasFunction(e) || !p.affords(e.Size()) {
		return function.Any
	}
	switch sum := p.table.Expand(e); {
	case p.table.Err() != nil:
	case f.risesAboveZero(slices.Clone(sum)):
		return function.NonNegative
	case f.risesAboveZero(lp.Scale(sum, rat.Int(-1))):
		return function.NonPositive
	}
	return function.Any
}

// risesAboveZero takes such differences out of a sum, in place, and puts for each
// tanh that is left its worst value. It reports whether the rest is not negative.
func (f *face) risesAboveZero(sum terms.Sum) bool {
	table := f.problem.table
	calls := make([]*expr.Expr, len(sum))
	for k, term := range sum {
		if m := table.Term(term.Index); len(m) == 1 && m[0].Exp == 1 {
			if e := table.FactorExpr(int(m[0].Var)); e.Kind() == expr.KindCall && len(e.Args()) == 1 && function.Trend(e.Name(), function.Any) == function.Positive {
				calls[k] = e
			}
		}
	}
	for j, lower := range calls {
		for i, upper := range calls {
			if lower == nil || upper == nil || upper.Name() != lower.Name() || sum[j].Value.Sign() >= 0 || sum[i].Value.Cmp(sum[j].Value.Neg()) < 0 {
				continue
			}
			if gap := table.Expr(table.Expand(expr.Sub(upper.Args()[0], lower.Args()[0]))); isNonNegative(f.plainly(gap)) {
				sum[i].Value, sum[j].Value = sum[i].Value.Add(sum[j].Value), rat.Rat{}
			}
		}
	}
	var rest []*expr.Expr
	for k, term := range sum {
		if calls[k] != nil && calls[k].Name() == "tanh" {
			rest = append(rest, expr.Num(term.Value.Abs().Neg()))
		} else if !term.Value.IsZero() {
			rest = append(rest, table.Expr(terms.Sum{term}))
		}
	}
	return table.Err() == nil && isNonNegative(f.plainly(expr.Add(rest...)))
}
