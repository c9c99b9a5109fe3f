package cases

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/poly"
)

// WithCalls returns the domain with a sign for each variable of the ring that
// stands for a formula, such as exp(k) or K^n, whose form shows one.
func (d Domain) WithCalls(ring *poly.Ring) Domain {
	signs := make([]int, ring.Len())
	copy(signs, d.Signs)
	given := func(name string) int {
		if v, ok := ring.Index(name); ok {
			return signs[v]
		}
		return 0
	}
	oracle := formula.Oracle(func(name string) function.Signs { return function.Known(given(name)) })
	// A symbol without a sign may be complex, and then so may the call.
	mayBeComplex := expr.Mentions(func(name string) bool { return given(name) == 0 })
	for v := range signs {
		if atom := ring.Atom(v); atom.Kind() != expr.KindSymbol && !mayBeComplex(atom) {
			signs[v] = oracle(atom).Strict()
		}
	}
	d.Signs = signs
	return d
}
