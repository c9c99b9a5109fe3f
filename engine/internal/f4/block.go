package f4

import (
	"math/bits"
	"math/rand/v2"
)

// block reduces several rows at once. They are dense and interleaved, so each
// entry of a pivot row costs one broadcast and a few vector operations.
// It is all zero when not in use.
type block struct {
	sums    columns  // by column
	live    []uint32 // after a sweep, the columns that are not zero
	scratch []uint32
	factors multipliers
	work    int           // entries used since the block was filled
	store   arena[uint32] // holds the rows taken from it
}

// load puts a row in each of the first lanes.
func (b *block) load(rows []row) {
	for lane, r := range rows {
		if r.lead != none {
			b.sums.at(r.lead)[lane] = 1
		}
		for i, c := range r.cols {
			b.sums.at(c)[lane] += uint64(r.coeffs[i])
		}
	}
}

// combine puts a random combination of rows in each lane.
func (b *block) combine(m *matrix, bundles []bundle, rest []*row, random *rand.PCG) {
	draw := func(x *vector, r *row) {
		for lane := range x {
			x[lane], _ = bits.Mul64(random.Uint64(), m.field.p)
		}
		if r.lead != none {
			subtractRow(b.sums, x, []uint32{r.lead}, []uint32{1}, &m.field)
		}
	}
	for i := 0; i < len(bundles) && m.ctx.Err() == nil; i++ {
		x, rows := &b.factors, &bundles[i]
		for k, r := range rows.rows {
			draw(&x[k], r)
			rows.subtractOwn(b.sums, &x[k], r, &m.field)
		}
		rows.subtractCommon(b.sums, x, &m.field)
	}
	var x vector
	for i := 0; i < len(rest) && m.ctx.Err() == nil; i++ {
		draw(&x, rest[i])
		subtractRow(b.sums, &x, rest[i].cols, rest[i].coeffs, &m.field)
	}
}

// sweep reduces all lanes by the pivots, given that they are zero before
// column start. If the context ends, the block is left unusable.
func (b *block) sweep(m *matrix, start int) {
	b.live = b.live[:0]
	var x vector
	for c := uint32(start); int(c) < len(m.pivots); c++ {
		if c%256 == 0 && m.ctx.Err() != nil {
			b.live = b.live[:0]
			return
		}
		if i := m.bundleOf[c]; i != 0 {
			b.subtractMember(&m.bundles[i-1], m.pivots[c], &m.field)
			continue
		}
		if !settle(&x, b.sums.at(c), &m.field) {
			continue
		}
		if pivot := m.pivots[c]; pivot != nil {
			subtractRow(b.sums, &x, pivot.cols, pivot.coeffs, &m.field)
			b.work += len(pivot.cols)
		} else {
			*b.sums.at(c), b.live = x, append(b.live, c)
		}
	}
}

// subtractMember uses a pivot that belongs to a bundle. The common columns
// lie beyond the last member's lead, so they can wait for that member; until
// then each multiplier stays in its pivot's column.
func (b *block) subtractMember(pivots *bundle, pivot *row, f *field) {
	x := &b.factors
	if settle(&x[0], b.sums.at(pivot.lead), f) {
		*b.sums.at(pivot.lead) = x[0]
		pivots.subtractOwn(b.sums, &x[0], pivot, f)
	}
	if pivot != pivots.rows[len(pivots.rows)-1] {
		return
	}
	needed := false
	for i, r := range pivots.rows {
		x[i], *b.sums.at(r.lead) = *b.sums.at(r.lead), vector{}
		needed = needed || x[i] != vector{}
	}
	if needed {
		pivots.subtractCommon(b.sums, x, f)
		b.work += pivots.work()
	}
}

// remainders empties a swept block into a row for each of the first lanes.
func (b *block) remainders(rows []row) {
	cols, n := b.store.copy(b.live), len(b.live)
	b.scratch = resized(b.scratch, n*len(rows))
	for i, c := range cols {
		for lane, x := range b.sums.at(c)[:len(rows)] {
			b.scratch[lane*n+i] = uint32(x)
		}
		*b.sums.at(c) = vector{}
	}
	for lane := range rows {
		rows[lane] = b.save(row{cols: cols, coeffs: b.scratch[lane*n:][:n], lead: none})
	}
}

// eliminate empties a swept block into new pivots. It reports each with its
// lane; the other lanes depend on the pivots and on the lanes before them.
func (b *block) eliminate(m *matrix, found func(lane int, pivot row)) {
	cols, f := b.store.copy(b.live), &m.field
	b.scratch = resized(b.scratch, len(cols))
	var x vector
	for k, lead := range cols {
		if !settle(&x, b.sums.at(lead), f) {
			continue
		}
		lane := 0
		for x[lane] == 0 {
			lane++
		}
		pivot := row{cols: cols[k+1:], coeffs: b.scratch[k+1:], lead: lead}
		for i, c := range pivot.cols {
			pivot.coeffs[i] = f.reduce(b.sums.at(c)[lane])
		}
		pivot = b.save(pivot)
		f.divide(pivot.coeffs, uint32(x[lane]))
		subtractRow(b.sums, &x, pivot.cols, pivot.coeffs, f)
		found(lane, pivot)
	}
}

// save copies r's coefficients to the store, without the zeros at the start,
// and without any if r is sparse.
func (b *block) save(r row) row {
	for len(r.cols) > 0 && r.coeffs[0] == 0 {
		r.cols, r.coeffs = r.cols[1:], r.coeffs[1:]
	}
	if count := r.nonzeros(); !dense(count, len(r.cols)) {
		return r.withoutZeros(b.store.take(count), b.store.take(count))
	}
	r.coeffs, r.shared = b.store.copy(r.coeffs), true
	return r
}
