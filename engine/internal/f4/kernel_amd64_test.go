//go:build !purego

package f4

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

// kernels are the routines for one instruction set.
type kernels struct {
	name      string
	available bool
	row       func(columns, *vector, []uint32, []uint32, *field)
	multiples func(columns, *multiples, []uint32, *field)
	settle    func(x, sum *vector, f *field) bool
}

// below favours the ends of a range, where carries go wrong.
func below(random *rand.Rand, n uint64) uint64 {
	return [...]uint64{0, n - 1, random.Uint64N(n), random.Uint64N(n)}[random.IntN(4)]
}

// check subtracts a bundle and one more row, and compares with big integers.
func (k kernels) check(t *testing.T, random *rand.Rand, f *field, length int) {
	sums := columns{new([pageSize]vector), new([pageSize]vector)}
	s := newMultiples()
	s.count = 2 + random.IntN(mostInBundle-1)
	x, coeffs := s.x, &s.coeffs
	cols, before := make([]uint32, length), make([]vector, length)
	for i, c := range random.Perm(2 * pageSize)[:length] {
		for lane := range lanes {
			before[i][lane] = below(random, f.wrap)
		}
		cols[i], *sums.at(uint32(c)) = uint32(c), before[i]
	}
	for r := range x {
		for lane := range lanes {
			x[r][lane] = below(random, f.p)
		}
		for range length {
			coeffs[r] = append(coeffs[r], uint32(below(random, f.p)))
		}
	}
	k.multiples(sums, &s, cols, f)
	k.row(sums, &x[1], cols, coeffs[1], f)
	for i, c := range cols {
		var got, want vector
		for lane := range lanes {
			sum := new(big.Int).SetUint64(before[i][lane])
			sum.Sub(sum, new(big.Int).SetUint64(x[1][lane]*uint64(coeffs[1][i])))
			for r := range s.count {
				sum.Sub(sum, new(big.Int).SetUint64(x[r][lane]*uint64(coeffs[r][i])))
			}
			want[lane] = sum.Mod(sum, new(big.Int).SetUint64(f.p)).Uint64()
		}
		if inPlace := *sums.at(c); k.settle(&inPlace, &inPlace, f) != (want != vector{}) || inPlace != want {
			t.Fatalf("modulo %d, entry %d of %d settles in place to %v, want %v", f.p, i, length, inPlace, want)
		}
		if nonzero := k.settle(&got, sums.at(c), f); nonzero != (want != vector{}) || nonzero && got != want {
			t.Fatalf("modulo %d, entry %d of %d is %v, want %v", f.p, i, length, got, want)
		}
	}
	for c := range uint32(2 * pageSize) {
		if *sums.at(c) != (vector{}) || k.settle(new(vector), sums.at(c), f) {
			t.Fatalf("modulo %d, column %d is left with %v", f.p, c, *sums.at(c))
		}
	}
}

func TestKernelsAgreeWithBigIntegers(t *testing.T) {
	for _, k := range []kernels{
		{"plain", true, subtractRowPlain, subtractInFours, settlePlain},
		{"AVX2", useAVX2, subtractRowAVX2, subtractMultiplesAVX2, settleAVX2},
		{"AVX-512", useAVX512, subtractRowAVX512, subtractInFours, settleAVX512},
	} {
		t.Run(k.name, func(t *testing.T) {
			if !k.available {
				t.Skip("the processor has no " + k.name)
			}
			defer func(was bool) { useAVX512 = was }(useAVX512)
			useAVX512 = k.name == "AVX-512" // for subtractInFours
			random := rand.New(rand.NewPCG(3, 3))
			for _, prime := range []uint32{2, 3, 65521, 1<<30 + 3, 1<<31 - 1} {
				f, err := newField(prime)
				if err != nil {
					t.Fatal(err)
				}
				for length := range 35 {
					k.check(t, random, &f, length)
				}
			}
		})
	}
}

func TestFirstMatchAgreesWithPlain(t *testing.T) {
	if !useAVX2 {
		t.Skip("the processor has no AVX2")
	}
	random := rand.New(rand.NewPCG(4, 4))
	for i := range 5000 {
		masks := make([]uint64, i%70)
		for k := range masks {
			masks[k] = random.Uint64()
		}
		care := random.Uint64() & random.Uint64() & random.Uint64() & random.Uint64()
		want := care * uint64(random.IntN(2))
		if got, plain := firstMatchAVX2(masks, care, want), firstMatchPlain(masks, care, want); got != plain {
			t.Fatalf("%x under %x: got %d, want %d", masks, care, got, plain)
		}
	}
}
