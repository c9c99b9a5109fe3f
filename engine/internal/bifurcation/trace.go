package bifurcation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
)

// A Diagram collects the branches of a family within a range. All of it is numerical,
// but for the boxes of its special points.
type Diagram struct {
	Family *Family // with Floors
	Range  Range
	// Delayed says that the system had delays, so that its complex eigenvalues mean nothing.
	Delayed bool
	Arcs    []*Arc
	Points  []Special
	// Branches counts the calls of Follow that added arcs.
	Branches int

	lost int // ends at which a branch could not be followed
}

// An Arc is a part of a branch without special points, on which the parameter rises.
type Arc struct {
	Branch int
	Points [][]float64

	chart  *chart
	places []newton.Place // of Points, but for an end that the chart does not hold
}

// A node is a point on a branch, in the order of the way along it.
type node struct {
	place   newton.Place // X is nil at an end that the chart does not hold
	point   []float64
	signs   signs
	special bool
}

// Follow adds the branch through a steady state, unless it is there, and those that
// cross it. It reports whether the state is on a branch of the diagram then.
func (d *Diagram) Follow(ctx context.Context, state []float64) bool {
	// Where rounding drowns the rates, each new start would be lost again after a few steps.
	const mostBranches, mostLost = 200, 8
	for todo := [][]float64{state}; len(todo) > 0 && ctx.Err() == nil && d.Branches < mostBranches && d.lost < mostLost; todo = todo[1:] {
		if p := todo[0][len(state)-1]; p < d.Range.Low || p > d.Range.High || d.ArcThrough(todo[0]) != nil {
			continue
		}
		todo = append(todo, d.trace(ctx, todo[0])...)
	}
	return d.ArcThrough(state) != nil
}

// trace adds one branch, and returns states on those that cross it.
func (d *Diagram) trace(ctx context.Context, state []float64) [][]float64 {
	f := d.Family
	face := f.FaceAt(ctx, state)
	if !f.staysOn(face, state) {
		return nil
	}
	w := &walk{Diagram: d, chart: f.newChart(face, d.Range), peaks: make([]float64, len(state))}
	start, ok := w.chart.curve.Correct(w.chart.coordinates(state), w.chart.unit(w.chart.last()), 1e-3)
	if !ok {
		return nil
	}
	nodes, closed := w.from(ctx, start)
	if !closed {
		back, _ := w.from(ctx, start.Reversed())
		slices.Reverse(back)
		nodes = append(back, nodes[1:]...)
	} else if first := slices.IndexFunc(nodes, func(n node) bool { return n.special }); first >= 0 {
		nodes = append(slices.Clone(nodes[first:]), nodes[1:first+1]...)
	}
	for from, to := 0, 1; to < len(nodes); to++ {
		if nodes[to].special || to == len(nodes)-1 {
			d.addArc(w.chart, nodes[from:to+1])
			from = to
		}
	}
	d.Branches++
	return w.crossing
}

// staysOn reports whether the zeros of a state are no accident of its values.
func (f *Family) staysOn(face Face, state []float64) bool {
	box := make([]interval.Float, len(state))
	for j, value := range state {
		box[j] = interval.Around(value, 1e-12*math.Abs(value))
		if value == 0 {
			box[j] = interval.Point(0)
		}
	}
	return f.holdsRest(face, box)
}

func (d *Diagram) addArc(c *chart, nodes []node) {
	arc := &Arc{Branch: d.Branches, chart: c}
	for _, n := range nodes {
		if arc.Points = append(arc.Points, n.point); n.place.X != nil {
			arc.places = append(arc.places, n.place)
		}
	}
	if span := arc.Span(); span.Low > span.High {
		slices.Reverse(arc.Points)
		slices.Reverse(arc.places)
	}
	d.Arcs = append(d.Arcs, arc)
}

// Span returns the values of the parameter that an arc covers.
func (a *Arc) Span() Range {
	last := len(a.Points[0]) - 1
	return Range{Low: a.Points[0][last], High: a.Points[len(a.Points)-1][last]}
}

