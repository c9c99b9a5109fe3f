package stability

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// Eigenvalues estimates those of a square matrix, given row after row, or nil if
// it is not finite, or floating point fails.
func Eigenvalues(matrix []float64, n int) []complex128 {
	for _, entry := range matrix {
		if !(math.Abs(entry) < 1e150) {
			return nil
		}
	}
	if n == 0 {
		return []complex128{}
	}
	eigen := factorize(mat.NewDense(n, n, matrix), mat.EigenNone)
	if eigen == nil {
		return nil
	}
	return eigen.Values(nil)
}

// factorize returns nil if the QR iteration does not converge. Gonum's Dhseqr may
// then panic, as it passes slices of the wrong length to its second method.
func factorize(matrix *mat.Dense, kind mat.EigenKind) (eigen *mat.Eigen) {
	defer func() {
		if fault := recover(); fault != nil {
			if text, _ := fault.(string); !strings.HasPrefix(text, "lapack: ") {
				panic(fault)
			}
			eigen = nil
		}
	}()
	eigen = new(mat.Eigen)
	if !eigen.Factorize(matrix, kind) {
		return nil
	}
	return eigen
}
