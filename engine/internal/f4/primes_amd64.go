//go:build !purego

package f4

func subtractResidues(sums []residueSums, x *Residues, cols []uint32, coeffs []Residues, ps *Primes) {
	if useAVX2 {
		subtractResiduesAVX2(sums, x, cols, coeffs[:len(cols)], ps)
	} else {
		subtractResiduesPlain(sums, x, cols, coeffs, ps)
	}
}

func nextResidues(x *Residues, sums []residueSums, ps *Primes) int {
	if useAVX2 {
		return nextResiduesAVX2(x, sums, ps)
	}
	return nextResiduesPlain(x, sums, ps)
}

func scaleResidues(row []Residues, x *Residues, ps *Primes) {
	if useAVX2 {
		scaleResiduesAVX2(row, x, ps)
	} else {
		scaleResiduesPlain(row, x, ps)
	}
}

func dotResidues(sum *Residues, a, b []Residues, ps *Primes) {
	if useAVX2 {
		dotResiduesAVX2(sum, a, b, ps)
	} else {
		dotResiduesPlain(sum, a, b, ps)
	}
}

//go:noescape
func subtractResiduesAVX2(sums []residueSums, x *Residues, cols []uint32, coeffs []Residues, ps *Primes)

//go:noescape
func nextResiduesAVX2(x *Residues, sums []residueSums, ps *Primes) int

//go:noescape
func scaleResiduesAVX2(row []Residues, x *Residues, ps *Primes)

//go:noescape
func dotResiduesAVX2(sum *Residues, a, b []Residues, ps *Primes)
