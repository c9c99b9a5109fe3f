package zp

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/rat"
)

func TestFieldAgreesWithBig(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	for _, f := range []Field{{2}, {7}, Prime31(0), Prime(0), Prime(3)} {
		p := new(big.Int).SetUint64(f.P)
		for range 500 {
			a, b := f.Random(source), f.Random(source)-1
			x, y := new(big.Int).SetUint64(a), new(big.Int).SetUint64(b)
			check := func(op string, got uint64, want *big.Int) {
				if got != f.BigInt(want) || got != want.Mod(want, p).Uint64() {
					t.Fatalf("%d %s %d modulo %d = %d, want %v", a, op, b, f.P, got, want)
				}
			}
			check("+", f.Add(a, b), new(big.Int).Add(x, y))
			check("-", f.Sub(a, b), new(big.Int).Sub(x, y))
			check("*", f.Mul(a, b), new(big.Int).Mul(x, y))
			check("^", f.Pow(a, b), new(big.Int).Exp(x, y, p))
			check("inverse", f.Inv(a), new(big.Int).ModInverse(x, p))
		}
	}
}

func TestLifterRecoversPlantedFractions(t *testing.T) {
	planted := []rat.Rat{{}, rat.New(-3, 7), rat.New(-1234567, 89).Pow(9)}
	var lifter Lifter
	for i := range 14 {
		f := Prime31(i)
		image := make([]uint64, len(planted))
		for j, x := range planted {
			image[j], _ = f.Rat(x)
		}
		lifter.Add(f, image)
		if got, ok := lifter.Rat(1); !ok || !got.Equal(planted[1]) {
			t.Fatalf("%d primes give %v, want %v", i+1, got, planted[1])
		}
	}
	got, ok := lifter.Rats()
	if !ok || !got[0].IsZero() || !got[2].Equal(planted[2]) {
		t.Errorf("got %v, want %v", got, planted)
	}
}
