package interval

import (
	"math/big"

	"github.com/moiety-crn/moiety/engine/rat"
)

// A Big is an immutable interval with ends of many bits. A result that would be
// unbounded, huge or partly undefined is the whole line, which has no ends.
type Big struct {
	low, high *big.Float
	bits      uint
}

// mostExponent keeps sums short, and exponents far from the range of big.Float.
const mostExponent = 1 << 16

// WithBits returns the whole line, as a source of constants with that precision.
func WithBits(bits uint) Big { return Big{bits: bits} }

func (a Big) down() *big.Float { return new(big.Float).SetPrec(a.bits).SetMode(big.ToNegativeInf) }
func (a Big) up() *big.Float   { return new(big.Float).SetPrec(a.bits).SetMode(big.ToPositiveInf) }
func (a Big) entire() Big      { return Big{bits: a.bits} }

// between returns an interval of a's precision.
func (a Big) between(low, high *big.Float) Big {
	for _, end := range [...]*big.Float{low, high} {
		if exponent := end.MantExp(nil); exponent > mostExponent || exponent < -mostExponent {
			return a.entire()
		}
	}
	return Big{low: low, high: high, bits: a.bits}
}

// IsBounded reports whether a has ends.
func (a Big) IsBounded() bool { return a.low != nil }

// Rat returns the narrowest set that holds x.
func (a Big) Rat(x rat.Rat) Big {
	if n, whole := x.Int64(); whole {
		return a.between(a.down().SetInt64(n), a.up().SetInt64(n))
	}
	exact := x.Big()
	return a.between(a.down().SetRat(exact), a.up().SetRat(exact))
}

func (a Big) whole(n int) Big { return a.Rat(rat.Int(int64(n))) }

// From returns a set that holds b.
func (a Big) From(b Float) Big {
	if !b.IsBounded() {
		return a.entire()
	}
	return a.between(a.down().SetFloat64(b.Lo), a.up().SetFloat64(b.Hi))
}

// Exactly returns the narrowest set that holds a finite x.
func (a Big) Exactly(x *big.Float) Big { return a.between(a.down().Set(x), a.up().Set(x)) }

// Float returns a set that holds a.
func (a Big) Float() Float {
	if !a.IsBounded() {
		return Entire
	}
	low, lowError := a.low.Float64()
	if lowError == big.Above {
		low = below(low)
	}
	high, highError := a.high.Float64()
	if highError == big.Below {
		high = above(high)
	}
	return Float{low, high}
}

// Mid returns a number near the middle of a bounded a.
func (a Big) Mid() *big.Float {
	sum := new(big.Float).SetPrec(a.bits).Add(a.low, a.high)
	return sum.SetMantExp(sum, -1)
}

// Signs returns the signs of the ends.
func (a Big) Signs() (low, high int) {
	if !a.IsBounded() {
		return -1, 1
	}
	return a.low.Sign(), a.high.Sign()
}

// Within reports whether a lies in the interior of a bounded b.
func (a Big) Within(b Big) bool {
	return a.IsBounded() && b.IsBounded() && b.low.Cmp(a.low) < 0 && a.high.Cmp(b.high) < 0
}

// IsNarrow reports whether a has no zero, and a relative width below 2^-bits.
func (a Big) IsNarrow(bits int) bool {
	if Sign(a) == 0 {
		return false
	}
	width := a.up().Sub(a.high, a.low)
	return width.SetMantExp(width, bits).Cmp(a.Abs().low) < 0
}

func lesser(a, b *big.Float) *big.Float {
	if b.Cmp(a) < 0 {
		return b
	}
	return a
}

func greater(a, b *big.Float) *big.Float {
	if b.Cmp(a) > 0 {
		return b
	}
	return a
}

func (a Big) pick(b Big, low, high func(x, y *big.Float) *big.Float) Big {
	if !a.IsBounded() || !b.IsBounded() {
		return a.entire()
	}
	return a.between(low(a.low, b.low), high(a.high, b.high))
}

// Hull returns the least interval that holds both.
func (a Big) Hull(b Big) Big { return a.pick(b, lesser, greater) }

// Min returns the lesser of a number from each.
func (a Big) Min(b Big) Big { return a.pick(b, lesser, lesser) }

// Max returns the greater of a number from each.
func (a Big) Max(b Big) Big { return a.pick(b, greater, greater) }

// Add returns a + b.
func (a Big) Add(b Big) Big { return a.pick(b, a.down().Add, a.up().Add) }

// Sub returns a - b.
func (a Big) Sub(b Big) Big { return a.Add(b.Neg()) }

// Neg returns -a.
func (a Big) Neg() Big {
	if !a.IsBounded() {
		return a
	}
	return a.between(a.down().Neg(a.high), a.up().Neg(a.low))
}

// Abs returns |a|.
func (a Big) Abs() Big { return a.Max(a.Neg()).Max(a.whole(0)) }

// Mul returns a·b.
func (a Big) Mul(b Big) Big {
	if !a.IsBounded() || !b.IsBounded() {
		return a.entire()
	}
	ends := func(x, y, u, v *big.Float) Big { return a.between(a.down().Mul(x, y), a.up().Mul(u, v)) }
	switch aPlus, aMinus, bPlus, bMinus := a.low.Sign() >= 0, a.high.Sign() <= 0, b.low.Sign() >= 0, b.high.Sign() <= 0; {
	case aPlus && bPlus:
		return ends(a.low, b.low, a.high, b.high)
	case aMinus && bPlus:
		return ends(a.low, b.high, a.high, b.low)
	case aPlus && bMinus:
		return ends(a.high, b.low, a.low, b.high)
	case aMinus && bMinus:
		return ends(a.high, b.high, a.low, b.low)
	}
	return ends(a.low, b.high, a.low, b.low).Hull(ends(a.high, b.low, a.high, b.high))
}

// Inv returns 1/a.
func (a Big) Inv() Big {
	if Sign(a) == 0 {
		return a.entire()
	}
	one := big.NewFloat(1)
	return a.between(a.down().Quo(one, a.high), a.up().Quo(one, a.low))
}

// PowInt returns a^n, for an n that is not negative.
func (a Big) PowInt(n int) Big {
	if n%2 == 0 {
		a = a.Abs()
	}
	result := a.whole(1)
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			result = result.Mul(a)
		}
		if n > 1 {
			a = a.Mul(a)
		}
	}
	return result
}

// Floor returns a rounded down to whole numbers.
func (a Big) Floor() Big {
	if !a.IsBounded() {
		return a
	}
	floor := func(x *big.Float) *big.Int {
		n, accuracy := x.Int(nil)
		if accuracy == big.Above {
			n.Sub(n, big.NewInt(1))
		}
		return n
	}
	return a.between(a.down().SetInt(floor(a.low)), a.up().SetInt(floor(a.high)))
}
