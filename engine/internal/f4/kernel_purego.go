//go:build !amd64 || purego

package f4

func subtractRow(sums columns, x *vector, cols, coeffs []uint32, f *field) {
	subtractRowPlain(sums, x, cols, coeffs, f)
}

func subtractBundle(sums columns, x *[bundleSize]vector, cols []uint32, coeffs *[bundleSize][]uint32, f *field) {
	subtractBundlePlain(sums, x, cols, coeffs, f)
}

func settle(x, sum *vector, f *field) bool { return settlePlain(x, sum, f) }

func firstMatch(masks []uint64, care, want uint64) int { return firstMatchPlain(masks, care, want) }

func subtractResidues(sums []residueSums, x *Residues, cols []uint32, coeffs []Residues, ps *Primes) {
	subtractResiduesPlain(sums, x, cols, coeffs, ps)
}

func nextResidues(x *Residues, sums []residueSums, ps *Primes) int {
	return nextResiduesPlain(x, sums, ps)
}

func scaleResidues(row []Residues, x *Residues, ps *Primes) { scaleResiduesPlain(row, x, ps) }

func dotResidues(sum *Residues, a, b []Residues, ps *Primes) { dotResiduesPlain(sum, a, b, ps) }
