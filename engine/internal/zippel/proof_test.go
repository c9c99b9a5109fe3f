package zippel

import (
	"errors"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/rat"
)

func TestATermThatTheFirstPrimeHidesIsNoticed(t *testing.T) {
	// The coefficient of x needs a second prime, whose spare value shows that x^2 is missing.
	p := int64(zp.Prime(0).P)
	box := boxOf(1, []Term{{Exponents: []int{1}, Coef: rat.Int(1 << 40)}, {Exponents: []int{2}, Coef: rat.Int(p)}})
	guesses := 0
	err := Interpolate(t.Context(), 0, []int{2}, box, func([]Term) (bool, error) {
		guesses++
		return guesses > 1, nil
	})
	if !errors.Is(err, ErrUnlucky) {
		t.Errorf("got %v after %d guesses", err, guesses)
	}
}
