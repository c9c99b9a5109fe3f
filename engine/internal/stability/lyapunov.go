package stability

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
)

// decideInFloats uses the theorem of Ostrowski and Schneider ("Some theorems on
// the inertia of general matrices"): if P is symmetric and PA + AᵀP is positive
// definite, then A has as many eigenvalues on each side of the imaginary axis as P.
//
// Floating point proposes real eigenvectors V, their inverse W, and the signs D of
// the real parts. With P = WᵀDW, the matrix Vᵀ(PA + AᵀP)V is nearly diagonal, and
// intervals prove it definite. That makes W regular too, so P has the signs D.
func decideInFloats(a [][]interval.Float) Result {
	n := len(a)
	values, vectors := eigen(a)
	undecided := Result{Undecided: n, Eigenvalues: values}
	if values == nil {
		return undecided
	}
	lu := newton.NewLU(n)
	if !lu.Factor(vectors, slices.Repeat([]float64{1}, n)) {
		return undecided
	}
	v, w := pointMatrix(vectors, n), pointMatrix(lu.Inverse(), n)
	diagonal, identity := product(w, product(a, v)), product(w, v)
	unstable := 0
	for i, value := range values {
		if real(value) > 0 {
			unstable++
			continue
		}
		for j := range n {
			diagonal[i][j] = diagonal[i][j].Neg()
		}
	}
	half := product(transposed(identity), diagonal)
	for i := range n {
		for j := range i + 1 {
			half[i][j] = half[i][j].Add(half[j][i])
		}
	}
	if !isPositiveDefinite(half) {
		return undecided
	}
	return Result{Unstable: unstable, Eigenvalues: values}
}

// eigen returns the eigenvalues of the middle of a, and a real basis that goes
// with them, row after row. Both are nil if that fails.
func eigen(a [][]interval.Float) (values []complex128, vectors []float64) {
	n := len(a)
	middle := mat.NewDense(n, n, nil)
	for i, row := range a {
		for j, entry := range row {
			if !(entry.Magnitude() < 1e150) {
				return nil, nil
			}
			middle.Set(i, j, entry.Mid())
		}
	}
	e := factorize(middle, mat.EigenRight)
	if e == nil {
		return nil, nil
	}
	var complexVectors mat.CDense
	e.VectorsTo(&complexVectors)
	values, vectors = e.Values(nil), make([]float64, n*n)
	for j, value := range values {
		for i := range n {
			if vectors[i*n+j] = real(complexVectors.At(i, j)); imag(value) < 0 {
				vectors[i*n+j] = imag(complexVectors.At(i, j))
			}
		}
	}
	return values, vectors
}

func pointMatrix(entries []float64, n int) [][]interval.Float {
	rows := make([][]interval.Float, n)
	for i := range rows {
		rows[i] = make([]interval.Float, n)
		for j, entry := range entries[i*n : (i+1)*n] {
			if rows[i][j] = interval.Point(entry); math.IsInf(entry, 0) {
				rows[i][j] = interval.Empty
			}
		}
	}
	return rows
}

func transposed(a [][]interval.Float) [][]interval.Float {
	result := make([][]interval.Float, len(a))
	for _, row := range a {
		for j, entry := range row {
			result[j] = append(result[j], entry)
		}
	}
	return result
}

// isPositiveDefinite eliminates, in place, on the lower triangle of a symmetric matrix.
func isPositiveDefinite(a [][]interval.Float) bool {
	for k := range a {
		if interval.Sign(a[k][k]) <= 0 {
			return false
		}
		inverse := a[k][k].Inv()
		for i := k + 1; i < len(a); i++ {
			factor := a[i][k].Mul(inverse)
			for j := k + 1; j <= i; j++ {
				a[i][j] = a[i][j].Sub(factor.Mul(a[j][k]))
			}
		}
	}
	return true
}
