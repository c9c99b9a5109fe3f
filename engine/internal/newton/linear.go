package newton

import "github.com/moiety-crn/moiety/engine/internal/interval"

// EncloseLinear returns a box that holds the solution of A·x = b, for each matrix
// A and each b in the given intervals. It fails unless it proves each A regular.
// The sizes are those that the unknowns are likely to have, up to one factor.
func EncloseLinear(a [][]interval.Entry[interval.Float], b []interval.Float, sizes []float64) ([]interval.Float, bool) {
	n := len(b)
	matrix, x := make([]float64, n*n), make([]float64, n)
	for i, row := range a {
		x[i] = b[i].Mid()
		for _, e := range row {
			matrix[i*n+e.Column] += e.Value.Mid()
		}
	}
	lu := NewLU(n)
	if !lu.Factor(matrix, sizes) {
		return nil, false
	}
	lu.Solve(x)
	inverse, finite := points(lu.Inverse(), n)
	if !finite {
		return nil, false
	}
	centre, residual := pointsOf(x), make([]interval.Float, n)
	for i, row := range a {
		residual[i] = b[i].Neg()
		for _, e := range row {
			residual[i] = residual[i].Add(e.Value.Mul(centre[e.Column]))
		}
	}
	constant := func([]interval.Float) ([][]interval.Entry[interval.Float], bool) { return a, true }
	return inflate(new(Equations), centre, residual, inverse, constant, 0x1p-52)
}
