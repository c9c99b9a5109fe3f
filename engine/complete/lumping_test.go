package complete

import (
	"slices"
	"testing"
)

// A protein changes between the forms a and b whether or not it holds the ligand l.
var carrier = with("a' = q*b - p*a - u*a*l + r*ca; b' = p*a - q*b - v*b*l + s*cb;"+
	"ca' = q*cb - p*ca + u*a*l - r*ca; cb' = p*ca - q*cb + v*b*l - s*cb;"+
	"l' = r*ca + s*cb - u*a*l - v*b*l; z' = a + ca - z", "a + b + ca + cb", "l + ca + cb")

func TestLumpingUsesSharedConstants(t *testing.T) {
	l := ladderOf(t, carrier)
	r, err := l.byLumping(t.Context())
	if err != nil || r == nil || r.Verdict != Complete {
		t.Fatalf("%+v, %v", r, err)
	}
	if blocks := r.Determinant.Blocks; len(blocks) != 2 || !slices.Equal(blocks[0].Variables, []string{"ca", "cb", "l"}) {
		t.Errorf("blocks %+v", blocks)
	}
	sys, laws := carrier.read(t)
	if r, err = IsComplete(t.Context(), sys, laws, nil); err != nil || r.Verdict != Complete {
		t.Fatalf("%+v, %v", r, err)
	}
	if err := VerifyComplete(t.Context(), sys, laws, r); err != nil {
		t.Error(err)
	}
}

// In each of these a sum has an equation of its own, and some steady state is degenerate.
func TestLumpingProvesNothingFalse(t *testing.T) {
	for name, m := range map[string]model{
		"a fold of the sum":            with("x' = a + (x + y)^2 - b*x; y' = c - b*y; z' = x + y - z"),
		"a fold that the sum hides":    with("x' = a - b*x + x^2; y' = c - b*y - x^2; z' = x + y - z"),
		"a continuum within the sum":   with("x' = a - x - y; y' = a - x - y; z' = x + y - z"),
		"a fold at a difference":       with("x' = a - (x - y)^2 - b*x; y' = c - b*y; z' = d + x - y - z"),
		"a law that is not of the sum": with("x' = y - x; y' = x - y; z' = x + y - z", "x - y"),
		"a negative parameter":         with("x' = a + k*(x + y)^2 + b*x; y' = c + b*y; z' = x + y - z; b = -1"),
	} {
		if r, err := ladderOf(t, m).byLumping(t.Context()); r != nil || err != nil {
			t.Errorf("%s: %+v, %v", name, r, err)
		}
	}
}
