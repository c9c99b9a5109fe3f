package sparse

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// An Echelon is a growing row space modulo a prime, of any width. Each row's
// pivot is its first column, so where fill matters and the rows are known in
// advance, RankMod and KernelMod are faster. It is not safe for concurrent use.
type Echelon struct {
	field  zp.Field
	rows   []Vector[uint64] // by first column, where they have a 1; nil for other columns
	rank   int
	sums   []uint64 // the row being reduced
	queued []bool
	queue  []int // a heap of the columns in which sums may not be zero
}

// NewEchelon returns the zero space.
func NewEchelon(f zp.Field) *Echelon { return &Echelon{field: f} }

// Rank returns the dimension.
func (e *Echelon) Rank() int { return e.rank }

// Add takes in a row, and reports whether it was outside the space.
func (e *Echelon) Add(row Vector[uint64]) bool {
	rest := e.Remainder(row)
	if len(rest) == 0 {
		return false
	}
	if rest[0].Value != 1 {
		scale := newMultiplier(e.field, e.field.Inv(rest[0].Value))
		for i := range rest {
			rest[i].Value = scale.addTo(0, rest[i].Value)
		}
	}
	e.rows[rest[0].Index] = rest
	e.rank++
	return true
}

// Remainder returns the one vector that has no pivot's column and differs from
// row by a vector of the space. It is empty just if row lies in the space.
func (e *Echelon) Remainder(row Vector[uint64]) Vector[uint64] {
	if len(row) == 0 {
		return nil
	}
	if more := row[len(row)-1].Index + 1 - len(e.rows); more > 0 {
		e.rows = append(e.rows, make([]Vector[uint64], more)...)
		e.sums = append(e.sums, make([]uint64, more)...)
		e.queued = append(e.queued, make([]bool, more)...)
	}
	for _, entry := range row {
		e.sums[entry.Index] = entry.Value
		e.push(entry.Index)
	}
	var rest Vector[uint64]
	for len(e.queue) > 0 {
		column := e.pop()
		value := e.sums[column]
		e.sums[column] = 0
		switch {
		case value == 0:
		case e.rows[column] == nil:
			rest = append(rest, Entry[uint64]{column, value})
		default:
			factor := newMultiplier(e.field, e.field.Neg(value))
			for _, entry := range e.rows[column][1:] {
				if e.sums[entry.Index] = factor.addTo(e.sums[entry.Index], entry.Value); !e.queued[entry.Index] {
					e.push(entry.Index)
				}
			}
		}
	}
	return rest
}

// Reduced returns the space in reduced echelon form. The rows are shared with
// the Echelon, and must not be modified.
func (e *Echelon) Reduced(ctx context.Context) ([]Vector[uint64], error) {
	reduced := make([]Vector[uint64], 0, e.rank)
	for column, row := range slices.Backward(e.rows) {
		if row == nil {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		e.rows[column] = append(row[:1:1], e.Remainder(row[1:])...)
		reduced = append(reduced, e.rows[column])
	}
	slices.Reverse(reduced)
	return reduced, nil
}

// push and pop stand in for container/heap, which would allocate for each column.
func (e *Echelon) push(column int) {
	e.queued[column], e.queue = true, append(e.queue, column)
	at := len(e.queue) - 1
	for ; at > 0 && e.queue[(at-1)/2] > column; at = (at - 1) / 2 {
		e.queue[at] = e.queue[(at-1)/2]
	}
	e.queue[at] = column
}

func (e *Echelon) pop() int {
	n := len(e.queue) - 1
	least, moved, at := e.queue[0], e.queue[n], 0
	for child := 1; child < n; at, child = child, 2*child+1 {
		if child+1 < n && e.queue[child+1] < e.queue[child] {
			child++
		}
		if e.queue[child] > moved {
			break
		}
		e.queue[at] = e.queue[child]
	}
	e.queue[at] = moved
	e.queued[least], e.queue = false, e.queue[:n]
	return least
}
