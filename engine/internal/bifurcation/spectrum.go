package bifurcation

import (
	"math"
	"math/cmplx"

	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/stability"
)

// NearestPair returns, of the eigenvalues above the real axis, the one at the least
// angle to the imaginary axis, or 0. It passes over those that are lost in rounding.
func NearestPair(eigenvalues []complex128) (nearest complex128) {
	const noise = 1e-13
	largest := 0.0
	for _, z := range eigenvalues {
		largest = max(largest, cmplx.Abs(z))
	}
	for _, z := range eigenvalues {
		if imag(z) > noise*largest && (nearest == 0 || math.Abs(Growth(z)) < math.Abs(Growth(nearest))) {
			nearest = z
		}
	}
	return nearest
}

// Growth returns the real part of z relative to its magnitude.
func Growth(z complex128) float64 { return real(z) / cmplx.Abs(z) }

// Spectrum returns the eigenvalues of the Jacobian within the class of the laws,
// in floating point, or nil if there are none to be had.
func (f *Family) Spectrum(face Face, at []float64) []complex128 {
	f.linearise(at)
	var kept, replaced []int
	for j, row := range face.Whole {
		if row == j {
			kept = append(kept, j)
		} else {
			replaced = append(replaced, j)
		}
	}
	n, m := len(kept), len(replaced)
	lu, pivots, scale := newton.NewLU(m), make([]float64, 0, m*m), make([]float64, m)
	for k, i := range replaced {
		scale[k] = 1
		for _, j := range replaced {
			pivots = append(pivots, f.slope(face.Whole[i], j))
		}
	}
	if m > 0 && !lu.Factor(pivots, scale) {
		return nil
	}
	reduced, response := make([]float64, n*n), make([]float64, m)
	for column, j := range kept {
		for k, i := range replaced {
			response[k] = -f.slope(face.Whole[i], j)
		}
		lu.Solve(response)
		for row, i := range kept {
			entry := f.slope(i, j)
			for k, dependent := range replaced {
				entry += f.slope(i, dependent) * response[k]
			}
			reduced[row*n+column] = entry
		}
	}
	return stability.Eigenvalues(reduced, n)
}

// eigenvector returns the real and imaginary parts of the eigenvector for an
// eigenvalue near z, by inverse iteration. Its coordinate pivot is 1.
func (f *Family) eigenvector(face Face, at []float64, z complex128) (re, im []float64, pivot int, ok bool) {
	f.linearise(at)
	n := len(f.Variables)
	matrix, size := make([]float64, 4*n*n), sizes(at, n)
	for i, row := range face.Whole {
		upper, lower := matrix[2*n*i:], matrix[2*n*(n+i):]
		for j := range n {
			upper[j], lower[n+j] = f.slope(row, j), f.slope(row, j)
		}
		if row == i {
			upper[i], upper[n+i] = upper[i]-real(z), imag(z)
			lower[i], lower[n+i] = -imag(z), lower[n+i]-real(z)
		}
	}
	lu, q := newton.NewLU(2*n), make([]float64, 2*n)
	if !lu.Factor(matrix, append(size, size...)) {
		return nil, nil, 0, false
	}
	for j := range n {
		q[j] = size[j] * math.Cos(float64(j*j))
	}
	for range 3 {
		for i, row := range face.Whole {
			if row != i {
				q[i], q[n+i] = 0, 0
			}
		}
		lu.Solve(q)
		for j := range n {
			if math.Hypot(q[j], q[n+j])/size[j] > math.Hypot(q[pivot], q[n+pivot])/size[pivot] {
				pivot = j
			}
		}
		unit := complex(q[pivot], q[n+pivot])
		for j := range n {
			scaled := complex(q[j], q[n+j]) / unit
			q[j], q[n+j] = real(scaled), imag(scaled)
		}
	}
	return q[:n:n], q[n:], pivot, !math.IsNaN(q[pivot])
}

// nullVector returns the eigenvector of the eigenvalue that is nearest to zero.
func (f *Family) nullVector(face Face, at []float64) (u []float64, pivot int, ok bool) {
	u, _, pivot, ok = f.eigenvector(face, at, 0)
	for shift := 1e-18; !ok && shift < 1; shift *= 1e4 {
		u, _, pivot, ok = f.eigenvector(face, at, complex(shift, 0))
	}
	return u, pivot, ok
}
