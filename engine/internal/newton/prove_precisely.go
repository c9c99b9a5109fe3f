package newton

import (
	"context"
	"math"
	"math/big"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// ProvePrecisely is like Prove, with all arithmetic in the given number of bits,
// up to 900. Unless the root is ill-conditioned, half of those are right.
func (e *Equations) ProvePrecisely(ctx context.Context, x []float64, bits uint) ([]interval.Big, bool) {
	const mostSteps, mostInverses = 60, 6
	if len(x) == 0 {
		return nil, true
	}
	like, sizes := interval.WithBits(bits), sizesOf(x)
	m := program.Enclose(e.Program, like, e.Rows)
	centre := bigsOf(like, pointsOf(x))
	var inverse [][]interval.Big
	inverses, previous := 0, math.Inf(1)
	for taken := 0; taken < mostSteps && ctx.Err() == nil; taken++ {
		if inverse == nil {
			inverse, inverses = e.preciseInverse(ctx, centre, sizes), inverses+1
		}
		if inverse == nil {
			return nil, false
		}
		residual := valuesOn(e, m, centre)
		e.Work += bigIntervalWork * int64(m.Cost()+len(x)*len(x))
		next, length := preciseStep(centre, residual, inverse, sizes)
		slow := length > previous/1000
		if length < math.Ldexp(1, -int(bits)*5/8) || slow && length < math.Ldexp(1, -int(bits)/3) {
			e.Work += e.krawczykWork() * bigIntervalWork / floatIntervalWork
			return inflate(e, centre, residual, inverse, e.PreciseSlopes, math.Ldexp(1, 2-int(bits)))
		}
		if !interval.IsFinite(length) || slow && inverses == mostInverses {
			return nil, false
		}
		if slow {
			inverse, length = nil, math.Inf(1)
		}
		centre, previous = next, length
	}
	return nil, false
}

// preciseStep returns the point after a step of Newton's method, and the step's relative length.
func preciseStep(centre, residual []interval.Big, inverse [][]interval.Big, sizes []float64) (next []interval.Big, length float64) {
	next = make([]interval.Big, len(centre))
	for i, row := range inverse {
		step := centre[i].From(interval.Point(0))
		for j, factor := range row {
			if !interval.IsZero(factor) {
				step = step.Add(factor.Mul(residual[j]))
			}
		}
		moved := centre[i].Sub(step)
		if !moved.IsBounded() {
			return nil, math.Inf(1)
		}
		next[i], length = moved.Exactly(moved.Mid()), max(length, step.Float().Magnitude()/sizes[i])
	}
	return next, length
}

func (e *Equations) preciseInverse(ctx context.Context, centre []interval.Big, sizes []float64) [][]interval.Big {
	jacobian, smooth := e.PreciseSlopes(centre)
	if !smooth {
		return nil
	}
	n := len(centre)
	e.Work += bigIntervalWork * int64(n*n*n) / 16
	return PreciseInverse(ctx, jacobian, sizes)
}

// PreciseInverse returns, as points, an approximate inverse of a square matrix
// whose unknowns have the given sizes, or nil if that is singular to its precision.
// It is Gauss–Jordan elimination.
func PreciseInverse(ctx context.Context, matrix [][]interval.Entry[interval.Big], sizes []float64) [][]interval.Big {
	n := len(matrix)
	var like interval.Big
	rows := make([][]big.Float, n)
	for i, entries := range matrix {
		rows[i] = make([]big.Float, 2*n)
		largest := 0.0
		for _, entry := range entries {
			largest = max(largest, entry.Value.Float().Magnitude()*sizes[entry.Column])
		}
		if largest == 0 || !interval.IsFinite(largest) {
			return nil
		}
		_, exponent := math.Frexp(largest)
		for _, entry := range entries {
			like = entry.Value
			rows[i][entry.Column].SetMantExp(entry.Value.Mid(), -exponent)
		}
		rows[i][n+i].SetMantExp(like.From(interval.Point(1)).Mid(), -exponent)
	}
	for k := range n {
		if ctx.Err() != nil || !eliminate(rows, k) {
			return nil
		}
	}
	inverse := make([][]interval.Big, n)
	for i, row := range rows {
		inverse[i] = make([]interval.Big, n)
		for j := range n {
			inverse[i][j] = like.Exactly(&row[n+j])
		}
	}
	return inverse
}

// eliminate makes column k that of the identity, with the largest pivot.
func eliminate(rows [][]big.Float, k int) bool {
	best := k
	for i := k + 1; i < len(rows); i++ {
		if entry := &rows[i][k]; entry.Sign() != 0 && (rows[best][k].Sign() == 0 || entry.MantExp(nil) > rows[best][k].MantExp(nil)) {
			best = i
		}
	}
	rows[k], rows[best] = rows[best], rows[k]
	pivot := rows[k]
	if pivot[k].Sign() == 0 {
		return false
	}
	var filled []int
	for j := k + 1; j < len(pivot); j++ {
		if pivot[j].Sign() != 0 {
			pivot[j].Quo(&pivot[j], &pivot[k])
			filled = append(filled, j)
		}
	}
	var product big.Float
	for i, row := range rows {
		if i == k || row[k].Sign() == 0 {
			continue
		}
		for _, j := range filled {
			row[j].Sub(&row[j], product.Mul(&row[k], &pivot[j]))
		}
	}
	return true
}
