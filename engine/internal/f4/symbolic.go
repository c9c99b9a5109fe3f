package f4

import "slices"

// builder does the symbolic preprocessing: it turns multiples of polynomials
// into the rows of the engine's matrix, and adds a reducer for each monomial
// that has one. Until number runs, columns are the numbers of monomials.
type builder struct {
	*engine
	columns  *table   // the matrix's monomials, in the order they are met
	sorted   []uint32 // the monomial of each column
	column   []uint32 // the inverse of sorted
	keys     []uint64 // for sorting
	shared   map[productKey]product
	reducers int
	entries  int
	store    arena[uint32] // holds nothing but lists of columns
}

// productKey names a monomial times the support of a family.
type productKey struct {
	shift  fingerprint
	family *family
}

// product holds the columns of such a product, as far as rows have needed them.
type product struct {
	cols   []uint32
	filled int // cols is valid from here on
}

func (b *builder) reset() {
	b.columns.reset()
	b.store.reset()
	clear(b.shared)
	b.matrix.reset()
	b.reducers, b.entries = 0, 0
}

// fromPairs builds the matrix of pairs, in which equal lcms are adjacent. Of
// the multiples that lead with one lcm, one becomes its reducer.
func (b *builder) fromPairs(pairs []pair) error {
	b.reset()
	var elements []int32
	for i, p := range slices.Backward(pairs) {
		if p.isInput() {
			b.addRow(&b.inputs[p.first])
		} else {
			elements = append(elements, p.first, p.second)
		}
		if len(elements) == 0 || i > 0 && pairs[i-1].lcm == p.lcm {
			continue
		}
		slices.Sort(elements)
		lead := b.columns.copyFrom(b.table, p.lcm)
		elements = slices.Compact(elements)
		b.addReducer(elements[0], lead)
		for _, element := range elements[1:] {
			b.matrix.rows = append(b.matrix.rows, b.multiple(&b.basis[element], lead))
		}
		elements = elements[:0]
		if err := b.check(); err != nil {
			return err
		}
	}
	return b.addReducers()
}

// fromPolynomials builds the matrix that divides polys by the basis.
func (b *builder) fromPolynomials(polys []polynomial) error {
	b.reset()
	for i := range polys {
		b.addRow(&polys[i])
	}
	return b.addReducers()
}

// bytesPerColumn covers a monomial, its reducer and its accumulators.
const bytesPerColumn = 512

// room returns how many more bytes may be used.
func (b *builder) room() int64 {
	return b.opts.MaxBytes - b.bytes() - 4*b.store.taken - bytesPerColumn*int64(b.columns.len())
}

func (b *builder) check() error {
	switch {
	case b.columns.err != nil:
		return b.columns.err
	case b.room() < 0:
		return ErrTooLarge
	}
	b.matrix.effort += int64(100 + 10*min(len(b.order.weights), 50)) // a column costs more than spend knows
	return b.spend(20)
}

// addRow adds f itself to the rows to be reduced.
func (b *builder) addRow(f *polynomial) {
	lead := none
	if f.lead != none {
		lead = b.columns.copyFrom(b.table, f.lead)
	}
	b.matrix.rows = append(b.matrix.rows, b.multiple(f, lead))
}

// multiple returns the multiple of f that leads with the given monomial of
// the matrix, or f itself if both have no lead.
func (b *builder) multiple(f *polynomial, lead uint32) row {
	var shift fingerprint
	b.scratch = b.scratch[:0]
	if lead != none {
		shift = b.columns.prints[lead].minus(b.table.prints[f.lead])
		b.scratch = appendQuotient(b.scratch, b.columns.at(lead), b.table.at(f.lead))
	}
	b.entries += len(f.tail) + 1
	b.work += len(f.tail)
	r := row{coeffs: f.coeffs, lead: lead, source: f.source}
	if f.family == nil {
		r.cols = b.store.take(len(f.tail))
		b.multiply(r.cols, f.tail, shift)
		b.confirm(r.cols, f.tail)
		return r
	}
	key, support := productKey{shift, f.family}, f.family.support
	p, ok := b.shared[key]
	if !ok {
		p = product{b.store.take(len(support)), len(support)}
		clear(p.cols[:len(support)-len(f.tail)])
	}
	start := len(support) - len(f.tail)
	if start < p.filled {
		b.multiply(p.cols[start:p.filled], support[start:], shift)
		b.shared[key] = product{p.cols, start}
	}
	r.cols, r.shared = p.cols[start:], true
	if ok && start >= p.filled {
		b.confirm(r.cols[:1], f.tail) // one product tells whether the shift is the same
	} else {
		b.confirm(r.cols, f.tail)
	}
	return r
}

