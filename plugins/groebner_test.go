package plugins

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// randomIdeal returns trinomials in three variables, and with a parameter if asked.
func randomIdeal(rng *rand.Rand, parameters int) []poly.Poly {
	generators := make([]poly.Poly, 2+rng.IntN(2))
	for i := range generators {
		for range 3 {
			exponents := []int{rng.IntN(2), rng.IntN(2), rng.IntN(3), 0, rng.IntN(1 + parameters)}
			term := poly.Term{Coef: rat.New(rng.Int64N(19)-9, 1+2*rng.Int64N(2)), Mono: poly.FromExponents(exponents)}
			generators[i] = generators[i].Add(poly.New(term))
		}
	}
	return generators
}

func TestSingularAgreesWithTheEngine(t *testing.T) {
	testenv.Program(t, "Singular")
	singular := groebner.Options{Backend: open(t, "singular").Groebner(t.Context())}
	rng := rand.New(rand.NewPCG(7, 8))
	for _, order := range [][]groebner.Block{
		nil, {{Size: 3, Lex: true}}, {{Size: 3, Weights: []int{1, 3, 2}}}, {{Size: 1, Lex: true}, {}, {Size: 2, Weights: []int{2, 1}}},
	} {
		for _, field := range []struct{ characteristic, parameters int }{{2, 0}, {1<<31 - 1, 0}, {0, 0}, {0, 1}, {0, 1}} {
			ring := groebner.Ring{Variables: 3, Order: order, Characteristic: uint32(field.characteristic)}
			generators, ctx := randomIdeal(rng, field.parameters), within(t, time.Minute)
			want, err := groebner.Compute(ctx, ring, generators, groebner.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if got, err := groebner.Compute(ctx, ring, generators, singular); err != nil || !slices.EqualFunc(got.Polys, want.Polys, poly.Poly.Equal) {
				t.Errorf("%+v, %v: got %v, %v; want %v", ring, generators, got, err, want.Polys)
			}
		}
	}
}
