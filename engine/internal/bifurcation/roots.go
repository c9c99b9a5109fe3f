package bifurcation

import (
	"context"
	"math"
	"slices"
)

// Locate looks for a special point of some kind at a point that is known to many
// digits. For a fold it may find a crossing, and the reverse.
func (f *Family) Locate(ctx context.Context, kind Kind, at []float64) (Special, bool) {
	switch kind {
	case Hopf:
		return f.LocateHopf(ctx, at)
	case Fold, Crossing:
		return f.LocateSingular(ctx, at)
	}
	// The branch is not on the face of its exit, so its zeros start just off that.
	typical, beside := sizes(at, len(at)), slices.Clone(at)
	for _, j := range f.FaceAt(ctx, at).Zero {
		copy(beside, at)
		for _, k := range f.leaving(ctx, at, j) {
			beside[k] = 1e-30
		}
		if s, found := f.LocateExit(ctx, beside, j, typical); found && s.Box != nil {
			return s, true
		}
	}
	return Special{}, false
}

// leaving returns one zero of a point, and the others whose rates do not vanish once it is not zero.
func (f *Family) leaving(ctx context.Context, at []float64, first int) []int {
	moved, point := []int{first}, slices.Clone(at)
	for grown := true; grown && ctx.Err() == nil; {
		for _, j := range moved {
			point[j] = 1e-3 * math.Sqrt(float64(j+2))
		}
		f.linearise(point)
		grown = false
		for j := range f.Variables {
			if point[j] == 0 && f.values[j] != 0 {
				moved, grown = append(moved, j), true
			}
		}
	}
	return moved
}

// AddRoot takes in a point that is proved to have an eigenvalue 0 (for the kind Fold),
// an imaginary pair, or a variable at 0. It reports whether the diagram then has a
// special point at that value of the parameter, to ten digits.
func (d *Diagram) AddRoot(ctx context.Context, kind Kind, at []float64) bool {
	s, found := d.Family.Locate(ctx, kind, at)
	if !found || s.Box == nil || !d.Near(at, s.At) {
		s = Special{Kind: kind, At: at}
		if _, crosses := d.Family.LocateCrossing(ctx, at); kind == Fold && crosses {
			s.Kind = Crossing
		}
		if kind == Hopf {
			s.Frequency = imag(NearestPair(d.Family.Spectrum(d.Family.FaceAt(ctx, at), at)))
		}
	}
	last := len(at) - 1
	return math.Abs(d.Add(s).At[last]-at[last]) <= 1e-10*max(math.Abs(at[last]), d.Family.Floors[last])
}
