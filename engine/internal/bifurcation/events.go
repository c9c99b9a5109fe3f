package bifurcation

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/internal/newton"
)

// signs are what changes at special points, beside the orientation.
type signs struct {
	rising      bool // whether the parameter does, on the way along the branch
	determinant int  // of the whole Jacobian, which is surer than its smallest eigenvalue
	unstable    int  // eigenvalues; -1 if there are none to be had
}

func (w *walk) node(place newton.Place) node {
	c := w.chart
	n := node{place: place, point: c.point(place.X), signs: signs{rising: place.Tangent[c.last()] > 0}}
	for j, value := range n.point {
		w.peaks[j] = max(w.peaks[j], math.Abs(value))
	}
	if w.Delayed {
		n.signs.unstable = -1
	} else {
		n.signs.unstable = unstable(w.Family.Spectrum(c.face, n.point))
	}
	n.signs.determinant = w.Family.determinantSign(c.face, n.point)
	return n
}

// unstable counts the eigenvalues whose real part is positive beyond rounding. It is -1 for nil.
func unstable(eigenvalues []complex128) (count int) {
	if eigenvalues == nil {
		return -1
	}
	largest := 0.0
	for _, z := range eigenvalues {
		largest = max(largest, cmplx.Abs(z))
	}
	for _, z := range eigenvalues {
		if real(z) > 1e-15*largest+1e-11*cmplx.Abs(z) {
			count++
		}
	}
	return count
}

// determinantSign is that of the whole Jacobian, or 0.
func (f *Family) determinantSign(face Face, at []float64) int {
	f.linearise(at)
	n := len(f.Variables)
	matrix, lu := make([]float64, 0, n*n), newton.NewLU(n)
	for _, row := range face.Whole {
		matrix = append(matrix, f.jacobian[row*(n+1):][:n]...)
	}
	if !lu.Factor(matrix, sizes(at, n)) {
		return 0
	}
	return lu.Sign()
}

// flat is the slope of the parameter below which a branch is near an end, where signs are lost in rounding.
const flat = 1e-7

// change returns the kind of point that the signs show between two nodes, or "".
func (w *walk) change(a, b node) Kind {
	switch {
	case a.place.Orientation != b.place.Orientation:
		return Crossing
	case a.signs.rising != b.signs.rising:
		return Fold
	case a.signs.determinant*b.signs.determinant < 0:
		return Crossing
	case min(a.signs.unstable, b.signs.unstable) >= 0 && max(a.signs.unstable-b.signs.unstable, b.signs.unstable-a.signs.unstable) >= 2:
		return Hopf
	}
	return ""
}

// between returns the special points between two nodes, in order.
func (w *walk) between(ctx context.Context, a, b node) []node {
	p := w.chart.last()
	if max(math.Abs(a.place.Tangent[p]), math.Abs(b.place.Tangent[p])) < flat {
		return nil
	}
	if floats.Distance(a.place.Tangent, b.place.Tangent, 2) > corner {
		return w.atCorner(a, b)
	}
	return w.bisect(ctx, a, b, false)
}

// corner is a change of the tangent that no step on a smooth branch makes.
const corner = 0.3

// atCorner returns a point at which the rates switch, if the steady states change there.
func (w *walk) atCorner(a, b node) []node {
	s := Special{Kind: Fold, At: a.point}
	if a.signs == b.signs {
		return nil
	} else if a.signs.rising == b.signs.rising {
		s.Kind = Crossing
	}
	return []node{{place: a.place, point: w.Add(s).At, special: true}}
}

// bisect halves a step until its special points are apart, and hands each to Newton's
// method. Where that fails, as at a degenerate point, it halves to the end.
func (w *walk) bisect(ctx context.Context, a, b node, failed bool) []node {
	kind := w.change(a, b)
	if kind == "" || ctx.Err() != nil {
		return nil
	}
	length, short := floats.Distance(a.place.X, b.place.X, 2), 1e-5
	if a.place.Orientation != b.place.Orientation {
		short = 2e-3 // nearer to a crossing, the corrector may slip onto the other branch
	}
	var middle newton.Place
	halved := length > 1e-12
	if halved {
		middle, halved = w.chart.curve.Between(a.place, b.place, 0.5)
		halved = halved && floats.Distance(middle.Tangent, a.place.Tangent, 2) < corner
	}
	if !failed && (length < short || !halved) {
		if s, found := w.locate(ctx, kind, a, b); found {
			return []node{w.record(ctx, s, a.place)}
		}
		failed = true
	}
	if halved {
		m := w.node(middle)
		return append(w.bisect(ctx, a, m, failed), w.bisect(ctx, m, b, failed)...)
	}
	s := Special{Kind: kind, At: a.point}
	if z := NearestPair(w.Family.Spectrum(w.chart.face, a.point)); kind == Hopf && z != 0 && math.Abs(Growth(z)) < 1e-4 {
		s.Frequency = imag(z)
	} else if kind == Hopf {
		s.Kind = Crossing // two real eigenvalues at once, or a jump at a corner
	}
	return []node{w.record(ctx, s, a.place)}
}

