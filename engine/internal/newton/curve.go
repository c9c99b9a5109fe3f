package newton

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/internal/interval"
)

// A Curve is the solutions of n equations in n + 1 coordinates, which must be scaled
// so that a change of 1 in any of them is large. It is followed by pseudo-arclength
// continuation (Allgower and Georg, "Numerical Continuation Methods").
type Curve struct {
	// Linearise stores the values and the Jacobian, row after row, and reports
	// whether they are finite and the point is allowed.
	Linearise func(x, f, jacobian []float64) bool
	// Work counts the factorisations so far, as Equations.Work does.
	Work int64

	lu            *LU
	matrix, units []float64
}

// A Place is a point of a curve, with a direction along it.
type Place struct {
	X, Tangent []float64
	// Orientation is the sign of the determinant of the Jacobian over the tangent.
	// It changes only where another curve crosses.
	Orientation int
}

// Reversed returns p with the opposite direction.
func (p Place) Reversed() Place {
	return Place{X: p.X, Tangent: floats.ScaleTo(make([]float64, len(p.X)), -1, p.Tangent), Orientation: -p.Orientation}
}

// factor stores the values at x in f, and factors the Jacobian over a normal.
func (c *Curve) factor(x, normal, f []float64) bool {
	n := len(x)
	if c.lu == nil {
		c.lu, c.matrix, c.units = NewLU(n), make([]float64, n*n), slices.Repeat([]float64{1}, n)
	}
	c.Work += FactorWork(n)
	copy(c.matrix[n*(n-1):], normal)
	f[n-1] = 0
	return c.Linearise(x, f[:n-1], c.matrix[:n*(n-1)]) && c.lu.Factor(c.matrix, c.units)
}

// place returns x with the tangent of the last factorisation, on the side of its normal.
func (c *Curve) place(x []float64) (Place, bool) {
	tangent := make([]float64, len(x))
	tangent[len(x)-1] = 1
	c.lu.Solve(tangent)
	length := floats.Norm(tangent, 2)
	floats.Scale(1/length, tangent)
	return Place{X: x, Tangent: tangent, Orientation: c.lu.Sign()}, interval.IsFinite(length)
}

// Correct returns the place at which the curve meets the plane through a guess
// with the given normal. No step of Newton's method may be longer than reach.
func (c *Curve) Correct(guess, normal []float64, reach float64) (Place, bool) {
	const mostSteps, converged = 10, 1e-10
	noise := max(converged, min(1e-6, reach/1000)) // at which rounding may stop the progress
	x, step := slices.Clone(guess), make([]float64, len(guess))
	previous := math.Inf(1)
	for range mostSteps {
		if !c.factor(x, normal, step) {
			break
		}
		c.lu.Solve(step)
		length := floats.Norm(step, math.Inf(1))
		stalled := !(length < 0.7*previous)
		if !(length <= max(reach, noise)) || stalled && length > noise {
			break
		}
		if floats.Sub(x, step); length < converged || stalled {
			return c.place(x)
		}
		previous = length
	}
	return Place{}, false
}

// Between returns the place that lies a share of the way from one to the next.
func (c *Curve) Between(a, b Place, share float64) (Place, bool) {
	chord := floats.SubTo(make([]float64, len(a.X)), b.X, a.X)
	length := floats.Norm(chord, 2)
	return c.Correct(floats.AddScaledTo(make([]float64, len(chord)), a.X, share, chord), chord, length)
}

// shortestStep is where a curve counts as ended, or as having a corner.
const shortestStep = 1e-9

// Advance takes a step of at most the given length, short enough that the curve
// bends little, and also returns a length for the next.
func (c *Curve) Advance(from Place, length float64) (to Place, next float64, ok bool) {
	const mostBend = 0.2 // in radians
	guess := make([]float64, len(from.X))
	for ; length >= shortestStep; length /= 3 {
		to, ok = c.Correct(floats.AddScaledTo(guess, from.X, length, from.Tangent), from.Tangent, length/2)
		if !ok {
			continue
		}
		// The second measure catches a bend that is undone within the step.
		bend := max(floats.Distance(from.Tangent, to.Tangent, 2), 2*(floats.Distance(guess, to.X, 2)-1e-7)/length)
		if bend <= mostBend {
			return to, length * min(2, 0.6*mostBend/bend), true
		}
	}
	return c.turnCorner(from)
}

// turnCorner goes on along the piece that applies just beyond a place.
func (c *Curve) turnCorner(from Place) (to Place, next float64, ok bool) {
	const beyond, length = 100 * shortestStep, 1e4 * shortestStep
	guess := floats.AddScaledTo(make([]float64, len(from.X)), from.X, beyond, from.Tangent)
	if !c.factor(guess, from.Tangent, make([]float64, len(guess))) {
		return Place{}, 0, false
	}
	turned, ok := c.place(from.X)
	if !ok || floats.Distance(turned.Tangent, from.Tangent, 2) < 0.1 {
		return Place{}, 0, false
	}
	for _, way := range []Place{turned, turned.Reversed()} {
		to, ok = c.Correct(floats.AddScaledTo(guess, from.X, length, way.Tangent), way.Tangent, length/10)
		if ok && floats.Distance(to.Tangent, way.Tangent, 2) < 0.05 {
			return to, length, true
		}
	}
	return Place{}, 0, false
}
