package poly

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// nearMiss parses a polynomial in which P is the prime of every first guess.
func nearMiss(t *testing.T, text string) Poly {
	t.Helper()
	text = strings.ReplaceAll(text, "P", fmt.Sprint(zp.Prime(0).P))
	return succeed(NewRing("x", "y").Parse(t.Context(), text))
}

func TestADivisorOnlyModuloThePrimeIsNone(t *testing.T) {
	for _, c := range []struct{ p, q, want string }{
		{"x + y + 1", "x + y + 1 + P", "1"},
		{"x + y + 1", "(x + y + 1 + P)*(x + 2)", "1"},
		{"(x + y + 1)*(y + 3)", "(x + y + 1 + P)*(x + 2)", "1"},
		{"(x + y + 1)*(x + y + 3)", "(x + y + 1 + P)*(x - y + 2)", "1"},
		// Modulo the prime this divisor is a constant.
		{"(P*x + 1)*(x + 2)", "(P*x + 1)*(x + 3)", "P*x + 1"},
	} {
		if got := succeed(GCD(t.Context(), nearMiss(t, c.p), nearMiss(t, c.q))); !got.Equal(nearMiss(t, c.want)) {
			t.Errorf("%s and %s have the divisor %v, want %s", c.p, c.q, got, c.want)
		}
	}
}

func TestAFactorOnlyOfAnImageIsNone(t *testing.T) {
	// The first image sets y to this, which makes a difference of squares of the second polynomial.
	source := rand.New(rand.NewPCG(0, 2))
	source.Int64N(1000)
	anchor := 2 + source.Int64N(1000)
	for _, text := range []string{"x^2 - (y + 1)^2 - P", fmt.Sprintf("x^2 - y^2 - y + %d", anchor), "x^2 - 1 - P"} {
		p := nearMiss(t, text)
		if _, divisors, err := Factor(t.Context(), p); err != nil || len(divisors) != 1 || !divisors[0].Poly.Equal(p) {
			t.Errorf("%s has the factors %v, %v", text, divisors, err)
		}
	}
}
