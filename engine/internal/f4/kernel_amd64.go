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

func subtractBundle(sums columns, x *[bundleSize]vector, cols []uint32, coeffs *[bundleSize][]uint32, f *field) {
	switch {
	case useAVX512:
		subtractBundleAVX512(sums, x, cols, coeffs, f)
	case useAVX2:
		subtractBundleAVX2(sums, x, cols, coeffs, f)
	default:
		subtractBundlePlain(sums, x, cols, coeffs, f)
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
func subtractBundleAVX512(sums columns, x *[bundleSize]vector, cols []uint32, coeffs *[bundleSize][]uint32, f *field)

//go:noescape
func subtractBundleAVX2(sums columns, x *[bundleSize]vector, cols []uint32, coeffs *[bundleSize][]uint32, f *field)

//go:noescape
func settleAVX512(x, sum *vector, f *field) bool

//go:noescape
func settleAVX2(x, sum *vector, f *field) bool
