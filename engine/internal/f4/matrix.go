package f4

import (
	"context"
	"math"
	"sync/atomic"
)

// row is a sparse row: 1 in column lead, unless that is none, and coeffs[i]
// in column cols[i]. Multiples of one polynomial share its coefficients, some
// of which may be zero.
type row struct {
	cols   []uint32
	coeffs []uint32
	lead   uint32
	source int32 // names the coefficients in a trace
	shared bool  // cols is not empty, and other rows may have suffixes of the same list
}

func (r *row) nonzeros() int {
	count := 0
	for _, c := range r.coeffs {
		count += int(-c >> 31) // c is below 2^31
	}
	return count
}

// withoutZeros copies r's nonzero entries to cols and coeffs, which have room.
func (r row) withoutZeros(cols, coeffs []uint32) row {
	n := 0
	for i, c := range r.coeffs {
		if c != 0 {
			cols[n], coeffs[n] = r.cols[i], c
			n++
		}
	}
	r.cols, r.coeffs, r.shared = cols[:n], coeffs[:n], false
	return r
}

// matrix holds rows to be reduced, and the pivot rows that reduce them. The
// entries of a pivot row all lie to the right of its lead. The rows that a
// reduction returns are valid until the next. After an error it is unusable.
type matrix struct {
	ctx   context.Context
	field field
	*crew
	seed     uint64
	maxBytes int64 // for the rows that a reduction makes
	effort   int64 // spent so far on all matrices and on building them
	// maxEffort bounds effort, if it is positive.
	maxEffort int64

	pivots []*row     // by leading column; nil where there is none
	store  arena[row] // holds the pivots
	known  int        // the first so many columns have a pivot from the start
	rows   []row

	found     []uint32 // leading columns of the new pivots, as they were found
	survivors []int    // the rows that gave them, unless those were combined
	results   []row

	// used marks the columns whose pivot has been subtracted. It is empty unless a twin watches.
	used []atomic.Bool

	single   accumulator
	blocks   []*block // one for each thread
	bundler  bundler  // of the pivots
	bundleOf []int32  // by column: its pivot's bundle plus one, or zero; empty until blocks are used
}

// reset leaves no rows and no columns.
func (m *matrix) reset() {
	m.pivots, m.rows = m.pivots[:0], m.rows[:0]
	m.store.reset()
}

// widen adds columns without pivots.
func (m *matrix) widen(width int) {
	old := len(m.pivots)
	m.pivots = grow(m.pivots, width-old)[:width]
	clear(m.pivots[old:])
}

func (m *matrix) setPivot(r row) {
	m.pivots[r.lead] = &m.store.take(1)[0]
	*m.pivots[r.lead] = r
}

func (m *matrix) noteUse(c uint32) {
	if int(c) < len(m.used) && !m.used[c].Load() {
		m.used[c].Store(true)
	}
}

// begin forgets the last reduction.
func (m *matrix) begin() {
	m.found, m.survivors, m.bundler.bundles, m.bundleOf = m.found[:0], m.survivors[:0], m.bundler.bundles[:0], m.bundleOf[:0]
	m.single.reset(len(m.pivots))
	for _, b := range m.blocks {
		b.store.reset()
	}
}

func (m *matrix) overspent() bool { return m.maxEffort > 0 && m.effort > m.maxEffort }

func (m *matrix) check() error {
	words := m.single.store.taken
	for _, b := range m.blocks {
		words += b.store.taken
	}
	if 4*words > m.maxBytes || m.overspent() {
		return ErrTooLarge
	}
	return m.ctx.Err()
}

// remainders reduces each row by the known pivots.
func (m *matrix) remainders() ([]row, error) {
	m.begin()
	m.results = append(m.results[:0], m.rows...)
	done, err := m.reduceSingly(m.rows, func(i int, r row) { m.results[i] = r })
	if err == nil && done < len(m.rows) {
		m.prepareBlocks(0)
		err = m.reduceInBlocks(m.results[done:], 0, func(int, int) {})
	}
	return m.results, err
}

// fewestInBlock is the least number of rows that is worth a block.
const fewestInBlock = 3

// reduceSingly passes the remainder of each row to put, for as long as that
// is cheaper than sweeping all columns with a block. It returns how many rows
// it has reduced.
func (m *matrix) reduceSingly(rows []row, put func(int, row)) (int, error) {
	credit := len(m.pivots) + 1000
	for i, r := range rows {
		credit += len(m.pivots)/8 + 50
		if len(rows)-i < fewestInBlock {
			credit = math.MaxInt / 2
		}
		before := credit
		r, credit = m.single.reduce(m, r, credit)
		m.effort += int64(80 + len(m.pivots)/32 + 6*len(r.cols) + before - credit)
		if credit < 0 {
			return i, nil
		}
		if err := m.check(); err != nil {
			return i, err
		}
		put(i, r)
	}
	return len(rows), nil
}

// prepareBlocks bundles the pivots from a column on, unless that is done.
func (m *matrix) prepareBlocks(start int) {
	if len(m.bundleOf) > 0 {
		return
	}
	m.bundleOf = resized(m.bundleOf, len(m.pivots))
	clear(m.bundleOf)
	m.bundlePivots(m.pivots[start:m.known])
}

// inBlocks runs a task on a block for each thread, but on no more than so
// many rows need, and returns those blocks.
func (m *matrix) inBlocks(rows int, task func(int, *block)) ([]*block, error) {
	count := min(m.threads, (rows+lanes-1)/lanes)
	for len(m.blocks) < count {
		m.blocks = append(m.blocks, &block{multiples: newMultiples()})
	}
	m.run(count, func(i int) {
		b := m.blocks[i]
		for len(b.sums)*pageSize < len(m.pivots) {
			b.sums = append(b.sums, new([pageSize]vector))
		}
		if len(b.waiting) < len(m.pivots) {
			b.waiting = make([]bool, 2*len(m.pivots))
		}
		b.work = 0
		task(i, b)
	})
	for _, b := range m.blocks[:count] {
		m.effort += int64(2*b.work + 6*len(m.pivots) + 60*len(b.live))
	}
	return m.blocks[:count], m.check()
}

// reduceInBlocks replaces rows, which are zero before column start, with
// their remainders, and reports each range that it has finished.
func (m *matrix) reduceInBlocks(rows []row, start int, finished func(from, to int)) error {
	for from := 0; from < len(rows); from += lanes * m.threads {
		wave := rows[from:min(len(rows), from+lanes*m.threads)]
		_, err := m.inBlocks(len(wave), func(i int, b *block) {
			b.load(blockOf(wave, i))
			b.sweep(m, start)
			b.remainders(blockOf(wave, i))
		})
		if err != nil {
			return err
		}
		finished(from, from+len(wave))
	}
	return nil
}

// firstColumn returns a column before which all of rows are zero.
func (m *matrix) firstColumn(rows []row) int {
	first := uint32(m.known)
	for i := range rows {
		if rows[i].lead >= uint32(m.known) {
			return 0
		}
		first = min(first, rows[i].lead)
	}
	return int(first)
}

func blockOf(rows []row, i int) []row { return rows[i*lanes : min(len(rows), (i+1)*lanes)] }
