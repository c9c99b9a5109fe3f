//go:build !purego

package f4

import "golang.org/x/sys/cpu"

var (
	useAVX512 = cpu.X86.HasAVX512F
	useAVX2   = cpu.X86.HasAVX2
)

func subtractRow(sums columns, x *vector, cols, coeffs []uint32, f *field) {
	switch coeffs = coeffs[:len(cols)]; {
	case useAVX512:
		subtractRowAVX512(sums, x, cols, coeffs, f)
	case useAVX2:
		subtractRowAVX2(sums, x, cols, coeffs, f)
	default:
		subtractRowPlain(sums, x, cols, coeffs, f)
	}
}

// subtractMultiples subtracts Σ s.coeffs[k][i]·s.x[k] from sums[cols[i]], for two or more rows.
func subtractMultiples(sums columns, s *multiples, cols []uint32, f *field) {
	if useAVX2 && !useAVX512 {
		subtractMultiplesAVX2(sums, s, cols, f)
	} else {
		subtractInFours(sums, s, cols, f)
	}
}

func subtractFour(sums columns, x *[4]vector, cols []uint32, coeffs *[4][]uint32, f *field) {
	if useAVX512 {
		subtractFourAVX512(sums, x, cols, coeffs, f)
	} else {
		subtractFourPlain(sums, x, cols, coeffs, f)
	}
}

func settle(x, sum *vector, f *field) bool {
	switch {
	case useAVX512:
		return settleAVX512(x, sum, f)
	case useAVX2:
		return settleAVX2(x, sum, f)
	}
	return settlePlain(x, sum, f)
}

func firstMatch(masks []uint64, care, want uint64) int {
	if useAVX2 {
		return firstMatchAVX2(masks, care, want)
	}
	return firstMatchPlain(masks, care, want)
}

//go:noescape
func firstMatchAVX2(masks []uint64, care, want uint64) int

//go:noescape
func subtractRowAVX512(sums columns, x *vector, cols, coeffs []uint32, f *field)

//go:noescape
func subtractRowAVX2(sums columns, x *vector, cols, coeffs []uint32, f *field)

//go:noescape
func subtractFourAVX512(sums columns, x *[4]vector, cols []uint32, coeffs *[4][]uint32, f *field)

//go:noescape
func subtractMultiplesAVX2(sums columns, s *multiples, cols []uint32, f *field)

//go:noescape
func settleAVX512(x, sum *vector, f *field) bool

//go:noescape
func settleAVX2(x, sum *vector, f *field) bool
