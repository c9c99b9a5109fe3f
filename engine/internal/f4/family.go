package f4

import "slices"

// family is a set of basis elements whose tails are suffixes of one support.
// Their multiples by one monomial share a list of columns, which is computed
// and stored once, and lets a block subtract them in bundles.
type family struct{ support []uint32 }

// shortestShared is the length below which a tail is not worth sharing.
const shortestShared = 24

// pad fills the dense rows of an echelon form with zeros, until their columns
// are suffixes of one list, which it returns.
func pad(rows []row, width int) []uint32 {
	var members []*row
	for i := range rows {
		if len(rows[i].cols) >= shortestShared {
			members = append(members, &rows[i])
		}
	}
	if len(members) < 2 {
		return nil
	}
	support := union(members, width)
	members = slices.DeleteFunc(members, func(r *row) bool { return 5*len(r.cols) < 2*len(suffix(support, r)) })
	if len(members) < 2 {
		return nil
	}
	support = union(members, width)
	for _, r := range members {
		cols := suffix(support, r)
		if len(cols) > len(r.cols) {
			coeffs := make([]uint32, len(cols))
			spread(coeffs, cols, *r)
			r.coeffs = coeffs
		}
		r.cols = cols
	}
	return support
}

func union(rows []*row, width int) []uint32 {
	used := make([]bool, width)
	for _, r := range rows {
		for _, c := range r.cols {
			used[c] = true
		}
	}
	var cols []uint32
	for c, isUsed := range used {
		if isUsed {
			cols = append(cols, uint32(c))
		}
	}
	return cols
}

// suffix returns support from r's first column on.
func suffix(support []uint32, r *row) []uint32 {
	start, _ := slices.BinarySearch(support, r.cols[0])
	return support[start:]
}

// spread sets coeffs[i] to the entry of r in column cols[i], and reports
// whether r has no others.
func spread(coeffs, cols []uint32, r row) bool {
	next := 0
	for i, c := range cols {
		coeffs[i] = 0
		if next < len(r.cols) && r.cols[next] == c {
			coeffs[i] = r.coeffs[next]
			next++
		}
	}
	return next == len(r.cols)
}
