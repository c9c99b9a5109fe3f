package f4

// block reduces several rows at once. They are dense and interleaved, so each
// entry of a pivot row costs one broadcast and a few vector operations.
// It is all zero when not in use.
type block struct {
	multiples multiples
	sums      columns  // by column
	waiting   []bool   // by column: whether it holds the multipliers of a pivot in a bundle
	live      []uint32 // after a sweep, the columns that are not zero
	scratch   []uint32
	bundler   bundler       // for the rows to combine
	work      int           // entries used since the block was filled
	store     arena[uint32] // holds the rows taken from it
}

// load puts a row in each of the first lanes.
func (b *block) load(rows []row) {
	sums := b.sums
	for lane, r := range rows {
		if r.lead != none {
			sums.at(r.lead)[lane] = 1
		}
		coeffs := r.coeffs[:len(r.cols)]
		for i, c := range r.cols {
			sums.at(c)[lane%lanes] += uint64(coeffs[i])
		}
	}
}

// combine adds up multiples of rows. Each lane has its own multipliers, which draw sets.
func (b *block) combine(m *matrix, rows []row, draw func(x *vector)) {
	var x vector
	b.bundler.bundles = b.bundler.bundles[:0]
	for i := 0; i < len(rows) && m.ctx.Err() == nil; i++ {
		r := &rows[i]
		if r.shared {
			b.bundler.add(r)
			continue
		}
		draw(&x)
		b.subtractLead(&x, r, &m.field)
		subtractRow(b.sums, &x, r.cols, r.coeffs, &m.field)
	}
	b.bundler.close()
	bundles := b.bundler.bundles
	for i := 0; i < len(bundles) && m.ctx.Err() == nil; i++ {
		members := &bundles[i]
		for _, r := range members.rows {
			x := b.multiples.add(members, r)
			draw(x)
			b.subtractLead(x, r, &m.field)
			members.subtractOwn(b.sums, x, r, &m.field)
		}
		b.work += b.multiples.subtract(b.sums, members, &m.field)
	}
}

func (b *block) subtractLead(x *vector, r *row, f *field) {
	if r.lead != none {
		subtractRow(b.sums, x, []uint32{r.lead}, []uint32{1}, f)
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
		sum, pivot := b.sums.at(c), m.pivots[c]
		switch {
		case m.bundleOf[c] != 0:
			b.subtractMember(m, c)
		case pivot == nil:
			if settle(sum, sum, &m.field) {
				b.live = append(b.live, c)
			}
		case settle(&x, sum, &m.field):
			m.noteUse(c)
			subtractRow(b.sums, &x, pivot.cols, pivot.coeffs, &m.field)
			b.work += len(pivot.cols)
		}
	}
}

// subtractMember uses the pivot of a column, which belongs to a bundle. The common
// columns lie beyond the last member's lead, so they can wait for that member;
// until then each multiplier stays in its pivot's column.
func (b *block) subtractMember(m *matrix, c uint32) {
	members, x := &m.bundler.bundles[m.bundleOf[c]-1], b.sums.at(c)
	if settle(x, x, &m.field) {
		m.noteUse(c)
		b.waiting[c] = true
		members.subtractOwn(b.sums, x, m.pivots[c], &m.field)
	}
	if c != members.last {
		return
	}
	for _, r := range members.rows {
		if b.waiting[r.lead] {
			x := b.sums.at(r.lead)
			*b.multiples.add(members, r) = *x
			*x, b.waiting[r.lead] = vector{}, false
		}
	}
	b.work += b.multiples.subtract(b.sums, members, &m.field)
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

// discard empties a swept block. It returns the first lane that was not zero, or lanes.
func (b *block) discard() int {
	first := lanes
	for _, c := range b.live {
		sum := b.sums.at(c)
		for lane := 0; lane < first; lane++ {
			if sum[lane] != 0 {
				first = lane
			}
		}
		*sum = vector{}
	}
	return first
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
