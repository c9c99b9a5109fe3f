package f4

import "slices"

const (
	// A bundle takes any fewInBundle rows, and up to mostInBundle of nearly one length.
	fewInBundle  = 4
	mostInBundle = 32
)

// bundle is a set of rows whose columns are suffixes of one list. Subtracting
// them together loads and stores each accumulator once.
type bundle struct {
	rows   []*row
	common []uint32 // the columns of the shortest row
	last   uint32   // the lead of the last row
}

// takes reports whether there is room for r. A bundle grows large only if its
// rows leave little outside their common part.
func (b *bundle) takes(r *row) bool {
	if len(b.rows) < fewInBundle {
		return true
	}
	common := min(len(b.common), len(r.cols))
	return len(b.rows) < mostInBundle && 16*(len(b.rows[0].cols)-common) < common
}

func (b *bundle) add(r *row) {
	if len(b.rows) == 0 || len(r.cols) < len(b.common) {
		b.common = r.cols
	}
	b.rows, b.last = append(b.rows, r), r.lead
}

// multiples are some rows of a bundle, as far as they are common, each with a multiplier for every lane.
type multiples struct {
	x      *[mostInBundle]vector // apart, since only memory without pointers starts on a cache line
	coeffs [mostInBundle][]uint32
	count  int
}

func newMultiples() multiples { return multiples{x: new([mostInBundle]vector)} }

// add takes in a row of b, and returns the place for its multipliers.
func (s *multiples) add(b *bundle, r *row) *vector {
	s.coeffs[s.count] = r.coeffs[len(r.cols)-len(b.common) : len(r.cols)]
	s.count++
	return &s.x[s.count-1]
}

// subtract takes the multiples from sums and forgets them. It returns the work, in entries of single rows.
func (s *multiples) subtract(sums columns, b *bundle, f *field) int {
	work := len(b.common) * (s.count + min(s.count, 1)) / 2
	if s.count == 1 {
		subtractRow(sums, &s.x[0], b.common, s.coeffs[0], f)
	} else if s.count > 1 {
		subtractMultiples(sums, s, b.common, f)
	}
	s.count = 0
	return work
}

// end identifies the list of which r's columns are a suffix.
func (r *row) end() *uint32 { return &r.cols[len(r.cols)-1] }

// A bundler forms bundles, and keeps their memory for the next.
type bundler struct {
	bundles []bundle
	open    map[*uint32]int // by the end of their columns: positions in bundles, plus one
}

// close lets no further row join the bundles so far.
func (s *bundler) close() { clear(s.open) }

// add puts a shared row at the end of a bundle, which may be a new one.
func (s *bundler) add(r *row) {
	i := s.open[r.end()]
	if i == 0 || !s.bundles[i-1].takes(r) {
		if s.open == nil {
			s.open = map[*uint32]int{}
		}
		i = len(s.bundles) + 1
		s.bundles, s.open[r.end()] = grow(s.bundles, 1)[:i], i
		s.bundles[i-1].rows = slices.Grow(s.bundles[i-1].rows[:0], fewInBundle)
	}
	s.bundles[i-1].add(r)
}

// bundlePivots forms bundles among pivots, given in order of leading column.
func (m *matrix) bundlePivots(pivots []*row) {
	kept := len(m.bundler.bundles)
	for _, r := range pivots {
		if r.shared {
			m.bundler.add(r)
		}
	}
	m.bundler.close()
	bundles := m.bundler.bundles
	for i := kept; i < len(bundles); i++ {
		if len(bundles[i].rows) == 1 {
			continue
		}
		bundles[kept], bundles[i] = bundles[i], bundles[kept]
		for _, r := range bundles[kept].rows {
			m.bundleOf[r.lead] = int32(kept + 1)
		}
		kept++
	}
	m.bundler.bundles = bundles[:kept]
}

// unbundle dissolves the bundle of a pivot, if it has one.
func (m *matrix) unbundle(lead uint32) {
	if i := m.bundleOf[lead]; i != 0 {
		b := &m.bundler.bundles[i-1]
		for _, r := range b.rows {
			m.bundleOf[r.lead] = 0
		}
	}
}

// subtractOwn takes from sums x times the part of r that is not common to b.
func (b *bundle) subtractOwn(sums columns, x *vector, r *row, f *field) {
	if own := len(r.cols) - len(b.common); own > 0 {
		subtractRow(sums, x, r.cols[:own], r.coeffs, f)
	}
}
