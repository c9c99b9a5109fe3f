package program

import (
	"fmt"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/rat"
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

// Approximate returns the value of e within a relative error of 2^-bits. It
// fails if that value is zero, undefined or huge.
func Approximate(e *expr.Expr, values map[string]rat.Rat, bits int) (rat.Rat, error) {
	const guardBits = 200 // for what cancels
	numbers := map[string]*expr.Expr{}
	for _, name := range expr.Symbols(e) {
		if value, ok := values[name]; ok {
			numbers[name] = expr.Num(value)
		}
	}
	value, defined := Constant(expr.Substitute(e, numbers), interval.WithBits(uint(bits+guardBits)))
	if !defined || !value.IsNarrow(bits) {
		return rat.Rat{}, fmt.Errorf("the value of %s cannot be enclosed", e.Brief(60))
	}
	middle, _ := value.Mid().Rat(nil)
	return rat.FromBig(middle), nil
}