// At returns the arc's point at a value of the parameter, or nil if it has none.
func (a *Arc) At(value float64) []float64 {
	c, span := a.chart, a.Span()
	if value < span.Low || value > span.High || len(a.places) == 0 {
		return nil
	}
	target := c.axes[c.last()].coordinate(value)
	next := slices.IndexFunc(a.places, func(p newton.Place) bool { return p.X[c.last()] >= target })
	place := a.places[len(a.places)-1]
	if next >= 0 {
		place = a.places[next]
	}
	if next > 0 {
		if exact, ok := c.reach(a.places[next-1], place, target); ok {
			place = exact
		}
	}
	point := c.point(place.X)
	point[len(point)-1] = value
	return point
}

// ArcThrough returns the arc on which a steady state lies, or nil.
func (d *Diagram) ArcThrough(state []float64) *Arc {
	const same = 1e-5
	var nearest *Arc
	least := same
	for _, arc := range d.Arcs {
		c := arc.chart
		if slices.ContainsFunc(c.face.Zero, func(j int) bool { return state[j] != 0 }) {
			continue
		}
		if own := arc.At(state[len(state)-1]); own != nil {
			if distance := floats.Distance(c.coordinates(own), c.coordinates(state), math.Inf(1)); distance < least {
				nearest, least = arc, distance
			}
		}
	}
	return nearest
}

// A walk follows one branch.
type walk struct {
	*Diagram
	chart    *chart
	peaks    []float64   // the greatest magnitude so far of each coordinate of a point
	crossing [][]float64 // states on other branches
}

// from follows the branch one way, and reports whether it came back to the start.
func (w *walk) from(ctx context.Context, start newton.Place) (nodes []node, closed bool) {
	const mostSteps = 4000
	c, p := w.chart, w.chart.last()
	low, high := c.axes[p].coordinate(w.Range.Low), c.axes[p].coordinate(w.Range.High)
	here := w.node(start)
	nodes = []node{here}
	for steps, length := 0, 0.01; ctx.Err() == nil; steps++ {
		place, next, ok := c.curve.Advance(here.place, min(length, w.longestStep(here)))
		if !ok || steps == mostSteps {
			return append(nodes, w.stop(ctx, here)...), false
		}
		reached, limit := place.X[p], w.Range.Low
		leaves := reached < low || reached > high
		if reached > high {
			limit = w.Range.High
		}
		if leaves {
			if place, ok = c.reach(here.place, place, min(max(reached, low), high)); !ok {
				return nodes, false
			}
		}
		if closed = steps > 2 && w.passes(here.place, place, start); closed {
			place = start
		}
		there := w.node(place)
		if leaves && !closed {
			there.point[len(there.point)-1] = limit
		}
		if nodes = append(append(nodes, w.between(ctx, here, there)...), there); leaves || closed {
			return nodes, closed
		}
		if end, ends := w.approach(ctx, here, there); ends {
			return append(nodes, end), false
		}
		here, length = there, next
	}
	return nodes, false
}

// longestStep keeps the parameter's steps short, for a pair of Hopf points shows no
// bend, and likewise those of variables that are large enough to be seen in a diagram.
func (w *walk) longestStep(here node) float64 {
	const parameterStep, visibleStep, anyStep = rangeLength / 100.0, 0.15, 1.5
	c, tangent := w.chart, here.place.Tangent
	longest := parameterStep / math.Abs(tangent[c.last()])
	for k, j := range c.face.Free {
		step := anyStep
		if math.Abs(here.point[j]) > w.peaks[j]/100 && math.Abs(tangent[c.last()]) > 1e-3 {
			step = visibleStep
		}
		longest = min(longest, step/math.Abs(tangent[k]))
	}
	return longest
}

// passes reports whether a place lies on the curve between two others, in the same direction.
func (w *walk) passes(a, b, place newton.Place) bool {
	chord := floats.SubTo(make([]float64, len(a.X)), b.X, a.X)
	offset := floats.SubTo(make([]float64, len(a.X)), place.X, a.X)
	length := floats.Norm(chord, 2)
	share := floats.Dot(chord, offset) / (length * length)
	if share < 0 || share > 1 || floats.Norm(offset, 2) > 1.1*length || floats.Dot(chord, place.Tangent) < 0 {
		return false
	}
	own, ok := w.chart.curve.Between(a, b, share)
	return ok && floats.Distance(own.X, place.X, math.Inf(1)) < 1e-6
}
