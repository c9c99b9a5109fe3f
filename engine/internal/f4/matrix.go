package f4

import (
	"context"
	"math"
	"slices"
)

// row is a sparse row: 1 in column lead, unless that is none, and coeffs[i]
// in column cols[i]. Multiples of one polynomial share its coefficients.
type row struct {
	cols   []uint32
	coeffs []uint32
	lead   uint32
	source int32 // names the coefficients in a trace
}

// matrix holds rows to be reduced, and the pivot rows that reduce them. The
// entries of a pivot row all lie to the right of its lead.
type matrix struct {
	ctx     context.Context
	field   field
	threads int
	seed    uint64

	pivots []row // by leading column; lead is none where there is no pivot
	known  int   // the first so many columns have a pivot from the start
	rows   []row

	found     []uint32 // leading columns of the new pivots, as they were found
	survivors []int    // the rows that gave them, if the reduction was exact
	single    accumulator
	blocks    []*block // one for each thread
	bundles   []bundle
	bundleOf  []int32 // by known pivot: its bundle's number plus one, or zero
}

// widen adds columns without pivots.
func (m *matrix) widen(width int) {
	m.pivots = grow(m.pivots, width-len(m.pivots))
	for len(m.pivots) < width {
		m.pivots = append(m.pivots, row{lead: none})
	}
}

// echelon returns the reduced echelon form of the rows modulo the known
// pivots, in order of leading column.
func (m *matrix) echelon(exact bool) ([]row, error) {
	m.found, m.survivors, m.bundleOf = m.found[:0], m.survivors[:0], m.bundleOf[:0]
	done, err := m.reduceSingly(m.rows, m.keep)
	if err != nil {
		return nil, err
	}
	if done < len(m.rows) {
		m.bundlePivots()
	}
	if exact {
		err = m.eliminateAll(done)
	} else {
		err = m.eliminateRandomly(done)
	}
	if err != nil {
		return nil, err
	}
	return m.backSubstitute()
}

// keep makes a pivot of r, the remainder of row i, unless it is zero.
func (m *matrix) keep(i int, r row) {
	if len(r.cols) == 0 {
		return
	}
	m.field.divide(r.coeffs[1:], r.coeffs[0])
	lead := r.cols[0]
	m.pivots[lead] = row{cols: r.cols[1:], coeffs: r.coeffs[1:], lead: lead}
	m.found, m.survivors = append(m.found, lead), append(m.survivors, i)
}

// keepStale is keep for a remainder that newer pivots may reduce further.
func (m *matrix) keepStale(i int, r row) {
	if len(r.cols) > 0 {
		r, _ = m.single.reduce(m, r, math.MaxInt)
		m.keep(i, r)
	}
}

// eliminateAll makes pivots of the rows from start on.
func (m *matrix) eliminateAll(start int) error {
	return m.reduceInBlocks(m.rows[start:], func(i int, r row) { m.keepStale(start+i, r) })
}

// backSubstitute reduces the new pivots by one another and returns them.
func (m *matrix) backSubstitute() ([]row, error) {
	slices.Sort(m.found)
	tails := make([]row, len(m.found))
	last := len(tails) - 1
	for i, lead := range m.found {
		tails[last-i] = m.pivots[lead]
		tails[last-i].lead = none
	}
	err := m.reduceEach(tails, func(i int, r row) {
		r.lead = m.found[last-i]
		m.pivots[r.lead] = r
	})
	for i, lead := range m.found {
		tails[i] = m.pivots[lead]
	}
	return tails, err
}

// remainders reduces each row by the known pivots.
func (m *matrix) remainders() ([]row, error) {
	rows := make([]row, len(m.rows))
	m.bundleOf = m.bundleOf[:0]
	return rows, m.reduceEach(m.rows, func(i int, r row) { rows[i] = r })
}

// reduceEach passes the remainder of each row to put, in order.
func (m *matrix) reduceEach(rows []row, put func(int, row)) error {
	done, err := m.reduceSingly(rows, put)
	if err != nil || done == len(rows) {
		return err
	}
	return m.reduceInBlocks(rows[done:], func(i int, r row) { put(done+i, r) })
}

// reduceSingly reduces one row at a time for as long as that is cheaper than
// sweeping all columns with a block, and returns how many it has reduced.
func (m *matrix) reduceSingly(rows []row, put func(int, row)) (int, error) {
	m.single.resize(len(m.pivots))
	credit := 2*len(m.pivots) + 1000
	for i, r := range rows {
		credit += len(m.pivots)/2 + 50
		if len(rows)-i < fewestInBlock {
			credit = math.MaxInt / 2
		}
		if r, credit = m.single.reduce(m, r, credit); credit < 0 {
			return i, nil
		}
		if err := m.ctx.Err(); err != nil {
			return i, err
		}
		put(i, r)
	}
	return len(rows), nil
}

// fewestInBlock is the least number of rows that is worth a block.
const fewestInBlock = 3
