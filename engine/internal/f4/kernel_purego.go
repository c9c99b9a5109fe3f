//go:build !amd64 || purego

package f4

func subtractRow(sums columns, x *vector, cols, coeffs []uint32, f *field) {
	subtractRowPlain(sums, x, cols, coeffs, f)
}

func subtractMultiples(sums columns, s *multiples, cols []uint32, f *field) {
	subtractInFours(sums, s, cols, f)
}

func subtractFour(sums columns, x *[4]vector, cols []uint32, coeffs *[4][]uint32, f *field) {
	subtractFourPlain(sums, x, cols, coeffs, f)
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
