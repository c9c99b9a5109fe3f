package cases

import (
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func TestKnownFactorsChangeNoFactorisation(t *testing.T) {
	x, y := poly.Var(0), poly.Var(1)
	a, b := x.Mul(y).Add(poly.Int(1)), x.Mul(x).Sub(y)
	var known knownFactors
	// At the point of known it has the value of a multiple of a, which it is not.
	lookalike := a.Mul(b).Add(poly.Const(rat.FromBigInt(known.valueOf(a))))
	for _, p := range []poly.Poly{a, a.Mul(a).Mul(b), lookalike, b.Mul(lookalike).Mul(a)} {
		got, err := known.factor(t.Context(), p)
		_, divisors, _ := poly.Factor(t.Context(), p)
		missed := func(d poly.Divisor) bool { return !slices.ContainsFunc(got, d.Poly.Equal) }
		if err != nil || len(got) != len(divisors) || slices.ContainsFunc(divisors, missed) {
			t.Errorf("%v has the factors %v, not %v: %v", p, divisors, got, err)
		}
	}
}
