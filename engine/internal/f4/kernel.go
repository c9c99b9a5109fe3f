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

// subtractInFours is subtractMultiples by way of subtractFour. All rows pass over a
// stretch of columns that fits the second cache before the next is loaded.
func subtractInFours(sums columns, s *multiples, cols []uint32, f *field) {
	const stretch = 1024
	clear(s.x[s.count : (s.count+3)/4*4])
	for from := 0; from < len(cols); from += stretch {
		to := min(from+stretch, len(cols))
		for first := 0; first < s.count; first += 4 {
			var coeffs [4][]uint32
			for i := range coeffs {
				coeffs[i] = s.coeffs[min(first+i, s.count-1)][from:to]
			}
			subtractFour(sums, (*[4]vector)(s.x[first:]), cols[from:to], &coeffs, f)
		}
	}
}

// subtractFourPlain subtracts Σ coeffs[k][i]·x[k] from sums[cols[i]].
func subtractFourPlain(sums columns, x *[4]vector, cols []uint32, coeffs *[4][]uint32, f *field) {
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

// settlePlain clears sum, sets x to the residues that it had, and reports whether
// any is nonzero. The two may be one vector.
func settlePlain(x, sum *vector, f *field) bool {
	var union uint64
	for lane := range sum {
		sum[lane], x[lane] = 0, uint64(f.reduce(sum[lane]))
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
