package lp

import (
	"math/big"
	"math/rand/v2"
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

func TestNoRayOfADegenerateConeHoldsAnother(t *testing.T) {
	const rows, columns = 6, 14
	for seed := range uint64(60) {
		source, matrix := rand.New(rand.NewPCG(seed, 3)), make([]Vector, rows)
		for j := range columns {
			for k, i := range source.Perm(rows)[:2+source.IntN(3)] {
				matrix[i] = append(matrix[i], entry(j, rat.Int(int64(1-k%2*2))))
			}
		}
		rays, err := Rays(t.Context(), matrix, columns, 1<<20)
		if err != nil {
			t.Fatal(err)
		}
		supports := make([]int, len(rays))
		for k, r := range rays {
			for _, e := range r {
				supports[k] |= 1 << e.Index
			}
			for _, other := range supports[:k] {
				if shared := other & supports[k]; shared == other || shared == supports[k] {
					t.Fatalf("seed %d: the supports %b and %b are nested", seed, other, supports[k])
				}
			}
		}
	}
}
