// Package interval encloses the values of formulas such as exp(-2/3) or 2^(1/2).
// Every operation rounds outwards, so an enclosure is a proof.
package interval

import (
	"math/big"

	"github.com/moiety-crn/moiety/engine/rat"
)

const precision = 512

// An interval is immutable, and has finite ends.
type interval struct{ low, high *big.Float }

func down() *big.Float { return new(big.Float).SetPrec(precision).SetMode(big.ToNegativeInf) }
func up() *big.Float   { return new(big.Float).SetPrec(precision).SetMode(big.ToPositiveInf) }

func around(x rat.Rat) interval { return interval{down().SetRat(x.Big()), up().SetRat(x.Big())} }
func whole(n int) interval      { return around(rat.Int(int64(n))) }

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

// sign returns 0 if a holds zero.
func (a interval) sign() int { return (a.low.Sign() + a.high.Sign()) / 2 }

// exponent returns an n for which all of a is less than 2^n in magnitude.
func (a interval) exponent() int { return a.abs().high.MantExp(nil) }

func (a interval) neg() interval { return interval{down().Neg(a.high), up().Neg(a.low)} }

func (a interval) abs() interval { return a.max(a.neg()).max(whole(0)) }

func (a interval) max(b interval) interval {
	return interval{greater(a.low, b.low), greater(a.high, b.high)}
}

func (a interval) min(b interval) interval {
	return interval{lesser(a.low, b.low), lesser(a.high, b.high)}
}

func (a interval) add(b interval) interval {
	return interval{down().Add(a.low, b.low), up().Add(a.high, b.high)}
}

func (a interval) mul(b interval) interval {
	product := interval{down().Mul(a.low, b.low), up().Mul(a.low, b.low)}
	for _, ends := range [][2]*big.Float{{a.low, b.high}, {a.high, b.low}, {a.high, b.high}} {
		product = interval{lesser(product.low, down().Mul(ends[0], ends[1])), greater(product.high, up().Mul(ends[0], ends[1]))}
	}
	return product
}

// inverse needs an a without zero.
func (a interval) inverse() interval {
	one := big.NewFloat(1)
	return interval{down().Quo(one, a.high), up().Quo(one, a.low)}
}

// shifted returns a times 2^n.
func (a interval) shifted(n int) interval {
	return interval{down().SetMantExp(a.low, n), up().SetMantExp(a.high, n)}
}

// power needs n ≥ 0.
func (a interval) power(n int) interval {
	result := whole(1)
	for ; n > 0; n, a = n/2, a.mul(a) {
		if n%2 == 1 {
			result = result.mul(a)
		}
	}
	return result
}

// plusTail adds all that is no larger in magnitude than twice next.
func (a interval) plusTail(next interval) interval {
	bound := next.abs().shifted(1).high
	return a.add(interval{down().Neg(bound), bound})
}

// exp sums the Taylor series at a/2^n, which is below 2^-8, and squares n times.
func (a interval) exp() interval {
	n := max(0, a.exponent()+8)
	sum, term := whole(0), whole(1)
	for k := 1; k <= 50; k++ {
		sum, term = sum.add(term), term.mul(a.shifted(-n)).mul(whole(k).inverse())
	}
	sum = sum.plusTail(term)
	for range n {
		sum = sum.mul(sum)
	}
	return sum
}

// oddSeries returns z + s·z³/3 + s²·z⁵/5 + ..., for |z| ≤ 1/2: artanh z if s is 1, and arctan z if s is -1.
func oddSeries(z interval, s int) interval {
	sum, step := whole(0), z.mul(z).mul(whole(s))
	for k := 1; k < 300; k += 2 {
		sum, z = sum.add(z.mul(whole(k).inverse())), z.mul(step)
	}
	return sum.plusTail(z)
}

// ln needs a positive a whose ends differ by less than half.
func (a interval) ln() interval {
	n := a.exponent()
	m := a.shifted(-n)
	z := m.add(whole(-1)).mul(m.add(whole(1)).inverse())
	return oddSeries(z, 1).add(oddSeries(whole(3).inverse(), 1).mul(whole(n))).shifted(1)
}

// pi uses Machin's formula.
func pi() interval {
	return oddSeries(whole(5).inverse(), -1).shifted(4).add(oddSeries(whole(239).inverse(), -1).shifted(2).neg())
}

// narrow reports whether a has no zero, and a relative width below 2^-bits.
func (a interval) narrow(bits int) bool {
	width := up().Sub(a.high, a.low)
	return a.sign() != 0 && width.SetMantExp(width, bits).Cmp(a.abs().low) < 0
}
