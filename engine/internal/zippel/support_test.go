package zippel

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

func TestSupportFindsPlantedTermsOrSaysWhyNot(t *testing.T) {
	// The polynomials are x² + x·y³ and y.
	box := func(f zp.Field, start, ratio []uint64) func() ([]uint64, error) {
		x, y := start[0], start[1]
		return func() ([]uint64, error) {
			values := []uint64{f.Mul(x, f.Add(x, f.Pow(y, 3))), y}
			x, y = f.Mul(x, ratio[0]), f.Mul(y, ratio[1])
			return values, nil
		}
	}
	support, err := Support(t.Context(), zp.Prime(0), []int{4, 4}, box, 9)
	if err != nil {
		t.Fatal(err)
	}
	slices.SortFunc(support[0], slices.Compare)
	if got, want := fmt.Sprint(support), "[[[1 3] [2 0]] [[0 1]]]"; got != want {
		t.Errorf("%s, want %s", got, want)
	}
	if _, err := Support(t.Context(), zp.Prime(0), []int{4, 2}, box, 30); !errors.Is(err, ErrUnlucky) {
		t.Errorf("with too low a degree: %v", err)
	}
	if _, err := Support(t.Context(), zp.Prime(0), []int{4, 4}, box, 8); !errors.Is(err, limit.ErrTooLarge) {
		t.Errorf("with too many terms: %v", err)
	}
}
