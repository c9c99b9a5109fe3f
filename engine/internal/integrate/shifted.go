package integrate

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// shifted solves (shift·I − J)·x = b for Jacobians of one pattern. The shift makes
// the diagonal a good choice of pivots nearly always, so their order is fixed once,
// for little fill (Markowitz). Where a pivot is poor, newton.LU takes over.
type shifted struct {
	n       int
	pivots  []pivot
	filled  []int32   // the places in matrix that are used
	matrix  []float64 // row after row; the factors, with the pivots inverted
	dense   *newton.LU
	isDense bool
	// factorWork and solveWork are those of the sparse factors.
	factorWork, solveWork int64
}

// A pivot is a variable, with the later rows and columns that meet it.
type pivot struct {
	at            int
	rows, columns []int32
}

func newShifted(gradients []program.Gradient) *shifted {
	n := len(gradients)
	m := &shifted{n: n, matrix: make([]float64, n*n), dense: newton.NewLU(n)}
	used, left := make([]bool, n*n), make([]pivot, n)
	use := func(i, j int32) {
		if at := i*int32(n) + j; !used[at] {
			used[at], m.filled = true, append(m.filled, at)
			if i != j {
				left[i].columns, left[j].rows = append(left[i].columns, j), append(left[j].rows, i)
			}
		}
	}
	var waiting []int
	for i, gradient := range gradients {
		left[i].at, waiting = i, append(waiting, i)
		use(int32(i), int32(i))
		for _, partial := range gradient {
			if partial.Input < n {
				use(int32(i), int32(partial.Input))
			}
		}
	}
	fill := func(i int) int { return len(left[i].rows) * len(left[i].columns) }
	for len(waiting) > 0 {
		p := left[slices.MinFunc(waiting, func(a, b int) int { return fill(a) - fill(b) })]
		waiting = slices.DeleteFunc(waiting, func(i int) bool { return i == p.at })
		isPivot := func(i int32) bool { return int(i) == p.at }
		for _, j := range p.columns {
			left[j].rows = slices.DeleteFunc(left[j].rows, isPivot)
		}
		for _, i := range p.rows {
			left[i].columns = slices.DeleteFunc(left[i].columns, isPivot)
			for _, j := range p.columns {
				use(i, j)
			}
		}
		m.pivots = append(m.pivots, p)
		m.factorWork += int64(len(p.rows)*(len(p.columns)+2)/2 + 4)
	}
	m.factorWork += int64(len(m.filled))
	m.solveWork = int64(len(m.filled)/2 + 3*n)
	return m
}

// factor reports whether the matrix is regular. sizes are those that the unknowns are likely to have.
func (m *shifted) factor(shift float64, jacobian, sizes []float64, work *int64) bool {
	*work += m.factorWork
	m.load(shift, jacobian)
	if m.isDense = !m.eliminate(shift); !m.isDense {
		return true
	}
	*work += newton.FactorWork(m.n)
	m.load(shift, jacobian)
	return m.dense.Factor(m.matrix, sizes)
}

func (m *shifted) load(shift float64, jacobian []float64) {
	for _, at := range m.filled {
		m.matrix[at] = -jacobian[at]
	}
	for i := range m.n {
		m.matrix[i*m.n+i] += shift
	}
}

func (m *shifted) eliminate(shift float64) bool {
	// In a network of first-order reactions, no pivot is less than the shift.
	const poor = 1e-2
	for _, p := range m.pivots {
		top := m.matrix[p.at*m.n:][:m.n]
		if size := math.Abs(top[p.at]); size < poor*shift || !isFinite(size) {
			return false
		}
		top[p.at] = 1 / top[p.at]
		for _, i := range p.rows {
			row := m.matrix[int(i)*m.n:][:m.n]
			multiple := row[p.at] * top[p.at]
			row[p.at] = multiple
			for _, j := range p.columns {
				row[j] -= multiple * top[j]
			}
		}
	}
	return true
}

// solve replaces b by x.
func (m *shifted) solve(b []float64, work *int64) {
	if m.isDense {
		*work += int64(m.n * m.n / 2)
		m.dense.Solve(b)
		return
	}
	*work += m.solveWork
	for k := range m.pivots {
		p := &m.pivots[k]
		for _, i := range p.rows {
			b[i] -= m.matrix[int(i)*m.n+p.at] * b[p.at]
		}
	}
	for k := len(m.pivots) - 1; k >= 0; k-- {
		p := &m.pivots[k]
		row, sum := m.matrix[p.at*m.n:][:m.n], b[p.at]
		for _, j := range p.columns {
			sum -= row[j] * b[j]
		}
		b[p.at] = sum * row[p.at]
	}
}
