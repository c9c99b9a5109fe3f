package f4

const (
	// bundleSize is the number of rows that subtractBundle takes.
	bundleSize = 4
	// mostInBundle rows pass over tileWidth columns before the next are loaded. Those
	// stay in the second cache, which whole rows of 4,000 outgrow: see BenchmarkBundle.
	mostInBundle = 32
	tileWidth    = 1024
	// fewestToTile is the length of rows from which a bundle has more than bundleSize.
	fewestToTile = 1024
)

// bundle is a set of rows whose columns are suffixes of one list. Subtracting
// them together loads and stores each accumulator once.
type bundle struct {
	rows   []*row
	common int // the length of the shortest row
}

// takes reports whether there is room for r. A bundle grows large only if its
// rows are long, and leave little outside their common part.
func (b *bundle) takes(r *row) bool {
	if len(b.rows) < bundleSize {
		return true
	}
	common := min(b.common, len(r.cols))
	return len(b.rows) < mostInBundle && common >= fewestToTile && 32*(len(b.rows[0].cols)-common) < common
}

// work is that of subtractCommon, in entries of single rows.
func (b *bundle) work() int { return 2 * b.common * ((len(b.rows) + bundleSize - 1) / bundleSize) }

// multipliers has a vector for each row of a bundle.
type multipliers [mostInBundle]vector

// end identifies the list of which r's columns are a suffix.
func (r *row) end() *uint32 { return &r.cols[len(r.cols)-1] }

// appendBundles puts the shared rows in bundles, keeping their order within
// each. A bundle may be left with one row.
func appendBundles(bundles []bundle, rows []*row) []bundle {
	open := map[*uint32]int{} // positions in bundles, plus one
	for _, r := range rows {
		if !r.shared {
			continue
		}
		i := open[r.end()]
		if i == 0 || !bundles[i-1].takes(r) {
			bundles = append(grow(bundles, 1), bundle{rows: make([]*row, 0, bundleSize), common: len(r.cols)})
			i = len(bundles)
			open[r.end()] = i
		}
		b := &bundles[i-1]
		b.rows, b.common = append(b.rows, r), min(b.common, len(r.cols))
	}
	return bundles
}

// bundlePivots forms bundles among pivots, given in order of leading column.
func (m *matrix) bundlePivots(pivots []*row) {
	kept := len(m.bundles)
	m.bundles = appendBundles(m.bundles, pivots)
	for _, b := range m.bundles[kept:] {
		if len(b.rows) == 1 {
			continue
		}
		m.bundles[kept] = b
		kept++
		for _, r := range b.rows {
			m.bundleOf[r.lead] = int32(kept)
		}
	}
	m.bundles = m.bundles[:kept]
}

// unbundle dissolves the bundle of a pivot, if it has one.
func (m *matrix) unbundle(lead uint32) {
	if i := m.bundleOf[lead]; i != 0 {
		b := &m.bundles[i-1]
		for _, r := range b.rows {
			m.bundleOf[r.lead] = 0
		}
	}
}

// subtractOwn takes from sums x times the part of r that is not common to b.
func (b *bundle) subtractOwn(sums columns, x *vector, r *row, f *field) {
	if own := len(r.cols) - b.common; own > 0 {
		subtractRow(sums, x, r.cols[:own], r.coeffs, f)
	}
}

// subtractCommon takes from sums x[i] times the common part of row i. It may change the rest of x.
func (b *bundle) subtractCommon(sums columns, x *multipliers, f *field) {
	cols := b.rows[0].cols
	if len(b.rows) == 1 {
		subtractRow(sums, &x[0], cols, b.rows[0].coeffs, f)
		return
	}
	clear(x[len(b.rows) : (len(b.rows)+bundleSize-1)/bundleSize*bundleSize])
	width := b.common
	if len(b.rows) > bundleSize {
		width = tileWidth
	}
	for left := b.common; left > 0; left -= width {
		width = min(width, left)
		for first := 0; first < len(b.rows); first += bundleSize {
			var coeffs [bundleSize][]uint32
			for i := range coeffs {
				r := b.rows[min(first+i, len(b.rows)-1)]
				coeffs[i] = r.coeffs[len(r.cols)-left:][:width]
			}
			subtractBundle(sums, (*[bundleSize]vector)(x[first:]), cols[len(cols)-left:][:width], &coeffs, f)
		}
	}
}
