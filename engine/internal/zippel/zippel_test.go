package zippel

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/rat"
)

func boxOf(polys int, terms []Term) Box {
	return func(f zp.Field, start, ratio []uint64) func() ([]uint64, error) {
		point := slices.Clone(start)
		return func() ([]uint64, error) {
			values := make([]uint64, polys)
			for _, t := range terms {
				value, _ := f.Rat(t.Coef)
				for v, n := range t.Exponents {
					value = f.Mul(value, f.Pow(point[v], uint64(n)))
				}
				values[t.Poly] = f.Add(values[t.Poly], value)
			}
			for v := range point {
				point[v] = f.Mul(point[v], ratio[v])
			}
			return values, nil
		}
	}
}

func collected(terms []Term) map[string]rat.Rat {
	sums := map[string]rat.Rat{}
	for _, t := range terms {
		key := fmt.Sprint(t.Poly, t.Exponents)
		sums[key] = sums[key].Add(t.Coef)
	}
	return sums
}

func TestInterpolateFindsPlantedPolynomials(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 1))
	for seed := range 40 {
		degrees := make([]int, 1+source.IntN(9))
		for v := range degrees {
			degrees[v] = source.IntN(5)
		}
		planted := make([]Term, source.IntN(25))
		for i := range planted {
			// The larger coefficients need several primes.
			planted[i] = Term{Poly: source.IntN(3), Coef: rat.New(1+source.Int64N(1000), 1+source.Int64N(9)).Pow(1 + seed%12)}
			for _, degree := range degrees {
				planted[i].Exponents = append(planted[i].Exponents, source.IntN(degree+1))
			}
		}
		err := Interpolate(t.Context(), seed, degrees, boxOf(3, planted), func(guess []Term) (bool, error) {
			return maps.EqualFunc(collected(guess), collected(planted), rat.Rat.Equal), nil
		})
		if err != nil {
			t.Fatalf("%v: %v", planted, err)
		}
	}
}

func TestInterpolateEnds(t *testing.T) {
	box, never := boxOf(1, []Term{{0, []int{3, 1}, rat.Int(2)}}), func([]Term) (bool, error) { return false, nil }
	for _, degrees := range [][]int{{3, 1}, {2, 1}} {
		if err := Interpolate(t.Context(), 0, degrees, box, never); !errors.Is(err, ErrUnlucky) {
			t.Errorf("rejected guesses within %v give %v", degrees, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Interpolate(ctx, 0, []int{3, 1}, box, never); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gives %v", err)
	}
}