// confirm checks, in an exact computation, that cols[i] is terms[i] times b.scratch.
func (b *builder) confirm(cols, terms []uint32) {
	if b.opts.Exact {
		for i, c := range cols {
			b.columns.confirm(c, b.scratch, b.table.at(terms[i]))
		}
	}
}

// multiply sets cols[i] to terms[i] times b.scratch, whose fingerprint is shift.
func (b *builder) multiply(cols, terms []uint32, shift fingerprint) {
	for i := 0; ; i++ {
		if i += b.columns.findProducts(cols[i:], terms[i:], b.table.prints, shift); i == len(cols) {
			return
		}
		cols[i] = b.columns.add(shift.plus(b.table.prints[terms[i]]), b.scratch, b.table.at(terms[i]))
	}
}

func (b *builder) addReducer(element int32, lead uint32) {
	r := b.multiple(&b.basis[element], lead)
	b.matrix.widen(b.columns.len())
	b.matrix.setPivot(r)
	b.reducers++
}

// addReducers adds the reducers and numbers the columns.
func (b *builder) addReducers() error {
	b.matrix.widen(b.columns.len())
	for m := uint32(0); int(m) < b.columns.len(); m++ {
		if err := b.check(); err != nil {
			return err
		}
		if b.matrix.pivots[m] != nil {
			continue
		}
		if element := b.leads.divisor(b.columns.at(m)); element >= 0 {
			b.addReducer(element, m)
		}
	}
	b.number()
	return b.columns.err
}

// number puts the columns with a reducer first, and each part in descending order.
func (b *builder) number() {
	m, width := &b.matrix, b.columns.len()
	m.maxBytes = b.room()
	m.known, b.sorted = b.reducers, resized(b.sorted, width)
	b.column = resized(b.column, width)
	with, without := b.sorted[:0], b.sorted[m.known:m.known]
	for id := range m.pivots {
		if m.pivots[id] != nil {
			with = append(with, uint32(id))
		} else {
			without = append(without, uint32(id))
		}
	}
	column := b.column
	b.keys = resized(b.keys, width)
	m.forEach(2, 50*width, func(i int) {
		if i == 0 {
			b.columns.sortDescending(with, b.keys[:m.known])
		} else {
			b.columns.sortDescending(without, b.keys[m.known:])
		}
	})
	for c, id := range b.sorted {
		column[id] = uint32(c)
	}
	m.forEach(len(b.store.chunks), int(b.store.taken), func(i int) { renumber(b.store.chunks[i], column) })
	clear(m.pivots)
	for _, pivots := range m.store.chunks {
		for i := range pivots {
			r := &pivots[i]
			r.lead = column[r.lead]
			m.pivots[r.lead] = r
		}
	}
	for i := range m.rows {
		if r := &m.rows[i]; r.lead != none {
			r.lead = column[r.lead]
		}
	}
}

func renumber(cols, column []uint32) {
	for i, c := range cols {
		cols[i] = column[c]
	}
}

// polynomials turns reduced rows, which it takes over, into polynomials. Shared
// rows end in support, and become a family.
func (b *builder) polynomials(rows []row, support []uint32) []polynomial {
	ids := slices.Repeat([]uint32{none}, len(b.sorted)-b.matrix.known)
	monomial := func(column uint32) uint32 {
		id := &ids[int(column)-b.matrix.known]
		if *id == none {
			*id = b.table.copyFrom(b.columns, b.sorted[column])
		}
		return *id
	}
	for k, c := range support {
		support[k] = monomial(c)
	}
	polys, padded := make([]polynomial, len(rows)), &family{support}
	for i, r := range rows {
		if r.lead != none {
			r.lead = monomial(r.lead)
		}
		polys[i] = polynomial{lead: r.lead, tail: r.cols, coeffs: r.coeffs, source: r.source}
		if r.shared {
			polys[i].family = padded
			continue
		}
		for k, c := range r.cols {
			r.cols[k] = monomial(c)
		}
	}
	return polys
}