func (w *walk) locate(ctx context.Context, kind Kind, a, b node) (s Special, found bool) {
	switch f := w.Family; {
	case kind == Hopf:
		s, found = f.LocateHopf(ctx, a.point)
	case a.place.Orientation != b.place.Orientation:
		s, found = f.LocateCrossing(ctx, a.point)
	default:
		s, found = f.LocateSingular(ctx, a.point)
	}
	reach := 2*floats.Distance(a.place.X, b.place.X, 2) + 1e-6
	return s, found && s.Kind == kind && floats.Distance(w.chart.coordinates(s.At), a.place.X, 2) < reach
}

// record adds a special point of the chart to the diagram, and returns its node.
func (w *walk) record(ctx context.Context, s Special, near newton.Place) node {
	if s.Kind == Crossing {
		w.crossing = append(w.crossing, w.branchOff(ctx, s.At, near.Tangent)...)
	}
	near.X = w.chart.coordinates(s.At)
	return node{place: near, point: w.Add(s).At, special: true}
}

// Add takes in a special point, and returns the one that stands for it. Where it
// is there already, a proved one is preferred.
func (d *Diagram) Add(s Special) Special {
	known := slices.IndexFunc(d.Points, func(other Special) bool {
		return (other.Kind == Hopf) == (s.Kind == Hopf) && d.Near(other.At, s.At)
	})
	if known < 0 {
		d.Points = append(d.Points, s)
		return s
	}
	if d.Points[known].Box == nil && s.Box != nil {
		d.Points[known] = s
	}
	return d.Points[known]
}

// Near reports whether two points are the same, as far as locating them can tell.
func (d *Diagram) Near(a, b []float64) bool {
	for j := range a {
		tolerance := 1e-5
		if j == len(a)-1 {
			tolerance = 1e-8
		}
		if math.Abs(a[j]-b[j]) > tolerance*max(math.Abs(a[j]), d.Family.Floors[j]) {
			return false
		}
	}
	return true
}

// branchOff returns steady states next to a crossing, on the branch that does not have the given tangent.
func (w *walk) branchOff(ctx context.Context, at, tangent []float64) (states [][]float64) {
	f := w.Family
	u, pivot, ok := f.nullVector(w.chart.face, at)
	if !ok {
		return nil
	}
	if invader := slices.IndexFunc(w.chart.face.Zero, func(j int) bool { return math.Abs(u[j]) > 1e-12 }); invader >= 0 {
		return w.invade(ctx, at, u, w.chart.face.Zero[invader])
	}
	c := w.chart
	direction, y := make([]float64, len(tangent)), c.coordinates(at)
	for k, j := range c.face.Free {
		_, slope := c.axes[k].value(y[k])
		direction[k] = u[j] / slope * at[pivot]
	}
	floats.Scale(1/floats.Norm(direction, 2), direction)
	if math.Abs(floats.Dot(direction, tangent)) > 0.99 {
		direction = c.unit(c.last())
	}
	floats.AddScaled(direction, -floats.Dot(direction, tangent), tangent)
	floats.Scale(1/floats.Norm(direction, 2), direction)
	for _, step := range []float64{0.02, -0.02} {
		if place, ok := c.curve.Correct(floats.AddScaledTo(make([]float64, len(y)), y, step, direction), direction, 1); ok {
			states = append(states, c.point(place.X))
		}
	}
	return states
}

// invade returns a steady state next to a crossing, at which variables that are zero
// there have grown along u. How much is little depends on their units, so it tries several sizes.
func (w *walk) invade(ctx context.Context, at, u []float64, invader int) [][]float64 {
	const little = 1e-3
	f := w.Family
	size := math.Inf(1)
	for _, j := range w.chart.face.Free {
		size = min(size, little*math.Abs(at[j]*u[invader]/u[j]))
	}
	for _, amount := range []float64{size, 1e-2, 1e-5, 1e-9, 1e-14} {
		guess := slices.Clone(at)
		for j, rate := range u {
			if at[j] != 0 || math.Abs(rate) > 1e-12 {
				guess[j] += amount * rate / u[invader]
			}
			if guess[j] < 0 && f.Floors[j] == 0 {
				guess[j] = math.NaN()
			}
		}
		if floats.HasNaN(guess) || math.IsInf(amount, 0) {
			continue
		}
		c := f.newChart(f.FaceAt(ctx, guess), w.Range)
		if place, ok := c.curve.Correct(c.coordinates(guess), c.unit(slices.Index(c.columns, invader)), 0.5); ok {
			return [][]float64{c.point(place.X)}
		}
	}
	return nil
}
