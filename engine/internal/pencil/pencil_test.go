package pencil

import (
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// With so little work, most proofs must come from elimination.
func TestEliminationProvesOnlyWhatExpansionConfirms(t *testing.T) {
	proved := 0
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p := Pencil{Size: 2 + rng.IntN(3)}
		for range p.Size + rng.IntN(4) {
			var g lp.Vector
			for range 1 + rng.IntN(3) {
				g = append(g, lp.Entry{Index: rng.IntN(p.Size * p.Size), Value: rat.Int(int64(rng.IntN(5) - 2))})
			}
			p.Generators = append(p.Generators, sparse.Collect(g))
		}
		outcome, err := Regular(t.Context(), p, 1)
		if err != nil {
			t.Fatal(err)
		}
		if outcome == OneSign {
			proved++
			if det, err := Determinant(t.Context(), p.entries(), 1<<20); err != nil || det.CoefficientSign() == 0 {
				t.Errorf("seed %d: the determinant of %v is %v (%v)", seed, p, det, err)
			}
		}
	}
	if proved < 50 {
		t.Errorf("only %d pencils were proved regular", proved)
	}
}

// By the matrix-tree theorem, a connected chain's matrix is regular once its
// first row is replaced by a positive one.
func TestAMarkovChainIsRegular(t *testing.T) {
	const side = 4
	p := Pencil{Size: side * side}
	at := func(i, j int, value int64) lp.Entry { return lp.Entry{Index: i*p.Size + j, Value: rat.Int(value)} }
	for from := range p.Size {
		p.Generators = append(p.Generators, lp.Vector{at(0, from, 1)})
		for _, step := range []int{1, -1, side, -side} {
			var g lp.Vector
			for i, value := range map[int]int64{from: -1, (from + step + p.Size) % p.Size: 1} {
				if i > 0 {
					g = append(g, at(i, from, value))
				}
			}
			p.Generators = append(p.Generators, sparse.Collect(g))
		}
	}
	if outcome, err := Regular(t.Context(), p, 3000); outcome != OneSign {
		t.Error(outcome, err)
	}
}
