package newton

import (
	"testing"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// quadratic returns the row x² + b·x + c.
func quadratic(b, c rat.Rat) []Sum {
	return []Sum{Collect([]poly.Term{{Coef: rat.Int(1), Mono: poly.VarPower(0, 2)}, {Coef: b, Mono: poly.VarPower(0, 1)}, {Coef: c}})}
}

func TestRationalRootsAreExact(t *testing.T) {
	want := rat.New(355, 113)
	for gap, rational := range map[int]bool{0: true, 1: false} {
		square := want.Pow(2).Add(rat.Int(int64(gap)).Mul(rat.Int(2).Pow(-900)))
		root, _ := Solve(t.Context(), quadratic(rat.Int(0), square.Neg()), []int{0}, []rat.Rat{rat.Int(3)})
		if point, ok := root.Rational(t.Context(), 256); ok != rational || ok && !point[0].Equal(want) {
			t.Errorf("with a gap of %d·2^-900: got %v, %v", gap, point, ok)
		}
	}
}
