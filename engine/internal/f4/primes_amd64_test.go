//go:build !purego

package f4

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestResidueKernelsAgreeWithPlain(t *testing.T) {
	if !useAVX2 {
		t.Skip("the processor has no AVX2")
	}
	random := rand.New(rand.NewPCG(5, 5))
	ps, err := NewPrimes(Residues{2, 3, 65521, 1<<30 + 3, 1<<31 - 1, 7, 1<<31 - 19, 1<<31 - 1})
	if err != nil {
		t.Fatal(err)
	}
	draw := func(n int) []Residues {
		list := make([]Residues, n)
		for i := range n * PrimesAtOnce {
			list[i%n][i/n] = uint32(below(random, ps.Prime(i/n)))
		}
		return list
	}
	for length := range 40 {
		a, b, x := draw(length), draw(length), &draw(1)[0]
		var got, want Residues
		dotResiduesAVX2(&got, a, b, ps)
		dotResiduesPlain(&want, a, b, ps)
		if got != want {
			t.Fatalf("a dot product of length %d is %v, want %v", length, got, want)
		}
		scaled := slices.Clone(b)
		scaleResiduesAVX2(scaled, x, ps)
		scaleResiduesPlain(b, x, ps)
		if !slices.Equal(scaled, b) {
			t.Fatalf("scaling gives %v, want %v", scaled, b)
		}
		sums, plain, cols := make([]residueSums, 30), make([]residueSums, 30), make([]uint32, length)
		for i := range cols {
			cols[i] = random.Uint32N(30)
		}
		sums[7], plain[7] = ps.p, ps.p // not zero, but its residues are
		subtractResiduesAVX2(sums, x, cols, a, ps)
		subtractResiduesPlain(plain, x, cols, a, ps)
		for place := 0; place < len(sums); {
			place = nextResiduesPlain(&want, plain, ps)
			if nextResiduesAVX2(&got, sums, ps) != place || place < len(sums) && got != want || !slices.Equal(sums, plain) {
				t.Fatalf("after a row of length %d, column %d is %v, want %v", length, place, got, want)
			}
		}
	}
}
