package f4

// bundleSize is the number of rows that subtractBundle takes.
const bundleSize = 4

// bundle is a set of rows whose columns are suffixes of one list. Subtracting
// them together loads and stores each accumulator once.
type bundle struct {
	rows   [bundleSize]*row
	size   int
	common int // the length of the shortest row
}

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
		if i == 0 || bundles[i-1].size == bundleSize {
			bundles = append(grow(bundles, 1), bundle{common: len(r.cols)})
			i = len(bundles)
			open[r.end()] = i
		}
		b := &bundles[i-1]
		b.rows[b.size], b.size, b.common = r, b.size+1, min(b.common, len(r.cols))
	}
	return bundles
}

// bundlePivots forms bundles among pivots, given in order of leading column.
func (m *matrix) bundlePivots(pivots []*row) {
	kept := len(m.bundles)
	m.bundles = appendBundles(m.bundles, pivots)
	for _, b := range m.bundles[kept:] {
		if b.size == 1 {
			continue
		}
		m.bundles[kept] = b
		kept++
		for _, r := range b.rows[:b.size] {
			m.bundleOf[r.lead] = int32(kept)
		}
	}
	m.bundles = m.bundles[:kept]
}

// unbundle dissolves the bundle of a pivot, if it has one.
func (m *matrix) unbundle(lead uint32) {
	if i := m.bundleOf[lead]; i != 0 {
		b := &m.bundles[i-1]
		for _, r := range b.rows[:b.size] {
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

// subtractCommon takes from sums x[i] times the common part of row i. Beyond
// b.size, x must be zero.
func (b *bundle) subtractCommon(sums columns, x *[bundleSize]vector, f *field) {
	if b.size == 1 {
		subtractRow(sums, &x[0], b.rows[0].cols, b.rows[0].coeffs, f)
		return
	}
	var coeffs [bundleSize][]uint32
	for i := range coeffs {
		r := b.rows[min(i, b.size-1)]
		coeffs[i] = r.coeffs[len(r.cols)-b.common : len(r.cols)]
	}
	cols := b.rows[0].cols
	subtractBundle(sums, x, cols[len(cols)-b.common:], &coeffs, f)
}
