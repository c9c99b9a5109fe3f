package interval

import "math/big"

// exponent returns an n for which all of a bounded a is less than 2^n in magnitude.
func (a Big) exponent() int {
	if IsZero(a) {
		return -mostExponent
	}
	return a.Abs().high.MantExp(nil)
}

// shifted returns a·2^n.
func (a Big) shifted(n int) Big {
	if !a.IsBounded() {
		return a
	}
	return a.between(new(big.Float).SetMantExp(a.low, n), new(big.Float).SetMantExp(a.high, n))
}

// rising applies a function that rises to each end of a.
func (a Big) rising(f func(Big) Big) Big {
	switch {
	case !a.IsBounded():
		return a
	case a.low.Cmp(a.high) == 0 || a.IsNarrow(int(a.bits)/2):
		return f(a)
	}
	return f(a.Exactly(a.low)).Hull(f(a.Exactly(a.high)))
}

// sumSeries adds first and the terms that next gives for k = 1, 2, ..., each of
// which must be at most half the one before. So twice a term bounds all the rest.
func sumSeries(first Big, next func(k int) Big) Big {
	if !first.IsBounded() || IsZero(first) {
		return first
	}
	sum, negligible := first, first.exponent()-int(first.bits)
	for k := 1; ; k++ {
		term := next(k)
		if !term.IsBounded() {
			return term
		}
		if term.exponent() < negligible {
			tail := term.Abs().shifted(1)
			return sum.Add(tail.Hull(tail.Neg()))
		}
		sum = sum.Add(term)
	}
}

// Exp returns e^a.
func (a Big) Exp() Big { return a.rising(exp) }

// exp sums the Taylor series at a/2^n, which is below 2^-8, and squares n times.
func exp(a Big) Big {
	const mostArgumentExponent = 15
	if a.exponent() > mostArgumentExponent {
		return a.entire()
	}
	n := max(0, a.exponent()+8)
	small, term := a.shifted(-n), a.whole(1)
	sum := sumSeries(term, func(k int) Big {
		term = term.Mul(small).Mul(a.whole(k).Inv())
		return term
	})
	for range n {
		sum = sum.Mul(sum)
	}
	return sum
}

// oddSeries returns z + s·z³/3 + s²·z⁵/5 + ..., for |z| ≤ 1/2: artanh z if s is 1, and arctan z if s is -1.
func oddSeries(z Big, s int) Big {
	power, step := z, z.Mul(z).Mul(z.whole(s))
	return sumSeries(z, func(k int) Big {
		power = power.Mul(step)
		return power.Mul(z.whole(2*k + 1).Inv())
	})
}

// Ln returns the logarithm of a.
func (a Big) Ln() Big {
	if Sign(a) <= 0 {
		return a.entire()
	}
	return a.rising(ln)
}

// ln writes a narrow a as m·2^n, with m from 2/3 to 4/3.
func ln(a Big) Big {
	n := a.Mul(a.whole(3)).exponent() - 2
	m := a.shifted(-n)
	half := oddSeries(m.Sub(a.whole(1)).Mul(m.Add(a.whole(1)).Inv()), 1)
	if n != 0 {
		half = half.Add(oddSeries(a.whole(3).Inv(), 1).Mul(a.whole(n)))
	}
	return half.shifted(1)
}

// Pow returns a^b, where a is not negative or b is whole.
func (a Big) Pow(b Big) Big {
	const mostWhole = 1 << 20
	low, _ := a.Signs()
	switch {
	case !a.IsBounded() || !b.IsBounded():
		return a.entire()
	case b.low.Cmp(b.high) == 0 && b.low.IsInt() && b.Float().Magnitude() < mostWhole:
		if Sign(b) < 0 {
			a = a.Inv()
		}
		return a.PowInt(int(b.Float().Magnitude()))
	case IsZero(a) && Sign(b) > 0:
		return a
	case low == 0 && Sign(b) > 0:
		return a.Exactly(a.high).Pow(b).Hull(a.whole(0))
	}
	return a.Ln().Mul(b).Exp()
}

// Pi returns π, by Machin's formula.
func (a Big) Pi() Big {
	return oddSeries(a.whole(5).Inv(), -1).shifted(4).Sub(oddSeries(a.whole(239).Inv(), -1).shifted(2))
}

// Arctan returns the inverse tangent of a. Halving the angle twice brings its tangent below 1/2.
func (a Big) Arctan() Big {
	return a.rising(func(z Big) Big {
		one := z.whole(1)
		for range 2 {
			z = z.Mul(one.Add(one.Add(z.PowInt(2)).Pow(one.shifted(-1))).Inv())
		}
		return oddSeries(z, -1).shifted(2)
	})
}

// Sin returns the sine of a. It sums the Taylor series at a/3^n, which is below
// 1/4, and triples the angle n times.
func (a Big) Sin() Big {
	const mostArgumentExponent = 40
	if !a.IsBounded() || a.exponent() > mostArgumentExponent {
		return a.From(Float{-1, 1})
	}
	n := max(0, a.exponent()+2)
	term := a.Mul(a.whole(3).PowInt(n).Inv())
	step := term.PowInt(2).Neg()
	sine := sumSeries(term, func(k int) Big {
		term = term.Mul(step).Mul(a.whole(2 * k * (2*k + 1)).Inv())
		return term
	})
	for range n {
		sine = sine.Mul(a.whole(3).Sub(sine.PowInt(2).shifted(2))).Max(a.whole(-1)).Min(a.whole(1))
	}
	return sine
}

// Cos returns the cosine of a.
func (a Big) Cos() Big { return a.whole(1).Sub(a.shifted(-1).Sin().PowInt(2).shifted(1)) }
