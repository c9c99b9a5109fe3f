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

func TestIsolateEnclosesTheRootOfTwo(t *testing.T) {
	root, ok := Solve(t.Context(), quadratic(rat.Int(0), rat.Int(-2)), []int{0}, []rat.Rat{rat.New(3, 2)})
	if !ok {
		t.Fatal("no root was found")
	}
	centre, ok := root.Isolate(t.Context())
	if !ok || centre[0].Pow(2).Sub(rat.Int(2)).Abs().Cmp(rat.Int(2).Pow(-99)) > 0 {
		t.Fatalf("got %v, %v", centre, ok)
	}
	if _, rational := root.Rational(t.Context(), 512); rational {
		t.Error("the root of 2 is called rational")
	}
	for bits, want := range map[int]bool{40: false, 99: false, 102: true} {
		off := centre[0].Mul(rat.Int(1).Add(rat.Int(2).Pow(-bits)))
		if got := root.holdsRootAt([]rat.Rat{off}); got != want {
			t.Errorf("a box that is off by 2^-%d holds the root: %v", bits, got)
		}
	}
}

// The residual is tiny at x = 1 in each case, so only the contraction tells.
func TestIsolateRefusesDoubleRootsAndNearMisses(t *testing.T) {
	for _, gap := range []rat.Rat{{}, rat.Int(2).Pow(-250)} {
		root, ok := Solve(t.Context(), quadratic(rat.Int(0), rat.Int(-1)), []int{0}, []rat.Rat{rat.Int(1)})
		if !ok {
			t.Fatal("no root was found")
		}
		root.rows = quadratic(rat.Int(-2), rat.Int(1).Add(gap))
		if _, ok := root.Isolate(t.Context()); ok {
			t.Errorf("(x - 1)² + %v is given a simple root", gap)
		}
	}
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
