// Package rat provides exact rational numbers as immutable values. Numbers
// whose parts fit machine words, which are nearly all, cost no allocation.
package rat

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
)

// A Rat is a rational number. The zero value is 0. Compare with Equal or Cmp.
type Rat struct {
	num      int64    // never math.MinInt64, so that it can be negated
	denLess1 int64    // the denominator less one, so that the zero value is 0/1
	large    *big.Rat // set just when the number does not fit the other fields
}

// Int returns the whole number n.
func Int(n int64) Rat {
	if n == math.MinInt64 {
		return Rat{large: new(big.Rat).SetInt64(n)}
	}
	return Rat{num: n}
}

// New returns num/den. It panics if den is zero.
func New(num, den int64) Rat { return Int(num).Quo(Int(den)) }

// FromBig returns the value of x, which it does not keep.
func FromBig(x *big.Rat) Rat {
	r := adopt(x)
	if r.large != nil {
		r.large = new(big.Rat).Set(x)
	}
	return r
}

// FromBigInt returns the value of x, which it does not keep.
func FromBigInt(x *big.Int) Rat {
	if x.IsInt64() {
		return Int(x.Int64())
	}
	return Rat{large: new(big.Rat).SetInt(x)}
}

// adopt is FromBig for an x that nothing else refers to.
func adopt(x *big.Rat) Rat {
	if num := x.Num(); num.IsInt64() && num.Int64() != math.MinInt64 {
		if x.IsInt() {
			return Rat{num: num.Int64()}
		}
		if den := x.Denom(); den.IsInt64() {
			return Rat{num: num.Int64(), denLess1: den.Int64() - 1}
		}
	}
	return Rat{large: x}
}

// view returns x as a big.Rat that must not be modified.
func (x Rat) view() *big.Rat {
	if x.large != nil {
		return x.large
	}
	r := new(big.Rat).SetInt64(x.num)
	if x.denLess1 != 0 {
		r.Denom().SetInt64(x.denLess1 + 1) // already in lowest terms
	}
	return r
}

// Big returns x as a new big.Rat.
func (x Rat) Big() *big.Rat {
	if x.large != nil {
		return new(big.Rat).Set(x.large)
	}
	return x.view()
}

// Num returns the numerator in lowest terms, which the caller must not modify.
func (x Rat) Num() *big.Int {
	if x.large != nil {
		return x.large.Num()
	}
	return big.NewInt(x.num)
}

// Denom returns the positive denominator, which the caller must not modify.
func (x Rat) Denom() *big.Int {
	if x.large != nil {
		return x.large.Denom()
	}
	return big.NewInt(x.denLess1 + 1)
}

// Small returns the numerator and denominator if both fit machine words.
func (x Rat) Small() (num, den int64, ok bool) { return x.num, x.denLess1 + 1, x.large == nil }

// Int64 returns x if it is a whole number that fits a machine word.
func (x Rat) Int64() (n int64, ok bool) { return x.num, x.large == nil && x.denLess1 == 0 }

// BitLen returns the length of the longer of numerator and denominator.
func (x Rat) BitLen() int {
	if x.large != nil {
		return max(x.large.Num().BitLen(), x.large.Denom().BitLen())
	}
	return wordLen(max(magnitude(x.num), uint64(x.denLess1+1)))
}

// Sign returns -1, 0 or 1.
func (x Rat) Sign() int {
	if x.large != nil {
		return x.large.Sign()
	}
	return cmp.Compare(x.num, 0)
}

// IsZero reports whether x is 0.
func (x Rat) IsZero() bool { return x.num == 0 && x.large == nil }

// IsOne reports whether x is 1.
func (x Rat) IsOne() bool { return x.num == 1 && x.denLess1 == 0 }

// IsInt reports whether x is a whole number.
func (x Rat) IsInt() bool {
	if x.large != nil {
		return x.large.IsInt()
	}
	return x.denLess1 == 0
}

// Equal reports whether x and y are the same number.
func (x Rat) Equal(y Rat) bool {
	if x.large != nil && y.large != nil {
		return x.large.Cmp(y.large) == 0
	}
	return x == y
}

// Cmp returns the sign of x - y.
func (x Rat) Cmp(y Rat) int {
	if x.large == nil && y.large == nil {
		left, okLeft := mul64(x.num, y.denLess1+1)
		right, okRight := mul64(y.num, x.denLess1+1)
		if okLeft && okRight {
			return cmp.Compare(left, right)
		}
	}
	return x.view().Cmp(y.view())
}

// Float64 returns x rounded to floating point.
func (x Rat) Float64() float64 {
	const exact = 1 << 53
	if x.large == nil && magnitude(x.num) < exact && x.denLess1 < exact {
		return float64(x.num) / float64(x.denLess1+1)
	}
	f, _ := x.view().Float64()
	return f
}

// String returns "n" or "n/d".
func (x Rat) String() string {
	switch {
	case x.large != nil:
		return x.large.RatString()
	case x.denLess1 == 0:
		return strconv.FormatInt(x.num, 10)
	}
	return strconv.FormatInt(x.num, 10) + "/" + strconv.FormatInt(x.denLess1+1, 10)
}

// MarshalText writes x as String does, so that JSON holds it exactly.
func (x Rat) MarshalText() ([]byte, error) { return []byte(x.String()), nil }

// UnmarshalText reads what Parse reads, and whatever MarshalText wrote.
func (x *Rat) UnmarshalText(text []byte) (err error) {
	*x, err = parse(string(text), maxStoredLength)
	return err
}
