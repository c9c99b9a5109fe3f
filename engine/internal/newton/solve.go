package newton

import (
	"math"
	"slices"
)

// A Search steers Solve.
type Search struct {
	// Positive marks the unknowns that must stay above 0. It may be nil.
	Positive []bool
	// Floors gives for each unknown a size below which its changes do not count. It may be nil.
	Floors []float64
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
			if damping < shortest || !isFinite(length) {
				return x, length < noise
			}
			s.move(trial, x, step, damping)
			if !e.Residual(trial, next) {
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
