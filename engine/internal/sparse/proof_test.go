package sparse

import (
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func TestARankThatDropsModuloThePrimeIsNotBelieved(t *testing.T) {
	one, nearOne := rat.Int(1), rat.Int(int64(zp.Prime(0).P)+1)
	rows := []Vector[rat.Rat]{FromDense([]rat.Rat{one, one}), FromDense([]rat.Rat{one, nearOne})}
	if kernel, err := Kernel(t.Context(), rows, 2); len(kernel) != 0 || err != nil {
		t.Errorf("the kernel is %v, %v", kernel, err)
	}
	if reduced, err := Reduce(t.Context(), rows, 2); len(reduced) != 2 || err != nil {
		t.Errorf("the echelon form is %v, %v", reduced, err)
	}
}

func TestAPivotThatVanishesModuloThePrimeIsNotLost(t *testing.T) {
	vanishing := poly.Var(0).Scale(rat.Int(int64(zp.Prime(0).P)))
	rows := []Vector[poly.Poly]{{{Index: 0, Value: vanishing}, {Index: 1, Value: poly.Int(1)}, {Index: 2, Value: poly.Int(1)}}}
	reduced, err := ReduceOver(t.Context(), rows, 3)
	if err != nil || len(reduced) != 1 || reduced[0][0].Index != 0 || !reduced[0][0].Value.Num.IsOne() {
		t.Errorf("the echelon form is %v, %v", reduced, err)
	}
}
