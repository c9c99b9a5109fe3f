package f4

// lanes is the number of rows in a block.
const lanes = 16

// vector is one column of a block: an accumulator or residue for each row.
type vector [lanes]uint64

// subtractRowPlain subtracts coeffs[i]·x from sums[cols[i]].
func subtractRowPlain(sums []vector, x *vector, cols, coeffs []uint32, f *field) {
	for i, c := range cols {
		sum, coeff := &sums[c], uint64(coeffs[i])
		for lane := range sum {
			sum[lane] = subtract(sum[lane], coeff*x[lane], f.wrap)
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
