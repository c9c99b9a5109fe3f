package f4

import "slices"

// builder does the symbolic preprocessing: it turns multiples of polynomials
// into the rows of the engine's matrix, and adds a reducer for each monomial
// that has one.
type builder struct {
	*engine
	columns  *table // the matrix's monomials, in the order they are met
	reducers []row
	covered  []bool   // by monomial: it has a reducer
	sorted   []uint32 // the monomial of each column
	entries  int
	store    arena
}

func (b *builder) reset() {
	b.columns.reset()
	b.store.reset()
	b.reducers, b.covered, b.matrix.rows, b.entries = b.reducers[:0], b.covered[:0], b.matrix.rows[:0], 0
}

// fromPairs builds the matrix of pairs, in which equal lcms are adjacent. Of
// the multiples that lead with one lcm, one becomes its reducer.
func (b *builder) fromPairs(pairs []pair) error {
	b.reset()
	var elements []int32
	for i, p := range slices.Backward(pairs) {
		if p.isInput() {
			b.matrix.rows = append(b.matrix.rows, b.unmultiplied(&b.inputs[p.first]))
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
		b.matrix.rows = append(b.matrix.rows, b.unmultiplied(&polys[i]))
	}
	return b.addReducers()
}

func (b *builder) check() error {
	switch {
	case b.columns.overflow:
		return ErrOverflow
	case b.held+b.table.bytes()+4*int64(b.entries)+bytesPerColumn*int64(b.columns.len()) > b.opts.MaxBytes:
		return ErrTooLarge
	}
	return b.spend(20)
}

// bytesPerColumn covers a monomial, its reducer and its accumulators.
const bytesPerColumn = 512

// multiple returns the multiple of f that leads with the given monomial of
// the matrix, or f itself if both have no lead.
func (b *builder) multiple(f *polynomial, lead uint32) row {
	var shift fingerprint
	b.scratch = b.scratch[:0]
	if lead != none {
		shift = b.columns.prints[lead].minus(b.table.prints[f.lead])
		b.scratch = appendQuotient(b.scratch, b.columns.at(lead), b.table.at(f.lead))
	}
	cols := b.store.take(len(f.tail))
	for i, m := range f.tail {
		product := shift.plus(b.table.prints[m])
		if cols[i] = b.columns.find(product); cols[i] == none {
			cols[i] = b.columns.internProduct(product, b.scratch, b.table.at(m))
		}
	}
	b.entries += len(cols) + 1
	b.work += len(cols)
	return row{cols: cols, coeffs: f.coeffs, lead: lead, source: f.source}
}

func (b *builder) unmultiplied(f *polynomial) row {
	if f.lead == none {
		return b.multiple(f, none)
	}
	return b.multiple(f, b.columns.copyFrom(b.table, f.lead))
}

func (b *builder) addReducer(element int32, lead uint32) {
	b.reducers = append(b.reducers, b.multiple(&b.basis[element], lead))
	b.covered = append(b.covered, make([]bool, b.columns.len()-len(b.covered))...)
	b.covered[lead] = true
}

// addReducers adds the reducers and numbers the columns.
func (b *builder) addReducers() error {
	for m := uint32(0); int(m) < b.columns.len(); m++ {
		if err := b.check(); err != nil {
			return err
		}
		if int(m) < len(b.covered) && b.covered[m] {
			continue
		}
		if element := b.leads.divisor(b.columns.at(m), b.columns.entries[m].mask); element >= 0 {
			b.addReducer(element, m)
		}
	}
	b.number()
	return nil
}

// number puts the columns with a reducer first, and each part in descending order.
func (b *builder) number() {
	m, width := &b.matrix, b.columns.len()
	b.sorted = b.sorted[:0]
	for _, r := range b.reducers {
		b.sorted = append(b.sorted, r.lead)
	}
	for id := range width {
		if id >= len(b.covered) || !b.covered[id] {
			b.sorted = append(b.sorted, uint32(id))
		}
	}
	m.resize(len(b.reducers), width)
	b.columns.sortDescending(b.sorted[:m.known])
	b.columns.sortDescending(b.sorted[m.known:])
	column := b.store.take(width)
	for c, id := range b.sorted {
		column[id] = uint32(c)
	}
	for _, rows := range [][]row{b.reducers, m.rows} {
		for i := range rows {
			rows[i].renumber(column)
		}
	}
	for _, r := range b.reducers {
		m.pivots[r.lead] = r
	}
}

// polynomials turns reduced rows, which it takes over, into polynomials.
func (b *builder) polynomials(rows []row) []polynomial {
	ids := slices.Repeat([]uint32{none}, len(b.sorted)-b.matrix.known)
	monomial := func(column uint32) uint32 {
		id := &ids[int(column)-b.matrix.known]
		if *id == none {
			*id = b.table.copyFrom(b.columns, b.sorted[column])
		}
		return *id
	}
	polys := make([]polynomial, len(rows))
	for i, r := range rows {
		if r.lead != none {
			r.lead = monomial(r.lead)
		}
		for k, c := range r.cols {
			r.cols[k] = monomial(c)
		}
		polys[i] = polynomial{lead: r.lead, tail: r.cols, coeffs: r.coeffs, source: r.source}
	}
	return polys
}
