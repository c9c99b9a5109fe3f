package pencil

import (
	"context"
	"math/bits"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Determinant expands the determinant of a square matrix, up to sign, by minors
// of its first rows. It fails with poly.ErrTooLarge rather than multiply more
// than work terms.
func Determinant(ctx context.Context, rows []sparse.Vector[poly.Poly], work int) (poly.Poly, error) {
	if len(rows) > 64 {
		return poly.Poly{}, poly.ErrTooLarge
	}
	rows = narrowOrder(rows)
	all := uint64(1)<<len(rows) - 1
	minors := map[uint64]poly.Poly{0: poly.Int(1)} // by their columns
	for i, row := range rows {
		later := columnsOf(rows[i+1:]...)
		parts := map[uint64][]poly.Poly{}
		for used, minor := range minors {
			for _, e := range row {
				with := used | 1<<e.Index
				if with == used || with|later != all {
					continue
				}
				if work -= minor.Len() * e.Value.Len(); work < 0 {
					return poly.Poly{}, poly.ErrTooLarge
				}
				if err := ctx.Err(); err != nil {
					return poly.Poly{}, err
				}
				factor := e.Value
				if bits.OnesCount64(used>>e.Index)%2 == 1 {
					factor = factor.Neg()
				}
				parts[with] = append(parts[with], minor.Mul(factor))
			}
		}
		clear(minors)
		for used, terms := range parts {
			if minor := poly.Sum(terms...); !minor.IsZero() {
				minors[used] = minor
			}
		}
	}
	return minors[all], nil
}

func columnsOf(rows ...sparse.Vector[poly.Poly]) (set uint64) {
	for _, row := range rows {
		for _, e := range row {
			set |= 1 << e.Index
		}
	}
	return set
}

// narrowOrder keeps few columns in use by both earlier and later rows, since
// the number of minors is exponential in those.
func narrowOrder(rows []sparse.Vector[poly.Poly]) (ordered []sparse.Vector[poly.Poly]) {
	left, opened := slices.Clone(rows), uint64(0)
	for len(left) > 0 {
		best, least := 0, 0
		for k, row := range left {
			later := columnsOf(left[:k]...) | columnsOf(left[k+1:]...)
			width := 64*bits.OnesCount64((opened|columnsOf(row))&later) + len(row)
			if k == 0 || width < least {
				best, least = k, width
			}
		}
		ordered, opened = append(ordered, left[best]), opened|columnsOf(left[best])
		left = slices.Delete(left, best, best+1)
	}
	return ordered
}
