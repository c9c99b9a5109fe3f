package terms

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Replace returns s with each term for which image gives a sum replaced by that
// sum, and whether there was such a term.
func (t *Table) Replace(s Sum, image func(term int) (Sum, bool)) (Sum, bool) {
	var entries []Entry
	changed := false
	for k, e := range s {
		replacement, ok := image(e.Index)
		if ok && !changed {
			entries, changed = append(entries, s[:k]...), true
		}
		if !ok && changed {
			entries = append(entries, e)
		}
		for _, part := range replacement {
			entries = append(entries, Entry{Index: part.Index, Value: part.Value.Mul(e.Value)})
		}
	}
	if !changed {
		return s, false
	}
	return sparse.Collect(entries), true
}

// Clear returns s times a bracket, which cancels where a term divides by it and is multiplied out elsewhere.
func (t *Table) Clear(s Sum, bracket int) Sum {
	cleared, _ := t.Replace(s, func(term int) (Sum, bool) {
		alone := Sum{{Index: term, Value: unit[0].Value}}
		if t.terms[term].Exp(bracket) < 0 {
			return t.Divide(alone, poly.VarPower(bracket, -1)), true
		}
		return t.multiply(alone, t.factors[bracket].Value), true
	})
	return cleared
}

// Open is Expand, and also multiplies out the brackets that nested fractions leave in numerators, where that is cheap.
func (t *Table) Open(e *expr.Expr) Sum {
	opened, _ := t.Replace(t.Expand(e), func(term int) (Sum, bool) {
		if !slices.ContainsFunc(t.terms[term], func(p poly.Power) bool { return p.Exp > 0 && t.factors[p.Var].Value != nil }) {
			return nil, false
		}
		return t.Expand(t.Expr(Sum{{Index: term, Value: unit[0].Value}})), true
	})
	return opened
}
