package newton

import (
	"iter"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
)

// A Pattern factors sparse square matrices whose diagonal is a good choice of
// pivots. Their order is fixed once, for little fill (Markowitz). Matrices are
// stored whole, row after row, but only the places of the pattern are touched.
type Pattern struct {
	// Filled lists the places that the factors use.
	Filled []int32
	// FactorWork and SolveWork are in the units of a limit.Meter.
	FactorWork, SolveWork int64

	n      int
	used   []bool
	pivots []pivot
}

// A pivot is a place on the diagonal, with the later rows and columns that meet it.
type pivot struct {
	at            int
	rows, columns []int32
}

// NewPattern takes the order of the matrices, and the row and column of each entry that may be other than zero.
func NewPattern(n int, entries iter.Seq2[int, int]) *Pattern {
	p := &Pattern{n: n, used: make([]bool, n*n)}
	left, waiting := make([]pivot, n), make([]int, n)
	use := func(i, j int32) {
		if at := i*int32(n) + j; !p.used[at] {
			p.used[at], p.Filled = true, append(p.Filled, at)
			if i != j {
				left[i].columns, left[j].rows = append(left[i].columns, j), append(left[j].rows, i)
			}
		}
	}
	for i := range n {
		left[i].at, waiting[i] = i, i
		use(int32(i), int32(i))
	}
	for i, j := range entries {
		use(int32(i), int32(j))
	}
	fill := func(i int) int { return len(left[i].rows) * len(left[i].columns) }
	for len(waiting) > 0 {
		next := left[slices.MinFunc(waiting, func(a, b int) int { return fill(a) - fill(b) })]
		waiting = slices.DeleteFunc(waiting, func(i int) bool { return i == next.at })
		isPivot := func(i int32) bool { return int(i) == next.at }
		for _, j := range next.columns {
			left[j].rows = slices.DeleteFunc(left[j].rows, isPivot)
		}
		for _, i := range next.rows {
			left[i].columns = slices.DeleteFunc(left[i].columns, isPivot)
			for _, j := range next.columns {
				use(i, j)
			}
		}
		p.pivots = append(p.pivots, next)
		p.FactorWork += int64(len(next.rows)*(len(next.columns)+2)/2 + 4)
	}
	p.FactorWork += int64(len(p.Filled))
	p.SolveWork = int64(len(p.Filled)/2 + 3*n)
	return p
}

// Factor replaces a matrix by its factors, with the pivots inverted. It fails at
// a pivot that is not finite, or is smaller than least.
func (p *Pattern) Factor(matrix []float64, least float64) bool {
	for k := range p.pivots {
		next := &p.pivots[k]
		top := matrix[next.at*p.n:][:p.n]
		if size := math.Abs(top[next.at]); size < least || !interval.IsFinite(size) {
			return false
		}
		top[next.at] = 1 / top[next.at]
		for _, i := range next.rows {
			row := matrix[int(i)*p.n:][:p.n]
			multiple := row[next.at] * top[next.at]
			row[next.at] = multiple
			for _, j := range next.columns {
				row[j] -= multiple * top[j]
			}
		}
	}
	return true
}

// Solve replaces b by the x for which matrix·x = b, given the factors.
func (p *Pattern) Solve(factors, b []float64) {
	for k := range p.pivots {
		next := &p.pivots[k]
		for _, i := range next.rows {
			b[i] -= factors[int(i)*p.n+next.at] * b[next.at]
		}
	}
	for k := len(p.pivots) - 1; k >= 0; k-- {
		next := &p.pivots[k]
		row, sum := factors[next.at*p.n:][:p.n], b[next.at]
		for _, j := range next.columns {
			sum -= row[j] * b[j]
		}
		b[next.at] = sum * row[next.at]
	}
}
