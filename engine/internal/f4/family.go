package f4

import "slices"

// family is a set of basis elements whose tails are suffixes of one support.
// Their multiples by one monomial share a list of columns, which is computed
// and stored once, and lets a block subtract them in bundles.
type family struct{ support []uint32 }

// shortestShared is the length below which a tail is not worth sharing.
const shortestShared = 24

// dense reports whether so many entries are worth padding to a length.
func dense(entries, length int) bool {
	return entries >= shortestShared && 5*entries >= 2*length
}

// keep gives reduced rows memory of their own. It pads the dense ones with
// zeros until their columns are suffixes of one list, which it returns, and
// removes the zeros from the others.
func (m *matrix) keep(rows []row) []uint32 {
	entries := 0
	for i := range rows {
		entries += len(rows[i].cols)
	}
	counts := make([]int, len(rows))
	m.forEach(len(rows), entries, func(i int) { counts[i] = rows[i].nonzeros() })
	var members []int
	for i, count := range counts {
		if count >= shortestShared {
			members = append(members, i)
		}
	}
	support, candidates := m.union(rows, members), len(members)
	members = slices.DeleteFunc(members, func(i int) bool { return !dense(counts[i], len(suffix(support, rows[i]))) })
	if len(members) == 1 {
		members = nil
	}
	if len(members) < candidates {
		support = m.union(rows, members)
	}
	m.forEach(len(rows), entries, func(i int) {
		r := rows[i]
		if _, member := slices.BinarySearch(members, i); !member {
			rows[i] = r.withoutZeros(make([]uint32, counts[i]), withRoomForLead(counts[i]))
			return
		}
		rows[i].cols, rows[i].shared = suffix(support, r), true
		rows[i].coeffs = withRoomForLead(len(rows[i].cols))
		spread(rows[i].coeffs, rows[i].cols, r)
	})
	return support
}

// withRoomForLead returns coefficients that export can reuse.
func withRoomForLead(n int) []uint32 { return make([]uint32, n, n+1) }

// union returns the columns in which some of the members is not zero.
func (m *matrix) union(rows []row, members []int) []uint32 {
	if len(members) == 0 {
		return nil
	}
	used := make([]uint32, len(m.pivots)-m.known)
	for _, i := range members {
		for k, c := range rows[i].cols {
			used[int(c)-m.known] |= rows[i].coeffs[k]
		}
	}
	var cols []uint32
	for c, bits := range used {
		if bits != 0 {
			cols = append(cols, uint32(m.known+c))
		}
	}
	return cols
}

// suffix returns support from r's first column on.
func suffix(support []uint32, r row) []uint32 {
	start, _ := slices.BinarySearch(support, r.cols[0])
	return support[start:]
}

// spread sets coeffs[i] to the entry of r in column cols[i], and reports
// whether r is zero elsewhere.
func spread(coeffs, cols []uint32, r row) bool {
	if slices.Equal(cols, r.cols) {
		copy(coeffs, r.coeffs)
		return true
	}
	clear(coeffs)
	next := 0
	for i, c := range r.cols {
		for next < len(cols) && cols[next] < c {
			next++
		}
		if next < len(cols) && cols[next] == c {
			coeffs[next] = r.coeffs[i]
			next++
		} else if r.coeffs[i] != 0 {
			return false
		}
	}
	return true
}
