package program

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/interval"
)

// Constant encloses a formula that has no symbols, with the precision of like.
// It reports whether the formula is proved to have a value.
func Constant[T interval.Number[T]](e *expr.Expr, like T) (value T, defined bool) {
	if e.Kind() == expr.KindNumber {
		return like.Rat(e.Value()), true
	}
	p := New(nil)
	refs := p.Add(e)
	m := Enclose(p, like, refs)
	return m.Value(refs[0]), m.Regularity(refs) >= Defined
}
