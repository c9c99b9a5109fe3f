package cases

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/poly"
)

// WithCalls returns the domain with a sign for each variable of the ring that
// stands for a formula, such as exp(k) or K^n, whose form shows one.
func (d Domain) WithCalls(ring *poly.Ring) Domain {
	signs := make([]int, ring.Len())
	copy(signs, d.Signs)
	names := make([]string, len(signs))
	for v := range signs {
		if atom := ring.Atom(v); atom.Kind() == expr.KindSymbol {
			names[v] = atom.Name()
		}
	}
	sign := formula.Signer(names, signs)
	unsigned := func(name string) bool {
		v, ok := ring.Index(name)
		return !ok || signs[v] == 0
	}
	for v, name := range names {
		if atom := ring.Atom(v); name == "" && !slices.ContainsFunc(expr.Symbols(atom), unsigned) {
			signs[v] = sign(atom)
		}
	}
	d.Signs = signs
	return d
}
