package newton

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
)

// A Search steers Solve.
type Search struct {
	// Positive marks the unknowns that must stay above 0. It may be nil.
	Positive []bool
	// Floors gives for each unknown a size below which its changes do not count. It may be nil.
	Floors []float64
	// Inside, unless nil, says whether a step may end at a point.
	Inside func(x []float64) bool
	Steps  int
}

// leastKept is the part of a positive unknown that a step leaves at least.
const leastKept = 1e-2

// Solve runs Newton's method from start, and reports whether it converged. A
// step is shortened until the next correction, with the same Jacobian, is
// smaller, which no scaling of the rows can mislead (Deuflhard, "Newton Methods
// for Nonlinear Problems").
func (e *Equations) Solve(start []float64, s Search) ([]float64, bool) {
	const converged, noise, shortest = 1e-11, 1e-6, 1.0 / 256
	n := len(start)
	x, trial := slices.Clone(start), make([]float64, n)
	step, next, sizes := make([]float64, n), make([]float64, n), make([]float64, n)
	for range s.Steps {
		s.measure(x, sizes)
		if !e.factorAt(x, sizes, step) {
			return x, false
		}
		e.lu.Solve(step)
		length := relativeLength(step, sizes)
		if length < converged {
			s.move(x, x, step, 1)
			return x, true
		}
		for damping := 1.0; ; damping /= 4 {
			if damping < shortest || !interval.IsFinite(length) {
				return x, length < noise
			}
			s.move(trial, x, step, damping)
			if s.Inside != nil && !s.Inside(trial) || !e.Residual(trial, next) {
				continue
			}
			e.lu.Solve(next)
			e.Work += int64(n * n / 2)
			if relativeLength(next, sizes) < length {
				break
			}
		}
		x, trial = trial, x
	}
	return x, false
}

func (s Search) measure(x, sizes []float64) {
	for j, value := range x {
		if sizes[j] = max(math.Abs(value), 1e-150); s.Floors != nil {
			sizes[j] = max(sizes[j], s.Floors[j])
		}
	}
}

// move stores from − damping·step in to.
func (s Search) move(to, from, step []float64, damping float64) {
	for j, value := range from {
		if to[j] = value - damping*step[j]; s.Positive != nil && s.Positive[j] {
			to[j] = max(to[j], leastKept*value)
		}
	}
}

func relativeLength(step, sizes []float64) float64 {
	sum := 0.0
	for j, change := range step {
		sum += (change / sizes[j]) * (change / sizes[j])
	}
	return math.Sqrt(sum)
}

// Relax takes steps of the implicit Euler method that grow as long as the point
// changes gently, and so end as Newton's (Kelley and Keyes, "Convergence analysis
// of pseudo-transient continuation"). Equation i is the rate of the unknown
// rates[i], or a constraint where that is -1. It needs Floors.
func (e *Equations) Relax(start []float64, rates []int, s Search) []float64 {
	n := len(start)
	x, trial, step, sizes := slices.Clone(start), make([]float64, n), make([]float64, n), make([]float64, n)
	span := 0.0
	for range s.Steps {
		matrix := e.room()
		if !e.Linearise(x, step, matrix) {
			break
		}
		s.measure(x, sizes)
		if span == 0 {
			span = 0.1 / fastestRate(matrix, rates)
		}
		for i, j := range rates {
			if j >= 0 {
				matrix[i*n+j] -= 1 / span
			}
		}
		if !e.factor(sizes) {
			span /= 3
			continue
		}
		e.lu.Solve(step)
		change, overshoots := 0.0, false
		for j, value := range x {
			change = max(change, math.Abs(step[j])/sizes[j])
			overshoots = overshoots || s.Positive != nil && s.Positive[j] && step[j]-value > 0.05*sizes[j]
		}
		s.move(trial, x, step, 1)
		if overshoots || s.Inside != nil && !s.Inside(trial) || !e.Residual(trial, step) {
			span /= 4
			continue
		}
		x, trial = trial, x
		if span *= min(max(1/change, 1.6), 20); span > 1e40 {
			break
		}
	}
	return x
}

func fastestRate(jacobian []float64, rates []int) float64 {
	fastest := 0.0
	for i, j := range rates {
		if j >= 0 {
			fastest = max(fastest, math.Abs(jacobian[i*len(rates)+j]))
		}
	}
	if fastest == 0 {
		return 1
	}
	return fastest
}
