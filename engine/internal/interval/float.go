package interval

import (
	"cmp"
	"math"

	"github.com/moiety-crn/moiety/engine/rat"
)

// A Float is the set of real numbers from Lo to Hi. An infinite end is not part
// of it. Both ends are NaN if it is empty.
type Float struct{ Lo, Hi float64 }

// Sets that often occur.
var (
	Empty       = Float{Lo: math.NaN(), Hi: math.NaN()}
	Entire      = Float{Lo: -infinity, Hi: infinity}
	NonNegative = Float{Lo: 0, Hi: infinity}
)

// Point returns the set of x alone.
func Point(x float64) Float { return Float{x, x} }

// Around returns the numbers that are no further than radius from x.
func Around(x, radius float64) Float { return Float{addDown(x, -radius), addUp(x, radius)} }

// Rat returns the narrowest set that holds x.
func (Float) Rat(x rat.Rat) Float {
	const exact = 1 << 53
	if n, whole := x.Int64(); whole && -exact < n && n < exact {
		return Point(float64(n))
	}
	return WithBits(53).Rat(x).Float()
}

// From returns b.
func (Float) From(b Float) Float { return b }

// Float returns a.
func (a Float) Float() Float { return a }

// IsEmpty reports whether a holds no number.
func (a Float) IsEmpty() bool { return !(a.Lo <= a.Hi) }

// IsBounded reports whether a is not empty and has finite ends.
func (a Float) IsBounded() bool { return a.Lo > -infinity && a.Hi < infinity }

// Has reports whether a holds x.
func (a Float) Has(x float64) bool { return a.Lo <= x && x <= a.Hi }

// Within reports whether a is not empty, and lies in the interior of a bounded b.
func (a Float) Within(b Float) bool { return b.IsBounded() && b.Lo < a.Lo && a.Hi < b.Hi }

// SubsetOf reports whether a is not empty, and lies in b.
func (a Float) SubsetOf(b Float) bool { return b.Lo <= a.Lo && a.Hi <= b.Hi }

// Signs returns the signs of the ends, or -1 and 1 if a is empty.
func (a Float) Signs() (low, high int) {
	if a.IsEmpty() {
		return -1, 1
	}
	return cmp.Compare(a.Lo, 0), cmp.Compare(a.Hi, 0)
}

// Mid returns a number near the middle of a bounded a.
func (a Float) Mid() float64 { return min(max(a.Lo/2+a.Hi/2, a.Lo), a.Hi) }

// Width returns at least the distance of the ends.
func (a Float) Width() float64 { return addUp(a.Hi, -a.Lo) }

// Magnitude returns the largest absolute value in a.
func (a Float) Magnitude() float64 { return max(-a.Lo, a.Hi) }

// Meet returns the numbers that are in both.
func (a Float) Meet(b Float) Float {
	both := Float{max(a.Lo, b.Lo), min(a.Hi, b.Hi)}
	if both.IsEmpty() {
		return Empty
	}
	return both
}

// Hull returns the least interval that holds both.
func (a Float) Hull(b Float) Float {
	switch {
	case a.IsEmpty():
		return b
	case b.IsEmpty():
		return a
	}
	return Float{min(a.Lo, b.Lo), max(a.Hi, b.Hi)}
}

// Neg returns -a.
func (a Float) Neg() Float { return Float{-a.Hi, -a.Lo} }

// Add returns a + b.
func (a Float) Add(b Float) Float { return Float{addDown(a.Lo, b.Lo), addUp(a.Hi, b.Hi)} }

// Sub returns a - b.
func (a Float) Sub(b Float) Float { return a.Add(b.Neg()) }

// Mul returns a·b.
func (a Float) Mul(b Float) Float {
	switch {
	case a.Lo >= 0 && b.Lo >= 0:
		return Float{mulDown(a.Lo, b.Lo), mulUp(a.Hi, b.Hi)}
	case a.Hi <= 0 && b.Lo >= 0:
		return Float{mulDown(a.Lo, b.Hi), mulUp(a.Hi, b.Lo)}
	case a.Lo >= 0 && b.Hi <= 0:
		return Float{mulDown(a.Hi, b.Lo), mulUp(a.Lo, b.Hi)}
	case a.Hi <= 0 && b.Hi <= 0:
		return Float{mulDown(a.Hi, b.Hi), mulUp(a.Lo, b.Lo)}
	case a.IsEmpty() || b.IsEmpty():
		return Empty
	}
	// One factor holds 0 inside, so the product does not lie on one side of it.
	return Float{min(mulDown(a.Lo, b.Hi), mulDown(a.Hi, b.Lo)), max(mulUp(a.Lo, b.Lo), mulUp(a.Hi, b.Hi))}
}

// Inv returns 1/a, for the numbers of a other than 0.
func (a Float) Inv() Float {
	switch {
	case a.Lo > 0 || a.Hi < 0:
		return Float{inverseDown(a.Hi), inverseUp(a.Lo)}
	case a.IsEmpty() || a.Lo == a.Hi:
		return Empty
	case a.Lo == 0:
		return Float{inverseDown(a.Hi), infinity}
	case a.Hi == 0:
		return Float{-infinity, inverseUp(a.Lo)}
	}
	return Entire
}

// Abs returns |a|.
func (a Float) Abs() Float { return Float{max(a.Lo, -a.Hi, 0), a.Magnitude()} }

// Min returns the lesser of a number from each.
func (a Float) Min(b Float) Float { return Float{min(a.Lo, b.Lo), min(a.Hi, b.Hi)} }

// Max returns the greater of a number from each.
func (a Float) Max(b Float) Float { return Float{max(a.Lo, b.Lo), max(a.Hi, b.Hi)} }

// Floor returns a rounded down to whole numbers.
func (a Float) Floor() Float { return Float{math.Floor(a.Lo), math.Floor(a.Hi)} }

// PowInt returns a^n, for an n that is not negative.
func (a Float) PowInt(n int) Float {
	if n%2 == 0 {
		a = a.Abs()
	}
	switch {
	case a.IsEmpty():
		return Empty
	case a.Lo >= 0:
		return Float{powerBy(mulDown, a.Lo, n), powerBy(mulUp, a.Hi, n)}
	case a.Hi <= 0:
		return a.Neg().PowInt(n).Neg()
	}
	return Float{-powerBy(mulUp, -a.Lo, n), powerBy(mulUp, a.Hi, n)}
}
