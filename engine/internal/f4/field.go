package f4

import (
	"fmt"
	"math/bits"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// field is Z/p for p < 2^31. Assembly reads its fields by name.
//
// Sums of products are kept unreduced in accumulators: values below p·2^32,
// to which p·2^32 is added whenever a subtraction would make them negative.
type field struct {
	p          uint64
	wrap       uint64 // p·2^32
	reciprocal uint64 // ⌊(2^64-1)/p⌋
	radix      uint64 // 2^32 mod p
	radixRatio uint64 // ⌊radix·2^32/p⌋
	unitRatio  uint64 // ⌊2^32/p⌋
}

func newField(prime uint32) (field, error) {
	p := uint64(prime)
	if p < 2 || p >= 1<<31 {
		return field{}, fmt.Errorf("the modulus %d is not a prime below 2^31", p)
	}
	radix := 1 << 32 % p
	f := field{p, p << 32, ^uint64(0) / p, radix, radix << 32 / p, 1 << 32 / p}
	if !zp.IsPrime(p) {
		return field{}, fmt.Errorf("the modulus %d is not a prime", p)
	}
	return f, nil
}

// reduce returns x mod p for x < 2^63.
func (f *field) reduce(x uint64) uint32 {
	q, _ := bits.Mul64(x, f.reciprocal)
	r := x - q*f.p
	return uint32(min(r, r-f.p))
}

func (f *field) mul(a, b uint32) uint32 { return f.reduce(uint64(a) * uint64(b)) }

// inverse returns 1/a for a in [1, p).
func (f *field) inverse(a uint32) uint32 {
	r, s, x, y := uint32(f.p), a, int64(0), int64(1)
	for s > 1 {
		r, s, x, y = s, r%s, y, x-int64(r/s)*y
	}
	return uint32(y + y>>63&int64(f.p))
}

// divide divides all of coeffs by a, in place.
func (f *field) divide(coeffs []uint32, a uint32) {
	if a == 1 || len(coeffs) == 0 {
		return
	}
	// Shoup's multiplication: the quotient is at most one too small.
	inverse, p := f.inverse(a), uint32(f.p)
	ratio := uint64(inverse) << 32 / f.p
	for i, c := range coeffs {
		r := c*inverse - uint32(uint64(c)*ratio>>32)*p
		coeffs[i] = min(r, r-p)
	}
}

// subtract returns the accumulator acc-product, where wrap is p·2^32.
func subtract(acc, product, wrap uint64) uint64 {
	acc -= product
	return acc + uint64(int64(acc)>>63)&wrap
}
