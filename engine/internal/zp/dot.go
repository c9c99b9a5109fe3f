package zp

import "math/bits"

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
