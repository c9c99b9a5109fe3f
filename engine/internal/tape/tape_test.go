package tape

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/buchberger"
	"github.com/moiety-crn/moiety/engine/poly"
)

type products = []buchberger.Product[Ref]

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestExactAgreesWithFractions(t *testing.T) {
	ctx, source, ring := t.Context(), rand.New(rand.NewPCG(1, 1)), poly.NewRing("a", "b", "c")
	for seed := range 60 {
		tape := New(3, seed)
		var refs []Ref
		var values []poly.Fraction
		// Their shared and repeated factors give much to cancel.
		for _, text := range []string{"a + b", "a^2 - b^2", "6*a*c", "(a + b)^2*(c - 1)", "b/2 - a/2", "1 - c^3"} {
			p := must(ring.Parse(ctx, text))
			refs, values = append(refs, tape.Input(p)), append(values, p.Fraction())
		}
		for range 6 {
			var terms products
			var want poly.Fraction
			for range 1 + source.IntN(3) {
				i, j := source.IntN(len(refs)), source.IntN(len(refs))
				term, combine := buchberger.Product[Ref]{A: tape.Neg(refs[i]), B: refs[j]}, values[i].Neg().Mul
				if source.IntN(2) == 0 {
					term.B, combine = tape.Inv(term.B), values[i].Neg().Quo
				}
				terms, want = append(terms, term), must(want.Add(ctx, must(combine(ctx, values[j]))))
			}
			sum, nonzero := tape.Sum(terms)
			numerators, denominator, err := tape.Exact(ctx, []Ref{sum})
			if err != nil || nonzero == want.IsZero() || !want.Equal(poly.Fraction{Num: numerators[0], Den: denominator}) {
				t.Fatalf("seed %d: got %v over %v (%v), want %v", seed, numerators, denominator, err, want)
			}
			if nonzero && want.Num.Len()+want.Den.Len() < 30 {
				refs, values = append(refs, sum), append(values, want)
			}
		}
		if err := tape.Confirm(ctx, 0); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestConfirmExposesAFalseZero(t *testing.T) {
	tape := New(1, 0)
	if _, nonzero := tape.Sum(products{{A: tape.Input(poly.Var(0)), B: one}, {A: tape.Input(poly.Int(-int64(tape.point[0][1]))), B: one}}); nonzero {
		t.Fatal("a parameter less its value does not seem to be zero")
	}
	if err := tape.Confirm(t.Context(), 1); !errors.Is(err, ErrBudget) {
		t.Errorf("with a tiny budget got %v", err)
	}
	if err := tape.Confirm(t.Context(), 0); !errors.Is(err, ErrUnlucky) {
		t.Errorf("got %v", err)
	}
}
