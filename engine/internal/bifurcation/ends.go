package bifurcation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// In a chart, a branch that leaves the region runs on for ever: the logarithms of
// some variables fall or rise in a straight line, while the parameter converges.

// approach reports whether a branch is that near an end, and returns the end.
func (w *walk) approach(ctx context.Context, before, here node) (node, bool) {
	const converged = 1e-11
	p := w.chart.last()
	slope := max(math.Abs(before.place.Tangent[p]), math.Abs(here.place.Tangent[p]))
	if slope > flat || floats.Distance(before.place.X, here.place.X, 2) < 0.1 {
		return node{}, false
	}
	end, found := w.exit(ctx, here)
	if !found && slope > converged {
		return node{}, false
	}
	return w.endAt(ctx, end), true
}

// stop returns the end of a branch that cannot be followed beyond a node, if that is another point.
func (w *walk) stop(ctx context.Context, here node) []node {
	if math.Abs(here.place.Tangent[w.chart.last()]) > 10*flat {
		w.lost++
		w.Add(Special{Kind: Boundary, At: here.point, Lost: true})
		return nil
	}
	end, _ := w.exit(ctx, here)
	return []node{w.endAt(ctx, end)}
}

func (w *walk) endAt(ctx context.Context, end Special) node {
	if end.Kind == Crossing {
		w.crossing = append(w.crossing, w.onFace(ctx, end.At)...)
	}
	return node{point: w.Add(end).At, special: true}
}

// onFace returns a steady state next to a point, with the same zeros.
func (w *walk) onFace(ctx context.Context, at []float64) [][]float64 {
	c := w.Family.newChart(w.Family.FaceAt(ctx, at), w.Range)
	y := c.coordinates(at)
	y[c.last()] += 1e-4
	if place, ok := c.curve.Correct(y, c.unit(c.last()), 0.1); ok {
		return [][]float64{c.point(place.X)}
	}
	return nil
}

// exit returns the point to which a branch tends, and whether it is the root of some
// equations. If not, it is the node itself, with what vanishes set to zero.
func (w *walk) exit(ctx context.Context, here node) (Special, bool) {
	const moving = 0.02
	c, f, tangent := w.chart, w.Family, here.place.Tangent
	fastest := floats.Norm(tangent, math.Inf(1))
	limit, slowest := Special{Kind: Boundary, At: slices.Clone(here.point)}, -1
	for k, j := range c.face.Free {
		switch {
		case math.Abs(tangent[k]) < moving*fastest:
		case f.Floors[j] == 0 && tangent[k] < 0:
			if limit.At[j] = 0; slowest < 0 || tangent[k] > tangent[slowest] {
				slowest = k
			}
		case tangent[k]*here.point[j] > 0:
			limit.Unbounded = append(limit.Unbounded, j)
		}
	}
	if slowest < 0 || len(limit.Unbounded) > 0 {
		return limit, false
	}
	var s Special
	var found bool
	if f.staysOn(f.FaceAt(ctx, limit.At), limit.At) {
		limit.Kind = Crossing
		s, found = f.LocateSingular(ctx, limit.At)
	} else {
		s, found = f.LocateExit(ctx, here.point, c.face.Free[slowest], w.peaks)
	}
	if !found || s.Kind != limit.Kind || math.Abs(c.coordinates(s.At)[c.last()]-here.place.X[c.last()]) > 1e-3 {
		return limit, false
	}
	for j, value := range limit.At {
		if value == 0 {
			s.At[j] = 0
		}
	}
	return s, true
}
