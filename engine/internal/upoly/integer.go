package upoly

import "math/big"

// An IntPoly lists whole coefficients from the constant up; the last is not zero.
// Coefficients are shared, and never modified.
type IntPoly []*big.Int

// Trim drops the zeros at the end of a.
func (a IntPoly) Trim() IntPoly {
	for len(a) > 0 && a[len(a)-1].Sign() == 0 {
		a = a[:len(a)-1]
	}
	return a
}

// Bits returns the length of the longest coefficient.
func (a IntPoly) Bits() (bits int) {
	for _, c := range a {
		bits = max(bits, c.BitLen())
	}
	return bits
}

func zeros(n int) IntPoly {
	a, store := make(IntPoly, n), make([]big.Int, n)
	for i := range a {
		a[i] = &store[i]
	}
	return a
}

func (a IntPoly) clone() IntPoly {
	b := zeros(len(a))
	for i, c := range a {
		b[i].Set(c)
	}
	return b
}

// AddScaled returns a + c·b.
func (a IntPoly) AddScaled(c *big.Int, b IntPoly) IntPoly {
	sum := zeros(max(len(a), len(b)))
	for i, x := range b {
		sum[i].Mul(c, x)
	}
	for i, x := range a {
		sum[i].Add(sum[i], x)
	}
	return sum.Trim()
}

// Mul returns a·b.
func (a IntPoly) Mul(b IntPoly) IntPoly {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	product := zeros(len(a) + len(b) - 1)
	var term big.Int
	for i, x := range a {
		for j, y := range b {
			product[i+j].Add(product[i+j], term.Mul(x, y))
		}
	}
	return product
}

// Derivative returns the derivative of a, which must not be zero.
func (a IntPoly) Derivative() IntPoly {
	d := zeros(len(a) - 1)
	for i := range d {
		d[i].Mul(a[i+1], big.NewInt(int64(i+1)))
	}
	return d
}

// Divides reports whether b is a times a polynomial with whole coefficients.
func (a IntPoly) Divides(b IntPoly) bool {
	rest, n := b.clone(), len(a)-1
	var quotient, term big.Int
	for i := len(rest) - 1; i >= 0; i-- {
		if i >= n {
			quotient.Quo(rest[i], a[n])
			for j, c := range a {
				rest[i-n+j].Sub(rest[i-n+j], term.Mul(&quotient, c))
			}
		}
		if rest[i].Sign() != 0 {
			return false
		}
	}
	return true
}

// reflect returns a(-x).
func (a IntPoly) reflect() IntPoly {
	b := make(IntPoly, len(a))
	for i, c := range a {
		b[i] = c
		if i%2 == 1 {
			b[i] = new(big.Int).Neg(c)
		}
	}
	return b
}

// scaledValue returns a(x) times the denominator of x to the degree.
func (a IntPoly) scaledValue(x *big.Rat) *big.Int {
	value, power, term := new(big.Int), big.NewInt(1), new(big.Int)
	for i := len(a) - 1; i >= 0; i-- {
		value.Add(value.Mul(value, x.Num()), term.Mul(a[i], power))
		power.Mul(power, x.Denom())
	}
	return value
}
