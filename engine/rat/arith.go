package rat

import (
	"math"
	"math/big"
	"math/bits"
)

func magnitude(n int64) uint64 {
	if n < 0 {
		return uint64(-n)
	}
	return uint64(n)
}

func wordLen(n uint64) int { return bits.Len64(n) }

func mul64(a, b int64) (int64, bool) {
	high, low := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, high == 0 && low <= math.MaxInt64
}

func add64(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum > a) == (b > 0) && sum != math.MinInt64
}

func gcd64(a, b int64) int64 {
	x, y := magnitude(a), magnitude(b)
	if x == 1 || y == 1 {
		return 1
	}
	for y != 0 {
		x, y = y, x%y
	}
	return int64(x)
}

// whole combines two whole numbers without big.Rat's search for a common factor.
func whole(op func(z, a, b *big.Int) *big.Int, x, y Rat) Rat {
	r := new(big.Rat).SetInt64(0)
	op(r.Num(), x.Num(), y.Num())
	return adopt(r)
}

// Add returns x + y.
func (x Rat) Add(y Rat) Rat {
	if x.large == nil && y.large == nil {
		if x.denLess1|y.denLess1 == 0 {
			if sum, ok := add64(x.num, y.num); ok {
				return Rat{num: sum}
			}
		} else if sum, ok := addFractions(x, y); ok {
			return sum
		}
	}
	switch {
	case x.IsZero():
		return y
	case y.IsZero():
		return x
	case x.IsInt() && y.IsInt():
		return whole((*big.Int).Add, x, y)
	}
	return adopt(new(big.Rat).Add(x.view(), y.view()))
}

// addFractions follows Knuth, The Art of Computer Programming, section 4.5.1.
func addFractions(x, y Rat) (Rat, bool) {
	dx, dy := x.denLess1+1, y.denLess1+1
	common := gcd64(dx, dy)
	left, okLeft := mul64(x.num, dy/common)
	right, okRight := mul64(y.num, dx/common)
	num, okNum := add64(left, right)
	if !okLeft || !okRight || !okNum {
		return Rat{}, false
	}
	cancel := gcd64(num, common)
	den, ok := mul64(dx/common, dy/cancel)
	return Rat{num: num / cancel, denLess1: den - 1}, ok
}

// Sub returns x - y.
func (x Rat) Sub(y Rat) Rat { return x.Add(y.Neg()) }

// Neg returns -x.
func (x Rat) Neg() Rat {
	if x.large != nil {
		return Rat{large: new(big.Rat).Neg(x.large)}
	}
	x.num = -x.num
	return x
}

// Abs returns |x|.
func (x Rat) Abs() Rat {
	if x.Sign() < 0 {
		return x.Neg()
	}
	return x
}

// Mul returns x * y.
func (x Rat) Mul(y Rat) Rat {
	if x.large == nil && y.large == nil {
		a, b, c, d := x.num, x.denLess1+1, y.num, y.denLess1+1
		if x.denLess1|y.denLess1 != 0 {
			g, h := gcd64(a, d), gcd64(c, b)
			a, b, c, d = a/g, b/h, c/h, d/g
		}
		num, okNum := mul64(a, c)
		den, okDen := mul64(b, d)
		if okNum && okDen {
			return Rat{num: num, denLess1: den - 1}
		}
	}
	switch {
	case x.IsOne() || y.IsZero():
		return y
	case y.IsOne() || x.IsZero():
		return x
	case x.IsInt() && y.IsInt():
		return whole((*big.Int).Mul, x, y)
	}
	return adopt(new(big.Rat).Mul(x.view(), y.view()))
}

// Inv returns 1/x. It panics if x is zero.
func (x Rat) Inv() Rat {
	switch {
	case x.large != nil:
		return adopt(new(big.Rat).Inv(x.large))
	case x.num > 0:
		return Rat{num: x.denLess1 + 1, denLess1: x.num - 1}
	case x.num < 0:
		return Rat{num: -x.denLess1 - 1, denLess1: -x.num - 1}
	}
	panic("rat: division by zero")
}

// Quo returns x / y. It panics if y is zero.
func (x Rat) Quo(y Rat) Rat { return x.Mul(y.Inv()) }

// Pow returns x to the power n, with 0^0 = 1. It panics for 0 to a negative power.
func (x Rat) Pow(n int) Rat {
	if n < 0 {
		x, n = x.Inv(), -n
	}
	result := Int(1)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result.Mul(x)
		}
		if n > 1 {
			x = x.Mul(x)
		}
	}
	return result
}

// GCD returns the largest g of which x and y are both whole multiples, or 0
// if both are 0. Dividing a vector by the GCD of its entries makes them
// coprime whole numbers.
func GCD(x, y Rat) Rat {
	if x.large == nil && y.large == nil {
		dx, dy := x.denLess1+1, y.denLess1+1
		if den, ok := mul64(dx/gcd64(dx, dy), dy); ok {
			return Rat{num: gcd64(x.num, y.num), denLess1: den - 1}
		}
	}
	num := new(big.Int).GCD(nil, nil, x.Num(), y.Num())
	den := new(big.Int).GCD(nil, nil, x.Denom(), y.Denom())
	den.Mul(den.Quo(x.Denom(), den), y.Denom())
	return adopt(new(big.Rat).SetFrac(num, den))
}
