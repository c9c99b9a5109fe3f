package integrate

import (
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// shifted solves (shift·I − J)·x = b for Jacobians of one pattern. The shift makes
// the diagonal a good choice of pivots nearly always. Where it is poor, newton.LU takes over.
type shifted struct {
	n       int
	matrix  []float64 // row after row, or its sparse factors
	sparse  *newton.Pattern
	dense   *newton.LU
	isDense bool
}

func newShifted(gradients []program.Gradient) *shifted {
	n := len(gradients)
	entries := func(yield func(i, j int) bool) {
		for i, gradient := range gradients {
			for _, partial := range gradient {
				if partial.Input < n && !yield(i, partial.Input) {
					return
				}
			}
		}
	}
	return &shifted{n: n, matrix: make([]float64, n*n), sparse: newton.NewPattern(n, entries), dense: newton.NewLU(n)}
}

// factor reports whether the matrix is regular. sizes are those that the unknowns are likely to have.
func (m *shifted) factor(shift float64, jacobian, sizes []float64, work *int64) bool {
	// In a network of first-order reactions, no pivot is less than the shift.
	const poor = 1e-2
	*work += m.sparse.FactorWork
	m.load(shift, jacobian)
	m.isDense = !m.sparse.Factor(m.matrix, poor*shift)
	if !m.isDense {
		return true
	}
	*work += newton.FactorWork(m.n)
	m.load(shift, jacobian)
	return m.dense.Factor(m.matrix, sizes)
}

func (m *shifted) load(shift float64, jacobian []float64) {
	for _, at := range m.sparse.Filled {
		m.matrix[at] = -jacobian[at]
	}
	for i := range m.n {
		m.matrix[i*m.n+i] += shift
	}
}

// solve replaces b by x.
func (m *shifted) solve(b []float64, work *int64) {
	if m.isDense {
		*work += int64(m.n * m.n / 2)
		m.dense.Solve(b)
		return
	}
	*work += m.sparse.SolveWork
	m.sparse.Solve(m.matrix, b)
}
