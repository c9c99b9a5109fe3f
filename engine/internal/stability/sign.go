package stability

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
)

const preciseBits = 448

func signStepWork(n int) int64 { return 150 * int64(n*n*n) }

// decidePrecisely handles eigenvalues that span too many orders of magnitude for
// float64, or that coincide. The map z → (z/c + c/z)/2 keeps the sign of each real
// part, halves the span, and in the end takes every eigenvalue to ±1 (Roberts,
// "Linear model reduction and solution of the algebraic Riccati equation by use
// of the sign function").
func decidePrecisely(ctx context.Context, a [][]interval.Big, known Result, work int64) Result {
	const mostSteps = 12
	n := len(a)
	for step := 0; step < mostSteps && work >= signStepWork(n) && ctx.Err() == nil; step++ {
		work -= signStepWork(n)
		inverse := invert(a)
		if inverse == nil {
			break
		}
		values, _ := eigen(floatsOf(a))
		reciprocals, _ := eigen(floatsOf(inverse))
		if values == nil || reciprocals == nil {
			break
		}
		centre := math.Sqrt(largest(values) / largest(reciprocals))
		if step == 0 {
			known.Eigenvalues = merged(values, reciprocals, centre)
		}
		scale := a[0][0].From(interval.Point(centre))
		down, up := scale.Add(scale).Inv(), scale.Mul(scale.From(interval.Point(0.5)))
		for i, row := range a {
			for j, entry := range row {
				row[j] = entry.Mul(down).Add(inverse[i][j].Mul(up))
			}
		}
		r := decideInFloats(floatsOf(a))
		if r.Undecided > 0 {
			r = decideByTrace(floatsOf(a))
		}
		if r.Undecided == 0 {
			return Result{Unstable: r.Unstable, Eigenvalues: known.Eigenvalues}
		}
	}
	return known
}

// decideByTrace counts by the trace, if every eigenvalue is within 1/(4n) of ±1.
// That holds if a power of A² − I is small enough.
func decideByTrace(a [][]interval.Float) Result {
	const squarings = 3
	n := len(a)
	defect, trace := product(a, a), interval.Point(float64(n))
	for i := range a {
		defect[i][i], trace = defect[i][i].Sub(interval.Point(1)), trace.Add(a[i][i])
	}
	for range squarings {
		defect = product(defect, defect)
	}
	bound := interval.Point(float64(4 * n)).Inv().PowInt(1 << squarings)
	for _, row := range defect {
		var norm interval.Float
		for _, entry := range row {
			norm = norm.Add(entry.Abs())
		}
		if !(norm.Hi < bound.Lo) {
			return Result{Undecided: n}
		}
	}
	if !(trace.Width() < 0.25) {
		return Result{Undecided: n}
	}
	return Result{Unstable: int(math.Round(trace.Mid() / 2))}
}

func largest(values []complex128) (magnitude float64) {
	for _, value := range values {
		magnitude = max(magnitude, cmplx.Abs(value))
	}
	return magnitude
}

// merged takes the large eigenvalues from a matrix, and the small ones from its inverse.
func merged(values, reciprocals []complex128, centre float64) []complex128 {
	const offCentre = 0.937 // so that rounding parts no eigenvalues of one size
	all := slices.DeleteFunc(values, func(z complex128) bool { return cmplx.Abs(z) < offCentre*centre })
	slices.SortStableFunc(reciprocals, func(x, y complex128) int { return cmp.Compare(cmplx.Abs(y), cmplx.Abs(x)) })
	for _, z := range reciprocals[:len(reciprocals)-len(all)] {
		all = append(all, 1/z)
	}
	return all
}

func floatsOf(a [][]interval.Big) [][]interval.Float {
	rows := make([][]interval.Float, len(a))
	for i, row := range a {
		for _, entry := range row {
			rows[i] = append(rows[i], entry.Float())
		}
	}
	return rows
}

// invert encloses the inverse by Gauss–Jordan elimination, or returns nil.
func invert(a [][]interval.Big) [][]interval.Big {
	n, zero := len(a), a[0][0].From(interval.Point(0))
	rows := make([][]interval.Big, n)
	for i, row := range a {
		rows[i] = slices.Concat(row, slices.Repeat([]interval.Big{zero}, n))
		rows[i][n+i] = zero.From(interval.Point(1))
	}
	for k := range n {
		best := k
		for i := k + 1; i < n; i++ {
			if rows[i][k].Float().Abs().Lo > rows[best][k].Float().Abs().Lo {
				best = i
			}
		}
		rows[k], rows[best] = rows[best], rows[k]
		if interval.Sign(rows[k][k]) == 0 {
			return nil
		}
		pivot, inverse := rows[k], rows[k][k].Inv()
		for j := k + 1; j < 2*n; j++ {
			if interval.IsZero(pivot[j]) {
				continue
			}
			pivot[j] = pivot[j].Mul(inverse)
			for i, row := range rows {
				if i != k && !interval.IsZero(row[k]) {
					row[j] = row[j].Sub(row[k].Mul(pivot[j]))
				}
			}
		}
	}
	for i := range rows {
		rows[i] = rows[i][n:]
	}
	return rows
}
