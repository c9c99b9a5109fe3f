package interval

import "math"

// libraryError bounds the relative error of package math's Exp, Log and Atan,
// and the absolute one of Sin and Cos for small arguments. It is at least eight
// times what their sources state, and a test holds it against Big.
const libraryError = 0x1p-49

// widened returns a set that holds the true values of which the library gave low and high.
func widened(low, high float64) Float {
	return Float{addDown(low, -mulUp(math.Abs(low), libraryError)), addUp(high, mulUp(math.Abs(high), libraryError))}
}

// Pi returns π.
func (Float) Pi() Float { return Float{math.Pi, above(math.Pi)} }

// Exp returns e^a.
func (a Float) Exp() Float {
	const safe = 700 // from overflow, and from numbers with few bits
	if a.IsEmpty() {
		return Empty
	}
	clamp := func(x float64) float64 { return min(max(x, -safe), safe) }
	result := widened(math.Exp(clamp(a.Lo)), math.Exp(clamp(a.Hi)))
	if a.Lo < -safe {
		result.Lo = 0
	} else if a.Lo >= 0 {
		result.Lo = max(result.Lo, 1)
	}
	if a.Hi > safe {
		result.Hi = infinity
	} else if a.Hi <= 0 {
		result.Hi = min(result.Hi, 1)
	}
	return result
}

// Ln returns the logarithms of the positive numbers of a.
func (a Float) Ln() Float {
	const leastNormal = 0x1p-1022
	if !(a.Hi > 0) {
		return Empty
	}
	result := widened(math.Log(max(a.Lo, leastNormal)), math.Log(max(a.Hi, leastNormal)))
	if a.Lo < leastNormal {
		result.Lo = -infinity
	}
	return result
}

// Pow returns a^b, where a is not negative or b is whole.
func (a Float) Pow(b Float) Float {
	const mostWhole = 1 << 20
	switch {
	case a.IsEmpty() || b.IsEmpty():
		return Empty
	case b.Lo == b.Hi && b.Lo == math.Floor(b.Lo) && math.Abs(b.Lo) < mostWhole:
		if b.Lo < 0 {
			a = a.Inv()
		}
		return a.PowInt(int(math.Abs(b.Lo)))
	case a.Lo < 0 && math.Floor(b.Hi) >= b.Lo:
		return Entire
	case b == Point(0.5):
		return a.sqrt()
	}
	result := a.Ln().Mul(b).Exp()
	if a.Has(0) && b.Hi > 0 {
		result = result.Hull(Point(0))
	}
	if a.Has(0) && b.Has(0) {
		result = result.Hull(Point(1))
	}
	return result
}

func (a Float) sqrt() Float {
	a = a.Meet(NonNegative)
	root := Float{math.Sqrt(a.Lo), math.Sqrt(a.Hi)}
	if mulUp(root.Lo, root.Lo) > a.Lo {
		root.Lo = below(root.Lo)
	}
	if mulDown(root.Hi, root.Hi) < a.Hi {
		root.Hi = above(root.Hi)
	}
	return root
}

// Arctan returns the inverse tangent of a.
func (a Float) Arctan() Float { return widened(math.Atan(a.Lo), math.Atan(a.Hi)) }

// Sin returns the sine of a.
func (a Float) Sin() Float { return a.wave(math.Sin, 0.5) }

// Cos returns the cosine of a.
func (a Float) Cos() Float { return a.wave(math.Cos, 0) }

// wave encloses an f that has its extremes, (-1)^k, at (k + phase)·π.
func (a Float) wave(f func(float64) float64, phase float64) Float {
	const largest = 1 << 28
	unit := Float{-1, 1}
	switch {
	case a.IsEmpty():
		return Empty
	case a == Point(0):
		return Point(f(0))
	case a.Magnitude() > largest || a.Width() > 7:
		return unit
	}
	slack := libraryError * (1 + a.Magnitude())
	result := Around(f(a.Lo), slack).Hull(Around(f(a.Hi), slack))
	turns := a.Mul(a.Pi().Inv()).Sub(Point(phase))
	for k := math.Ceil(turns.Lo); k <= turns.Hi; k++ {
		result = result.Hull(Point(1 - 2*math.Abs(math.Mod(k, 2))))
	}
	return result.Meet(unit)
}
