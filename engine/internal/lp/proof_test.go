package lp

import (
	"math/big"
	"testing"

	"github.com/moiety-crn/moiety/engine/rat"
)

func TestAGapBelowFloatingPointDecides(t *testing.T) {
	one, tiny := rat.Int(1), rat.FromBigInt(new(big.Int).Lsh(big.NewInt(1), 2000)).Inv()
	x := Vector{entry(0, one)}
	for _, gap := range []rat.Rat{tiny, {}, tiny.Neg()} {
		p := Problem{Variables: 1, Constraints: []Constraint{
			{Row: x, Relation: AtLeast, Bound: one}, {Row: x, Relation: AtMost, Bound: one.Add(gap)},
		}}
		s, err := Solve(t.Context(), p)
		if err != nil || s.Feasible != (gap.Sign() >= 0) {
			t.Fatalf("with a gap of sign %d: feasible is %v, %v", gap.Sign(), s.Feasible, err)
		}
		checkSolution(t, p, s)
	}
}

func TestAKernelOnTheBoundaryIsNotPositive(t *testing.T) {
	one := rat.Int(1)
	rows := []Vector{{entry(0, one), entry(1, one.Neg())}, {entry(2, one)}}
	if s, err := PositiveKernel(t.Context(), rows, 3); err != nil || s.Feasible || s.Farkas[1].Sign() <= 0 {
		t.Errorf("got %v, %v", s, err)
	}
}
