package reduce

import (
	"fmt"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

func TestADriftByAMultipleOfThePrimeIsNoLaw(t *testing.T) {
	s := system(t, fmt.Sprintf("x' = -k*x; y' = k*x + %d*x/(k + y)", zp.Prime(0).P))
	drifts, err := Drifts(t.Context(), s, formulas(t, "x + y; (x + y)^2"))
	if err != nil || len(drifts) != 1 || drifts[0].Rate.IsZero() {
		t.Errorf("got %v, %v", drifts, err)
	}
}

func TestAProductThatStartsAtZeroEliminatesNothing(t *testing.T) {
	for start, want := range map[int]int{0: 2, 1: 1} {
		s := system(t, fmt.Sprintf("x' = x; y' = -y; x(0) = %d; y(0) = 1", start))
		reduced, err := Eliminate(t.Context(), s, Options{Nonlinear: formulas(t, "x*y")})
		if err != nil || len(reduced.Variables) != want {
			t.Errorf("from x(0) = %d: got %v, %v", start, reduced, err)
		}
	}
}
