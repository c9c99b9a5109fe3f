package newton

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/moiety-crn/moiety/engine/internal/interval"
)

// An LU solves square linear systems whose rows and columns differ by many
// orders of magnitude. It reuses its memory.
type LU struct {
	factors       blas64.General
	pivots        []int
	rows, columns []float64 // by which the matrix was multiplied
}

// NewLU returns room for matrices of order n.
func NewLU(n int) *LU {
	return &LU{
		factors: blas64.General{Rows: n, Cols: n, Stride: max(n, 1), Data: make([]float64, n*n)},
		pivots:  make([]int, n), rows: make([]float64, n), columns: make([]float64, n),
	}
}

// Factor takes a matrix, row after row, and the size that each unknown is likely
// to have. It reports whether the matrix is finite, and regular in floating point.
func (lu *LU) Factor(matrix, sizes []float64) bool {
	n := len(lu.pivots)
	copy(lu.columns, sizes)
	for i := range n {
		row, largest := lu.factors.Data[i*n:(i+1)*n], 0.0
		for j, entry := range matrix[i*n : (i+1)*n] {
			row[j] = entry * sizes[j]
			largest = max(largest, math.Abs(row[j]))
		}
		lu.rows[i] = 1 / largest
		if !interval.IsFinite(largest) || !interval.IsFinite(lu.rows[i]) {
			return false
		}
		for j := range row {
			row[j] *= lu.rows[i]
		}
	}
	return lapack64.Getrf(lu.factors, lu.pivots)
}

// Solve replaces b by the x for which matrix·x = b.
func (lu *LU) Solve(b []float64) {
	n, data := len(lu.pivots), lu.factors.Data
	if n == 0 {
		return
	}
	for i := range b {
		b[i] *= lu.rows[i]
	}
	for i, pivot := range lu.pivots {
		b[i], b[pivot] = b[pivot], b[i]
	}
	vector := blas64.Vector{N: n, Inc: 1, Data: b}
	blas64.Trsv(blas.NoTrans, blas64.Triangular{Uplo: blas.Lower, Diag: blas.Unit, N: n, Stride: n, Data: data}, vector)
	blas64.Trsv(blas.NoTrans, blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: n, Data: data}, vector)
	for j := range b {
		b[j] *= lu.columns[j]
	}
}

// Sign returns the sign of the determinant.
func (lu *LU) Sign() int {
	n, sign := len(lu.pivots), 1
	for i, pivot := range lu.pivots {
		if (lu.factors.Data[i*n+i] < 0) != (pivot != i) {
			sign = -sign
		}
	}
	return sign
}

// Inverse returns the inverse, row after row.
func (lu *LU) Inverse() []float64 {
	n := len(lu.pivots)
	inverse, column := make([]float64, n*n), make([]float64, n)
	for j := range n {
		clear(column)
		column[j] = 1
		lu.Solve(column)
		for i, entry := range column {
			inverse[i*n+j] = entry
		}
	}
	return inverse
}

// points returns a square matrix as intervals, and whether it is finite.
func points(matrix []float64, n int) ([][]interval.Float, bool) {
	entries, rows := make([]interval.Float, n*n), make([][]interval.Float, n)
	for k := range entries {
		if !interval.IsFinite(matrix[k]) {
			return nil, false
		}
		entries[k] = interval.Point(matrix[k])
	}
	for i := range rows {
		rows[i] = entries[i*n : (i+1)*n]
	}
	return rows, true
}

// AddEntry adds a value to a column of a sparse row, in place.
func AddEntry(row []interval.Entry[interval.Float], column int, value interval.Float) []interval.Entry[interval.Float] {
	for k, e := range row {
		if e.Column == column {
			row[k].Value = e.Value.Add(value)
			return row
		}
	}
	return append(row, interval.Entry[interval.Float]{Column: column, Value: value})
}

// MiddleInverse returns an approximate inverse of the middle of a square matrix
// whose unknowns have the given sizes, as points, or nil if there is none.
func MiddleInverse(lu *LU, rows [][]interval.Entry[interval.Float], sizes []float64) [][]interval.Float {
	n := len(rows)
	middle := make([]float64, n*n)
	for i, row := range rows {
		for _, e := range row {
			if !e.Value.IsBounded() {
				return nil
			}
			middle[i*n+e.Column] = e.Value.Mid()
		}
	}
	if !lu.Factor(middle, sizes) {
		return nil
	}
	inverse, _ := points(lu.Inverse(), n)
	return inverse
}
