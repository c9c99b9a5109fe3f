package f4

import "slices"

// bundleSize is the number of rows that subtractBundle takes.
const bundleSize = 4

// bundle is a set of rows whose columns are suffixes of one list. Subtracting
// them together loads and stores each accumulator once.
type bundle [bundleSize]*row

// bundler groups rows by the list of columns that they share.
type bundler map[*uint32]openBundle

type openBundle struct {
	rows     bundle
	size     int
	deadline uint32 // the first column with a known pivot that the rows touch
}

// end identifies the list of which r's columns are a suffix.
func (r *row) end() *uint32 { return &r.cols[len(r.cols)-1] }

// bundlePivots finds known pivots whose subtraction can wait for the last of
// their bundle, since none touches a column up to that one's lead.
func (m *matrix) bundlePivots() {
	m.bundles, m.bundleOf = m.bundles[:0], grow(m.bundleOf[:0], m.known)[:m.known]
	clear(m.bundleOf)
	open := bundler{}
	for c := range m.known {
		r := &m.pivots[c]
		if len(r.cols) < shortestShared {
			continue
		}
		b := open[r.end()]
		if b.size == 0 || b.deadline <= r.lead {
			b = openBundle{deadline: none}
		}
		// Such columns ascend within a row, as both parts of a matrix are sorted.
		if i := slices.IndexFunc(r.cols, func(c uint32) bool { return int(c) < m.known }); i >= 0 {
			b.deadline = min(b.deadline, r.cols[i])
		}
		b.rows[b.size] = r
		if b.size++; b.size == bundleSize {
			m.bundles, b.size = append(m.bundles, b.rows), 0
			for _, member := range b.rows {
				m.bundleOf[member.lead] = int32(len(m.bundles))
			}
		}
		open[r.end()] = b
	}
}

// bundleRows splits rows into bundles and the rest.
func bundleRows(rows []row) (bundles []bundle, rest []*row) {
	open, bundled := bundler{}, map[*row]bool{}
	for i := range rows {
		r := &rows[i]
		if len(r.cols) < shortestShared {
			continue
		}
		b := open[r.end()]
		b.rows[b.size] = r
		if b.size++; b.size == bundleSize {
			bundles, b.size = append(bundles, b.rows), 0
			for _, member := range b.rows {
				bundled[member] = true
			}
		}
		open[r.end()] = b
	}
	for i := range rows {
		if !bundled[&rows[i]] {
			rest = append(rest, &rows[i])
		}
	}
	return bundles, rest
}

// subtract takes x[i] times row i, apart from its lead, from sums.
func (b *bundle) subtract(sums []vector, x *[bundleSize]vector, f *field) {
	common := b[0].cols
	for _, r := range b {
		if len(r.cols) < len(common) {
			common = r.cols
		}
	}
	var coeffs [bundleSize][]uint32
	for i, r := range b {
		own := len(r.cols) - len(common)
		if coeffs[i] = r.coeffs[own:len(r.cols)]; own > 0 {
			subtractRow(sums, &x[i], r.cols[:own], r.coeffs, f)
		}
	}
	subtractBundle(sums, x, common, &coeffs, f)
}
