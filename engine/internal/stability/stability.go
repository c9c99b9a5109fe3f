// Package stability proves how many eigenvalues of a matrix have a positive real part.
package stability

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
)

// A Result holds for every matrix within the given sets.
type Result struct {
	// Unstable eigenvalues are proved to have a positive real part. The real parts
	// of Undecided others may have any sign, and those of the rest are negative.
	Unstable, Undecided int
	// Eigenvalues are approximate, by falling real part.
	Eigenvalues []complex128
}

// Decide takes a square matrix. Where float64 does not settle it, precise is
// asked for the same matrix with more bits, unless it is nil; it may return nil.
// Work bounds that further effort, in units of about 3 ns.
func Decide(ctx context.Context, a [][]interval.Float, precise func(bits uint) [][]interval.Big, work int64) Result {
	pattern := make([][]int, len(a))
	for i, row := range a {
		for j, entry := range row {
			if i == j || !interval.IsZero(entry) {
				pattern[i] = append(pattern[i], j)
			}
		}
	}
	blocks, _ := pencil.Blocks(pattern)
	var total Result
	var fine [][]interval.Big
	for _, block := range blocks {
		part := submatrix(a, block.Columns)
		r := decideInFloats(part)
		if r.Undecided > 0 && precise != nil && signStepWork(len(part)) <= work && ctx.Err() == nil {
			if fine == nil {
				fine = precise(preciseBits)
			}
			if fine == nil {
				precise = nil
			} else {
				r = decidePrecisely(ctx, submatrix(fine, block.Columns), r, work)
			}
		}
		if r.Undecided > 0 && r.Unstable == 0 {
			r = decideShifted(part, r)
		}
		total.Unstable, total.Undecided = total.Unstable+r.Unstable, total.Undecided+r.Undecided
		total.Eigenvalues = append(total.Eigenvalues, r.Eigenvalues...)
	}
	slices.SortFunc(total.Eigenvalues, func(x, y complex128) int {
		return cmp.Or(cmp.Compare(real(y), real(x)), cmp.Compare(imag(y), imag(x)))
	})
	return total
}

func submatrix[T any](a [][]T, places []int) [][]T {
	part := indices.Pick(a, places)
	for i, row := range part {
		part[i] = indices.Pick(row, places)
	}
	return part
}

// decideShifted proves some eigenvalues unstable, though others lie on the
// imaginary axis, by counting those beyond half the largest real part.
func decideShifted(a [][]interval.Float, known Result) Result {
	shift := 0.0
	for _, value := range known.Eigenvalues {
		shift = max(shift, real(value)/2)
	}
	if shift == 0 {
		return known
	}
	shifted := submatrix(a, indices.Below(len(a)))
	for i := range shifted {
		shifted[i][i] = shifted[i][i].Sub(interval.Point(shift))
	}
	known.Unstable = decideInFloats(shifted).Unstable
	known.Undecided = len(a) - known.Unstable
	return known
}
