package f4

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"
)

// plantedForms returns dense linear forms. Every stride-th is independent of those
// before it, and the others are combinations of the first three such. So no later
// form makes up for one that is missed.
func plantedForms(prime uint32, vars, count, stride int) System {
	random, p := rand.New(rand.NewPCG(12, 13)), uint64(prime)
	var s System
	var terms []uint32
	for v := range vars {
		s.Monomials, terms = append(s.Monomials, Monomial{{Var: int32(v), Exp: 1}}), append(terms, uint32(v))
	}
	for i := range count {
		coeffs := make([]uint32, vars)
		if i%stride == 0 {
			for v := i / stride; v < vars; v++ {
				coeffs[v] = uint32(random.Uint64N(p))
			}
			coeffs[i/stride] = 1
		}
		for earlier := 0; earlier < min(i, 3*stride); earlier += stride {
			factor := random.Uint64N(p)
			for v, c := range s.Polys[earlier].Coeffs {
				coeffs[v] = uint32((uint64(coeffs[v]) + factor*uint64(c)) % p)
			}
		}
		s.Polys = append(s.Polys, Poly{Terms: terms, Coeffs: coeffs})
	}
	return s
}

func TestCombinationsMissNoRow(t *testing.T) {
	const vars, count = 150, 700
	for _, prime := range []uint32{2, 251, 65521, bigPrime} {
		for _, stride := range []int{7, 40, 333} {
			ring, input := Ring{Prime: prime, Vars: vars}, plantedForms(prime, vars, count, stride)
			want := mustBasis(t, ring, input, Options{Exact: true})
			if rank := (count + stride - 1) / stride; len(want.Polys) != rank {
				t.Fatalf("modulo %d the rank is %d, want %d", prime, len(want.Polys), rank)
			}
			for threads := 1; threads <= 3; threads++ {
				if got := mustBasis(t, ring, input, Options{Threads: threads}); !reflect.DeepEqual(got.System, want.System) {
					t.Errorf("modulo %d, with one row in %d new, %d threads find %d of %d", prime, stride, threads, len(got.Polys), len(want.Polys))
				}
			}
		}
	}
}

func TestASmallPrimeNeedsALongRunOfZeros(t *testing.T) {
	// Where a window has about as many new rows as lanes, the last lane often vanishes too soon.
	for rank := 30; rank < 70; rank++ {
		input := plantedForms(2, 200, 4*rank, 4)
		if got := mustBasis(t, Ring{Prime: 2, Vars: 200}, input, Options{Seed: uint64(rank)}); len(got.Polys) != rank {
			t.Errorf("the rank is %d, want %d", len(got.Polys), rank)
		}
	}
}

func TestLearningSkipsOnlyZeros(t *testing.T) {
	const vars = 150
	for _, stride := range []int{7, 40, 333} {
		mustLearn(t, Ring{Prime: bigPrime, Vars: vars}, func(prime uint32) System { return plantedForms(prime, vars, 700, stride) })
	}
}

func TestTheTwinTakesNoZeroOnTrust(t *testing.T) {
	const vars, other = 100, 1073741827
	for _, count := range []int{5, 300} {
		input := plantedForms(bigPrime, vars, count, 10)
		for _, changed := range []int{1, count/2 + 1, count - 1} {
			// A form that depends on the others modulo the first prime does not modulo the second.
			coeffs := coefficients(plantedForms(other, vars, count, 10))
			coeffs[changed][vars-1]++
			_, err := Learn(t.Context(), Ring{Prime: bigPrime, Vars: vars}, input, Image{Prime: other, Coeffs: coeffs}, Options{})
			if _, unlucky := errors.AsType[*UnluckyError](err); !unlucky {
				t.Errorf("a change to form %d of %d gives %v", changed, count, err)
			}
		}
	}
}
