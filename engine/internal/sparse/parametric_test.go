package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func randomPolyMatrix(source *rand.Rand, height, width int) []Vector[poly.Poly] {
	rows := make([]Vector[poly.Poly], height)
	for i := range rows {
		var entries []Entry[poly.Poly]
		for range 2 + source.IntN(3) {
			value := poly.New(poly.Term{Coef: rat.New(source.Int64N(5)-2, 2), Mono: poly.VarPower(source.IntN(3), source.IntN(2))})
			entries = append(entries, Entry[poly.Poly]{source.IntN(width), value})
		}
		rows[i] = Collect(entries)
	}
	return rows
}

func TestSolvingCommutesWithSampling(t *testing.T) {
	source, f := rand.New(rand.NewPCG(5, 5)), zp.Prime(7)
	for range 150 {
		width := 1 + source.IntN(9)
		rows := randomPolyMatrix(source, 1+source.IntN(width), width)
		for _, weights := range randomPolyMatrix(source, 2, len(rows)) {
			rows = append(rows, Combine(weights, rows))
		}
		images, _ := ImageAt(f, rows, 99)
		for wantKernel, solve := range map[bool]modularSolver{true: KernelMod, false: ReduceMod} {
			exact, err := solveOver(t.Context(), rows, width, wantKernel)
			if err != nil {
				t.Fatal(err)
			}
			var cleared []Vector[poly.Poly]
			for _, v := range exact {
				whole, err := ClearDenominators(t.Context(), v)
				if err != nil || !v[0].Value.Num.IsOne() {
					t.Fatalf("%v: %v", v, err)
				}
				cleared = append(cleared, whole)
			}
			sampled, _ := ImageAt(f, cleared, 99)
			got, _ := ReduceMod(t.Context(), f, sampled, width)
			want, _ := solve(t.Context(), f, images, width)
			if !samePattern(sampled, want) || !slices.EqualFunc(got, want, slices.Equal) {
				t.Fatalf("%v: got %v (kernel: %v)", rows, exact, wantKernel)
			}
		}
	}
}

func TestMisleadingSampleIsCaught(t *testing.T) {
	vanishing := poly.Var(0).Scale(rat.Int(int64(zp.Prime(0).P)))
	rows := []Vector[poly.Poly]{{{0, poly.Int(1)}, {1, poly.Var(1)}}, {{1, vanishing}}}
	if kernel, err := KernelOver(t.Context(), rows, 2); len(kernel) > 0 || err != nil {
		t.Errorf("got %v, %v", kernel, err)
	}
}
