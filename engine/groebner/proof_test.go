package groebner

import (
	"fmt"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// productOfDraws writes the product of some of the primes that a source without
// a seed draws, numbered from 0. A lift learns from the first, and holds back the second.
func productOfDraws(numbers ...int) string {
	source := newPrimeSource(nil)
	var drawn []uint32
	var factors []string
	for _, n := range numbers {
		for len(drawn) <= n {
			drawn = append(drawn, source.next())
		}
		factors = append(factors, fmt.Sprint(drawn[n]))
	}
	return strings.Join(factors, "*")
}

func TestLiftAsksThePrimeHeldBack(t *testing.T) {
	// Every image but the one held back says that the coefficient is 1.
	system := parse("x y", "x + (1 + "+productOfDraws(0, 2, 3)+")*y")
	if got := must(lift(t.Context(), Ring{Variables: 2}, system, newPrimeSource(nil), 1)); !samePolys(got.Polys, system) {
		t.Errorf("%v gives %v", system, got.Polys)
	}
}

func TestCertificateOutlivesUnluckyPrimes(t *testing.T) {
	ring, want := Ring{Variables: 2}, parse("x y", "y, x")
	system := parse("x y", "x + y, x + (1 + "+productOfDraws(0, 1, 2, 3)+")*y")
	if misled := must(lift(t.Context(), ring, system, newPrimeSource(nil), 1)); misled.Proved || samePolys(misled.Polys, want) {
		t.Fatalf("the lift alone gives %v, proved: %v", misled.Polys, misled.Proved)
	}
	if got := must(liftCertified(t.Context(), ring, system, newPrimeSource(nil), 1)); !samePolys(got.Polys, want) || !got.Proved {
		t.Errorf("got %v, proved: %v", got.Polys, got.Proved)
	}
}

func TestSpansNeedsABasisThatReducesTheGenerators(t *testing.T) {
	const generators = "x^2 - y, x*y - 1"
	for basis, want := range map[string]bool{
		"y^2 - x, x*y - 1, x^2 - y": true,
		generators:                  false, // their pair leaves y^2 - x
		"x^2 - y":                   false,
	} {
		r := newRationalRing(Ring{Variables: 2}, 0)
		if got := must(r.Spans(t.Context(), r.load(parse("x y", basis)), r.load(parse("x y", generators)))); got != want {
			t.Errorf("%s: got %v", basis, got)
		}
	}
}

func TestMembershipIsNotDecidedModuloAPrime(t *testing.T) {
	basis := must(Compute(t.Context(), Ring{Variables: 2}, parse("x y k", "x + k*y"), Options{}))
	nearMiss := parse("x y k", fmt.Sprintf("x + (%d + 1)*k*y", zp.Prime(0).P))
	if must(basis.Contains(t.Context(), nearMiss...)) {
		t.Errorf("%v lies in the ideal of %v", nearMiss, basis.Polys)
	}
}

func TestMatchesRefusesNearMisses(t *testing.T) {
	generators, by := parse("x y k", "x*(x - k*y)"), parse("x y k", "x")
	for text, want := range map[string]bool{"x - k*y": true, "x - k^2*y": false, "x + k*y": false, "x^2 - k*x*y": false, "y, x": false} {
		basis := &Basis{Ring: Ring{Variables: 2}, Polys: parse("x y k", text)}
		if got := must(basis.Matches(t.Context(), generators, by)); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}
