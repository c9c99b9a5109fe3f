package newton

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	normal   []float64                // the factors of J·Jᵀ, damped
	pattern  *Pattern                 // of those
}

// linearise reuses the memory of l, and reports whether the rows are defined at p.
func (s *System) linearise(l *linearisation, p Point) bool {
	l.residual = l.residual[:0]
	if l.columns == nil {
		l.columns = s.newColumns()
	}
	for v := range l.columns {
		l.columns[v] = l.columns[v][:0]
	}
	var shares []float64
	for i, row := range s.Rows {
		shares, _ = s.appendShares(shares[:0], i, p)
		var gain, loss float64
		for _, share := range shares {
			gain, loss = gain+max(share, 0), loss+max(-share, 0)
		}
		if (gain == 0) != (loss == 0) {
			return false
		}
		l.residual = append(l.residual, 0)
		if len(row) > 0 {
			l.residual[i] = math.Log(gain / loss)
		}
		for k, t := range row {
			weight := shares[k] / gain
			if shares[k] < 0 {
				weight = shares[k] / loss
			}
			for _, power := range t.Mono {
				if s.Movable[power.Var] {
					l.add(i, int(power.Var), weight*float64(power.Exp))
				}
			}
		}
	}
	if s.Links == nil {
		return true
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
	return defined
}

// newColumns returns empty columns with room for the entries of the rows.
func (s *System) newColumns() []sparse.Vector[float64] {
	if s.heights == nil {
		s.heights = make([]int, len(s.Movable))
		last := make([]int, len(s.Movable))
		for i, row := range s.Rows {
			for _, t := range row {
				for _, power := range t.Mono {
					if last[power.Var] <= i {
						s.heights[power.Var]++
						s.entries++
						last[power.Var] = i + 1
					}
				}
			}
		}
	}
	columns, room := make([]sparse.Vector[float64], len(s.Movable)), make(sparse.Vector[float64], s.entries)
	for v, height := range s.heights {
		columns[v], room = room[:0:height], room[height:]
	}
	return columns
}

func (l *linearisation) add(i, v int, value float64) {
	if column := l.columns[v]; len(column) > 0 && column[len(column)-1].Index == i {
		column[len(column)-1].Value += value
	} else {
		l.columns[v] = append(column, sparse.Entry[float64]{Index: i, Value: value})
	}
}

// products yields the places of J·Jᵀ that may be other than zero.
func (l *linearisation) products(yield func(i, j int) bool) {
	for _, column := range l.columns {
		for _, a := range column {
			for _, b := range column {
				if !yield(a.Index, b.Index) {
					return
				}
			}
		}
	}
}

// factor makes the pattern of the system anew where l does not fit it.
func (s *System) factor(l *linearisation, damping float64) bool {
	n := len(l.residual)
	if len(l.normal) != n*n {
		l.normal = make([]float64, n*n)
	}
	l.pattern = s.pattern
	if l.pattern == nil || l.pattern.n != n || !l.multiply() {
		s.pattern = NewPattern(n, l.products)
		l.pattern = s.pattern
		l.multiply()
	}
	for i := range n {
		l.normal[i*n+i] += damping * (1 + l.normal[i*n+i])
	}
	// The matrix is positive definite, so any order of pivots is stable.
	return l.pattern.Factor(l.normal, math.SmallestNonzeroFloat64)
}

// multiply sets normal to J·Jᵀ, and reports whether that fits the pattern.
func (l *linearisation) multiply() bool {
	n := len(l.residual)
	for _, at := range l.pattern.Filled {
		l.normal[at] = 0
	}
	for _, column := range l.columns {
		for _, a := range column {
			row, used := l.normal[a.Index*n:][:n], l.pattern.used[a.Index*n:][:n]
			for _, b := range column {
				if !used[b.Index] {
					return false
				}
				row[b.Index] += a.Value * b.Value
			}
		}
	}
	return true
}

// shortest returns the shortest step d for which J·d is about change.
func (l *linearisation) shortest(change []float64) []float64 {
	step := make([]float64, len(l.columns))
	y := slices.Clone(change)
	l.pattern.Solve(l.normal, y)
	for v, column := range l.columns {
		for _, e := range column {
			step[v] += e.Value * y[e.Index]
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
	l, trial := new(linearisation), new(linearisation)
	ok := s.linearise(l, p)
	for boldness := 1e-2; ok && steps > 0 && boldness < 1e5 && ctx.Err() == nil; steps-- {
		size := floats.Norm(l.residual, 2)
		if !s.factor(l, leastDamping+boldness*min(size*size, 1)) {
			break
		}
		if size < tolerance {
			return Solution{p, l}, true
		}
		step := l.shortest(l.residual)
		next := p.Moved(-min(1, longestStep/floats.Norm(step, math.Inf(1))), step)
		if s.linearise(trial, next) && floats.Norm(trial.residual, 2) < size {
			trial.normal = l.normal
			p, l, trial, boldness = next, trial, l, boldness/4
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
