package complete

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
)

// A walk descends on the determinant of some stacked rows.
type walk struct {
	steady        *newton.System // on whose solutions it stays
	stacked       stackedRows
	rows, columns []int // of the determinant
	// depth is the logarithm of how much smaller than its row a term may get
	// freely. A penalty beyond it keeps the walk from determinants that are small
	// only because terms are.
	depth float64
	// With fluxes it climbs the cancellation among the determinant's terms instead.
	fluxes *fluxNumbers
}

// depths are those that the starts of a search take in turn.
var depths = []float64{4, 6, 8, 10}

// An iterate is a steady state that a walk has evaluated.
type iterate struct {
	newton.Solution
	sign      float64
	objective float64
	lu        mat.LU
}

func (w walk) evaluate(at newton.Solution) *iterate {
	it := &iterate{Solution: at}
	it.lu.Factorize(newton.Square(indices.Pick(w.stacked.jacobian(at.Point), w.rows), w.columns))
	it.objective, it.sign = it.lu.LogDet()
	if w.fluxes != nil {
		it.objective = math.Inf(1)
		if inverse := it.inverse(); !inverse.IsEmpty() {
			it.objective = -math.Log(floats.Norm(w.cancellation(it, inverse), 2))
		}
	}
	for i := range w.stacked.terms.Rows {
		shares, _ := w.stacked.terms.Shares(i, at.Point)
		for _, share := range shares {
			it.objective += math.Pow(w.excess(share), 2) / 2
		}
	}
	return it
}

// inverse returns that of the iterate's matrix, or an empty one.
func (it *iterate) inverse() *mat.Dense {
	var inverse mat.Dense
	n, _ := it.lu.Dims()
	_ = it.lu.SolveTo(&inverse, false, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))) // ill-conditioning is the goal
	return &inverse
}

func (w walk) excess(share float64) float64 { return max(0, -math.Log(math.Abs(share))-w.depth) / 2 }

// gradient returns the gradient of the objective by the logarithms of the symbols.
func (w walk) gradient(it *iterate) []float64 {
	inverse := it.inverse()
	gradient, response := make([]float64, len(it.Logs)), make([]float64, len(it.Logs))
	if w.fluxes != nil && !inverse.IsEmpty() {
		gradient = w.cancellationGradient(it, inverse)
	}
	for i, row := range w.stacked.terms.Rows {
		shares, _ := w.stacked.terms.Shares(i, it.Point)
		weights, total := make([]float64, len(row)), 0.0
		place, chosen := slices.BinarySearch(w.rows, i)
		for c, v := range w.columns {
			response[v] = 0
			if chosen && w.fluxes == nil && !inverse.IsEmpty() {
				response[v] = inverse.At(c, place)
			}
		}
		for k, along := range w.stacked.along[i] {
			for _, p := range along {
				weights[k] += shares[k] * float64(p.Exp) * response[p.Var]
			}
			weights[k] -= w.excess(shares[k]) / 2
			total += weights[k]
		}
		for k, share := range shares {
			weights[k] -= total * math.Abs(share)
		}
		newton.AddGradient(gradient, row, weights)
	}
	return gradient
}

// descend returns a steady state at which the determinant nearly vanishes.
func (w walk) descend(ctx context.Context, from newton.Solution) (newton.Point, bool) {
	const steps, shortest, longest = 50, 0.02, 3.0
	here := w.evaluate(from)
	if math.IsInf(here.objective, 1) {
		return newton.Point{}, false
	}
	var direction, previous, conjugate []float64
	for step, length := 0, 1.0; step < steps && length > shortest && ctx.Err() == nil; step++ {
		if direction == nil {
			direction = w.steady.Tangent(here.Solution, w.gradient(here))
			conjugate, previous = w.conjugate(here, direction, previous, conjugate), direction
			direction = slices.Clone(conjugate)
			steepness := floats.Norm(direction, math.Inf(1))
			if !(steepness > 1e-6) || math.IsInf(steepness, 0) {
				break
			}
			floats.Scale(-1/steepness, direction)
		}
		at, ok := w.steady.Project(ctx, here.Moved(length, direction), 12)
		if !ok {
			length /= 3
			continue
		}
		switch next := w.evaluate(at); {
		case next.sign != here.sign:
			return w.bisect(ctx, here, next)
		case next.objective < here.objective:
			here, direction, length = next, nil, min(1.5*length, longest)
		default:
			length /= 3
		}
	}
	return newton.Point{}, false
}

// bisect closes in on a change of sign. Two iterates on different branches do not close in.
func (w walk) bisect(ctx context.Context, a, b *iterate) (newton.Point, bool) {
	for range 18 {
		gap := floats.SubTo(make([]float64, len(a.Logs)), b.Logs, a.Logs)
		at, ok := w.steady.Project(ctx, a.Moved(0.5, gap), 12)
		if !ok {
			return newton.Point{}, false
		}
		if middle := w.evaluate(at); middle.sign == a.sign {
			a = middle
		} else {
			b = middle
		}
	}
	return a.Point, floats.Distance(a.Logs, b.Logs, math.Inf(1)) < 1e-2
}

// conjugate returns Polak and Ribière's direction of ascent, given the gradient, and
// the gradient and direction of the step before. It follows a narrow valley.
func (w walk) conjugate(at *iterate, gradient, lastGradient, lastDirection []float64) []float64 {
	if lastGradient == nil {
		return gradient
	}
	weight := (floats.Dot(gradient, gradient) - floats.Dot(gradient, lastGradient)) / floats.Dot(lastGradient, lastGradient)
	direction := floats.AddScaledTo(make([]float64, len(gradient)), gradient, max(0, weight), w.steady.Tangent(at.Solution, lastDirection))
	if floats.Dot(direction, gradient) <= 0 {
		return gradient
	}
	return direction
}
