package f4

// lanes is the number of rows in a block.
const lanes = 16

// vector is one column of a block: an accumulator or residue for each row.
type vector [lanes]uint64

const (
	pageBits = 8
	pageSize = 1 << pageBits
)

// columns is a list of vectors. It is kept in pages, so that it can grow to
// the width of the next matrix without leaving garbage.
type columns []*[pageSize]vector

func (s columns) at(c uint32) *vector { return &s[c>>pageBits][c%pageSize] }

// subtractRowPlain subtracts coeffs[i]·x from sums[cols[i]].
func subtractRowPlain(sums columns, x *vector, cols, coeffs []uint32, f *field) {
	for i, c := range cols {
		sum, coeff := sums.at(c), uint64(coeffs[i])
		for lane := range sum {
			sum[lane] = subtract(sum[lane], coeff*x[lane], f.wrap)
		}
	}
}

// subtractBundlePlain subtracts Σ coeffs[k][i]·x[k] from sums[cols[i]].
func subtractBundlePlain(sums columns, x *[bundleSize]vector, cols []uint32, coeffs *[bundleSize][]uint32, f *field) {
	wrap := f.wrap
	for i, c := range cols {
		sum := sums.at(c)
		c0, c1, c2, c3 := uint64(coeffs[0][i]), uint64(coeffs[1][i]), uint64(coeffs[2][i]), uint64(coeffs[3][i])
		for lane := range sum {
			// Two products are together below p·2^32.
			half := subtract(sum[lane], c0*x[0][lane]+c1*x[1][lane], wrap)
			sum[lane] = subtract(half, c2*x[2][lane]+c3*x[3][lane], wrap)
		}
	}
}

// settlePlain sets x to the residues of sum, clears sum, and reports whether any is nonzero.
func settlePlain(x, sum *vector, f *field) bool {
	var union uint64
	for lane := range sum {
		x[lane], sum[lane] = uint64(f.reduce(sum[lane])), 0
		union |= x[lane]
	}
	return union != 0
}

// firstMatchPlain returns the first i with masks[i]&care == want, or len(masks).
func firstMatchPlain(masks []uint64, care, want uint64) int {
	for i, mask := range masks {
		if mask&care == want {
			return i
		}
	}
	return len(masks)
}
