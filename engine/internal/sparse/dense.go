package sparse

import (
	"context"
	"math/bits"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// A multiplier multiplies by one number without dividing (Shoup's method).
type multiplier struct{ value, quotient, p uint64 }

func newMultiplier(f zp.Field, value uint64) multiplier {
	quotient, _ := bits.Div64(value, 0, f.P)
	return multiplier{value, quotient, f.P}
}

// addTo returns sum + value*x.
func (m multiplier) addTo(sum, x uint64) uint64 {
	estimate, _ := bits.Mul64(m.quotient, x)
	product := m.value*x - estimate*m.p
	sum += min(product, product-m.p)
	return min(sum, sum-m.p)
}

// A denseTail finishes an elimination whose rows have filled up. It keeps every
// pivot solved in the columns still free, so that a redundant row costs only
// its length times their number.
type denseTail struct {
	field    zp.Field
	free     []int            // the columns that are no pivots yet
	place    map[int]int      // of a column in free
	solution map[int][]uint64 // of a pivot's column, by place
	pivots   []pivot[uint64]
}

func finishDense(ctx context.Context, f zp.Field, e *elimination[uint64]) error {
	d := denseTail{field: f, place: make(map[int]int, e.live), solution: map[int][]uint64{}}
	for j, n := range e.count {
		if n > 0 {
			d.place[j], d.free = len(d.free), append(d.free, j)
		}
	}
	sum := make([]uint64, len(d.free))
	for i, ok := e.queue.shortest(); ok && len(d.free) > 0; i, ok = e.queue.shortest() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if len(d.pivots)*len(sum) > 2*maxEntries {
			return ErrTooLarge
		}
		d.add(e.rows[i], i, sum[:len(d.free)])
		e.queue.remove(i, len(e.rows[i]))
		e.rows[i] = nil
	}
	for _, p := range d.pivots {
		for at, column := range d.free {
			if value := d.solution[p.column][at]; value != 0 {
				p.rest = append(p.rest, Entry[uint64]{column, value})
			}
		}
		sortEntries(p.rest)
		e.pivots = append(e.pivots, p)
	}
	return nil
}

// add takes in a row. The scratch space sum has a place for each free column.
func (d *denseTail) add(row Vector[uint64], source int, sum []uint64) {
	clear(sum)
	for _, entry := range row {
		if solution, ok := d.solution[entry.Index]; ok {
			d.field.AddMultiple(sum, solution, entry.Value)
		} else {
			at := d.place[entry.Index]
			sum[at] = d.field.Add(sum[at], entry.Value)
		}
	}
	last := len(sum) - 1
	at := last
	for at >= 0 && sum[at] == 0 {
		at--
	}
	if at < 0 {
		return
	}
	column, scale := d.free[at], d.field.Neg(d.field.Inv(sum[at]))
	d.free[at], sum[at], d.place[d.free[last]] = d.free[last], sum[last], at
	d.free = d.free[:last]
	solution := make([]uint64, last)
	d.field.AddMultiple(solution, sum, scale)
	for _, p := range d.pivots {
		earlier := d.solution[p.column]
		factor := earlier[at]
		if earlier[at] = earlier[last]; factor != 0 {
			d.field.AddMultiple(earlier[:last], solution, factor)
		}
	}
	d.solution[column] = solution
	d.pivots = append(d.pivots, pivot[uint64]{column: column, source: source})
}
