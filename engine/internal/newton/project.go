package newton

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/internal/sparse"
)

// A Solution is a point at which the rows of a System vanish, to rounding error.
type Solution struct {
	Point
	linear *linearisation
}

// A linearisation describes, for each row, the logarithm of the sum of its
// positive terms over that of its negative terms: a function that is close to
// linear over many orders of magnitude.
type linearisation struct {
	residual []float64
	columns  []sparse.Vector[float64] // of the Jacobian J
	normal   mat.Cholesky             // of J·Jᵀ, damped
}

func (s *System) linearise(p Point) (*linearisation, bool) {
	l := &linearisation{residual: make([]float64, len(s.Rows)), columns: make([]sparse.Vector[float64], len(s.Movable))}
	for i, row := range s.Rows {
		shares, _ := s.Shares(i, p)
		var gain, loss float64
		for _, share := range shares {
			gain, loss = gain+max(share, 0), loss+max(-share, 0)
		}
		if (gain == 0) != (loss == 0) {
			return nil, false
		}
		for k, t := range row {
			l.residual[i] = math.Log(gain / loss)
			weight := max(shares[k], 0)/gain + min(shares[k], 0)/loss
			for _, power := range t.Mono {
				if s.Movable[power.Var] {
					l.add(i, int(power.Var), weight*float64(power.Exp))
				}
			}
		}
	}
	if s.Links == nil {
		return l, true
	}
	residuals, gradients, defined := s.Links(p)
	for k, gradient := range gradients {
		for _, e := range gradient {
			if s.Movable[e.Index] {
				l.add(len(s.Rows)+k, e.Index, e.Value)
			}
		}
	}
	l.residual = append(l.residual, residuals...)
	return l, defined
}

func (l *linearisation) add(i, v int, value float64) {
	if column := l.columns[v]; len(column) > 0 && column[len(column)-1].Index == i {
		column[len(column)-1].Value += value
	} else {
		l.columns[v] = append(column, sparse.Entry[float64]{Index: i, Value: value})
	}
}

func (l *linearisation) factor(damping float64) bool {
	n := len(l.residual)
	if n == 0 {
		return true
	}
	data := make([]float64, n*n)
	for _, column := range l.columns {
		for k, a := range column {
			for _, b := range column[k:] {
				data[a.Index*n+b.Index] += a.Value * b.Value
			}
		}
	}
	for i := range n {
		data[i*n+i] += damping * (1 + data[i*n+i])
	}
	return l.normal.Factorize(mat.NewSymDense(n, data))
}

// shortest returns the shortest step d for which J·d is about change.
func (l *linearisation) shortest(change []float64) []float64 {
	step := make([]float64, len(l.columns))
	if len(change) == 0 {
		return step
	}
	var y mat.VecDense
	_ = l.normal.SolveVecTo(&y, mat.NewVecDense(len(change), change)) // a poor condition is expected: rows may be dependent
	for v, column := range l.columns {
		for _, e := range column {
			step[v] += e.Value * y.AtVec(e.Index)
		}
	}
	return step
}

const (
	leastDamping = 1e-14
	tolerance    = 1e-11
	longestStep  = 6.0
)

// Project moves p onto the solutions within the given number of steps of the
// Levenberg–Marquardt method. Damping by the squared residual keeps convergence
// quadratic where rows are dependent (Yamashita and Fukushima, "On the rate of
// convergence of the Levenberg-Marquardt method").
func (s *System) Project(ctx context.Context, p Point, steps int) (Solution, bool) {
	l, ok := s.linearise(p)
	for boldness := 1e-2; ok && steps > 0 && boldness < 1e5 && ctx.Err() == nil; steps-- {
		size := floats.Norm(l.residual, 2)
		if !l.factor(leastDamping + boldness*min(size*size, 1)) {
			break
		}
		if size < tolerance {
			return Solution{p, l}, true
		}
		step := l.shortest(l.residual)
		next := p.Moved(-min(1, longestStep/floats.Norm(step, math.Inf(1))), step)
		if trial, ok := s.linearise(next); ok && floats.Norm(trial.residual, 2) < size {
			p, l, boldness = next, trial, boldness/4
		} else {
			boldness *= 16
		}
	}
	return Solution{}, false
}

// Tangent returns the part of direction that stays on the solutions.
func (s *System) Tangent(at Solution, direction []float64) []float64 {
	tangent, change := make([]float64, len(direction)), make([]float64, len(at.linear.residual))
	for v, column := range at.linear.columns {
		if s.Movable[v] {
			tangent[v] = direction[v]
		}
		for _, e := range column {
			change[e.Index] += e.Value * direction[v]
		}
	}
	floats.Sub(tangent, at.linear.shortest(change))
	return tangent
}
