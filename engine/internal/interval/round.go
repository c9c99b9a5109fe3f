package interval

import "math"

// Go has no rounding modes. These functions round to nearest, find the sign of
// the error exactly, and step outwards only if they must, so that exact results
// such as 1 - 1 stay exact. The conversions keep the compiler from fusing.

// Below this the error of a product may underflow.
const leastExactProduct = 0x1p-960

var infinity = math.Inf(1)

// IsFinite reports whether x is a number, and not infinite.
func IsFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// above returns the next number above x. It takes an overflow to -Inf back to a finite bound.
func above(x float64) float64 {
	switch {
	case x > 0 && x <= math.MaxFloat64:
		return math.Float64frombits(math.Float64bits(x) + 1)
	case x < 0:
		return math.Float64frombits(math.Float64bits(x) - 1)
	case x == 0:
		return math.SmallestNonzeroFloat64
	}
	return x
}

func below(x float64) float64 { return -above(-x) }

// addUp uses Knuth's error-free sum, whose error is NaN after an overflow.
func addUp(a, b float64) float64 {
	sum := float64(a + b)
	part := float64(sum - a)
	if float64(a-float64(sum-part))+float64(b-part) <= 0 {
		return sum
	}
	return above(sum)
}

func addDown(a, b float64) float64 { return -addUp(-a, -b) }

// mulUp takes 0 times an infinite end for 0, since the sets hold only real numbers.
func mulUp(a, b float64) float64 {
	product := float64(a * b)
	if math.Abs(product) > leastExactProduct {
		if math.FMA(a, b, -product) <= 0 {
			return product
		}
		return above(product)
	}
	switch {
	case a == 0 || b == 0:
		return 0
	case (a < 0) != (b < 0):
		return min(above(product), 0)
	}
	return above(product)
}

func mulDown(a, b float64) float64 { return -mulUp(-a, b) }

// inverseUp needs an x other than 0.
func inverseUp(x float64) float64 {
	inverse := 1 / x
	if math.IsInf(x, 0) {
		return 0
	}
	excess := math.FMA(inverse, x, -1)
	if !math.IsInf(inverse, 0) && (excess == 0 || (excess > 0) == (x > 0)) {
		return inverse
	}
	return above(inverse)
}

func inverseDown(x float64) float64 { return -inverseUp(-x) }

// powerBy raises an x that is not negative to the n, rounding each product with mul.
func powerBy(mul func(a, b float64) float64, x float64, n int) float64 {
	result := 1.0
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			result = mul(result, x)
		}
		if n > 1 {
			x = mul(x, x)
		}
	}
	return result
}
