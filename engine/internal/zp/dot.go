package zp

import (
	"math/big"
	"math/bits"
)

// A wideSum adds products of words, and divides only once, at the end.
type wideSum struct{ top, high, low uint64 }

func (s wideSum) plus(a, b uint64) wideSum {
	high, low := bits.Mul64(a, b)
	var carry uint64
	s.low, carry = bits.Add64(s.low, low, 0)
	s.high, carry = bits.Add64(s.high, high, carry)
	s.top += carry
	return s
}

func (s wideSum) in(f Field) uint64 {
	return bits.Rem64(bits.Rem64(s.top, s.high, f.P), s.low, f.P)
}

// addProducts returns the three words, from the lowest, of a number of two plus the sum of a[i]*b[i] over a.
// Inlined, it would run short of registers.
//
//go:noinline
func addProducts[W ~uint](low, high uint, a []W, b []uint) (uint, uint, uint) {
	var top uint
	b = b[:len(a)]
	for i, x := range a {
		productHigh, productLow := bits.Mul(uint(x), b[i])
		var carry uint
		low, carry = bits.Add(low, productLow, 0)
		high, carry = bits.Add(high, productHigh, carry)
		top, _ = bits.Add(top, 0, carry)
	}
	return low, high, top
}

// A Reducer is Field.BigInt for many long numbers: it multiplies where that divides.
// It is not safe for concurrent use.
type Reducer struct {
	Field  Field // below 2^31
	powers []uint
}

// Image returns the image of n.
func (r *Reducer) Image(n *big.Int) uint64 {
	words, p := n.Bits(), uint(r.Field.P)
	if r.powers == nil {
		r.powers = []uint{1}
	}
	for len(r.powers) < len(words) {
		r.powers = append(r.powers, bits.Rem(r.powers[len(r.powers)-1], 0, p))
	}
	low, high, top := addProducts(0, 0, words, r.powers)
	image := uint64(bits.Rem(bits.Rem(top, high, p), low, p))
	if n.Sign() < 0 {
		return r.Field.Neg(image)
	}
	return image
}

// Dot returns the sum of a[i]*b[i] over a.
func (f Field) Dot(a, b []uint64) uint64 {
	var sum wideSum
	b = b[:len(a)]
	for i, x := range a {
		sum = sum.plus(x, b[i])
	}
	return sum.in(f)
}

// Convolve is Dot with b read backwards.
func (f Field) Convolve(a, b []uint64) uint64 {
	var sum wideSum
	for i, x := range a {
		sum = sum.plus(x, b[len(b)-1-i])
	}
	return sum.in(f)
}

// AddMultiple adds factor*from[i] to each to[i]. It divides only
// once (Shoup's multiplication).
func (f Field) AddMultiple(to, from []uint64, factor uint64) {
	if factor == 0 {
		return
	}
	scaled, _ := bits.Div64(factor, 0, f.P)
	from = from[:len(to)]
	for i, x := range from {
		quotient, _ := bits.Mul64(scaled, x)
		product := factor*x - quotient*f.P
		to[i] = f.Add(to[i], min(product, product-f.P))
	}
}
