package bifurcation

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/internal/newton"
)

// An axis gives a quantity a coordinate in which equal steps matter about equally:
// the logarithm, or for one that may pass through zero the inverse hyperbolic sine.
type axis struct {
	floor   float64 // 0 for the logarithm
	stretch float64 // its sign is that of a quantity with a logarithmic axis
}

func (a axis) coordinate(x float64) float64 {
	if a.floor == 0 {
		return a.stretch * math.Log(math.Abs(x))
	}
	return a.stretch * math.Asinh(x/a.floor)
}

// value also returns the derivative by the coordinate.
func (a axis) value(y float64) (x, slope float64) {
	if a.floor == 0 {
		x = math.Copysign(math.Exp(y/a.stretch), a.stretch)
		return x, x / a.stretch
	}
	return a.floor * math.Sinh(y/a.stretch), a.floor * math.Cosh(y/a.stretch) / a.stretch
}

// A Range is an interval of the parameter.
type Range struct{ Low, High float64 }

// rangeLength is the length of a range in its coordinate, however wide it is.
const rangeLength = 5

// Floor returns a size below which the parameter counts as small, or 0 if it keeps its sign.
func (r Range) Floor() float64 {
	if r.Low > 0 || r.High < 0 {
		return 0
	}
	return 1e-3 * max(-r.Low, r.High)
}

func (r Range) axis() axis {
	a := axis{floor: r.Floor(), stretch: 1}
	a.stretch = rangeLength / (a.coordinate(r.High) - a.coordinate(r.Low))
	return a
}

// At returns the value that lies a share of the way through the range.
func (r Range) At(share float64) float64 {
	a := r.axis()
	value, _ := a.value(a.coordinate(r.Low) + share*rangeLength)
	return value
}

// Share is the inverse of At.
func (r Range) Share(value float64) float64 {
	if a := r.axis(); r.Low <= value && value <= r.High {
		return (a.coordinate(value) - a.coordinate(r.Low)) / rangeLength
	}
	return math.NaN()
}

// A chart is the steady states on one face, as a curve. Its coordinates are those
// of the free variables, and last that of the parameter. A variable that must not
// be negative is never zero in it, so a branch cannot slip onto a smaller face.
type chart struct {
	family  *Family
	face    Face
	axes    []axis
	columns []int // the family's coordinates that those stand for
	curve   newton.Curve
}

// extreme bounds the magnitudes in a chart, so that products of two neither underflow nor overflow.
const extreme = 1e150

func (f *Family) newChart(face Face, span Range) *chart {
	c := &chart{family: f, face: face}
	for _, j := range face.Free {
		c.axes, c.columns = append(c.axes, axis{floor: f.Floors[j], stretch: 1}), append(c.columns, j)
	}
	c.axes, c.columns = append(c.axes, span.axis()), append(c.columns, len(f.Variables))
	point, slopes := make([]float64, len(f.Variables)+1), make([]float64, len(c.axes))
	c.curve.Linearise = func(y, values, jacobian []float64) bool {
		for k, j := range c.columns {
			point[j], slopes[k] = c.axes[k].value(y[k])
			if size := math.Abs(slopes[k]); size < 1/extreme || size > extreme {
				return false
			}
		}
		f.linearise(point)
		total := 0.0
		for i, row := range face.Rows {
			values[i] = f.values[row]
			for k, j := range c.columns {
				jacobian[i*len(y)+k] = f.slope(row, j) * slopes[k]
				total += math.Abs(jacobian[i*len(y)+k]) + math.Abs(values[i])
			}
		}
		return total < math.Inf(1) && f.inside(point)
	}
	return c
}

func (c *chart) point(y []float64) []float64 {
	point := make([]float64, len(c.family.Variables)+1)
	for k, j := range c.columns {
		point[j], _ = c.axes[k].value(y[k])
	}
	return point
}

func (c *chart) coordinates(point []float64) []float64 {
	y := make([]float64, len(c.columns))
	for k, j := range c.columns {
		y[k] = c.axes[k].coordinate(point[j])
	}
	return y
}

// last is the number of the parameter's coordinate.
func (c *chart) last() int { return len(c.axes) - 1 }

// unit returns the direction of one coordinate.
func (c *chart) unit(k int) []float64 {
	direction := make([]float64, len(c.axes))
	direction[k] = 1
	return direction
}

// reach returns the place between two at which the parameter has a given coordinate,
// by the method of false position.
func (c *chart) reach(a, b newton.Place, target float64) (newton.Place, bool) {
	const mostSteps, closeEnough = 40, 1e-12
	way := a.Tangent
	below, above := a.X[c.last()]-target, b.X[c.last()]-target
	for range mostSteps {
		between, ok := c.curve.Between(a, b, min(max(below/(below-above), 0), 1))
		if !ok {
			return newton.Place{}, false
		}
		if floats.Dot(between.Tangent, way) < 0 {
			between = between.Reversed()
		}
		gap := between.X[c.last()] - target
		if math.Abs(gap) < closeEnough {
			return between, true
		}
		if gap*above < 0 {
			a, below = b, above
		} else {
			below /= 2
		}
		b, above = between, gap
	}
	return b, math.Abs(above) < 1e-7
}
