package stability

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Eigenvalues estimates those of a square matrix, given row after row, or nil if it is not finite.
func Eigenvalues(matrix []float64, n int) []complex128 {
	for _, entry := range matrix {
		if !(math.Abs(entry) < 1e150) {
			return nil
		}
	}
	var eigen mat.Eigen
	if n == 0 {
		return []complex128{}
	}
	if !eigen.Factorize(mat.NewDense(n, n, matrix), mat.EigenNone) {
		return nil
	}
	return eigen.Values(nil)
}
