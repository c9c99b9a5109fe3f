// Package interval computes with sets of real numbers, rounding outwards, so
// that a result holds the value of the operation at every point where that is
// defined. Float is fast, and takes wide and unbounded sets. Big has as many
// bits as are asked for, and is meant for narrow ones.
package interval

import "github.com/moiety-crn/moiety/engine/rat"

// A Number is Float or Big. Methods that make a constant take only the
// precision from their receiver.
type Number[T Float | Big] interface {
	Float | Big

	Add(T) T
	Sub(T) T
	Mul(T) T
	Neg() T
	Inv() T
	// PowInt needs an exponent that is not negative.
	PowInt(int) T
	// Pow is defined where the base is not negative, or the exponent is whole.
	Pow(T) T
	Exp() T
	Ln() T
	Sin() T
	Cos() T
	Arctan() T
	Abs() T
	Floor() T
	Min(T) T
	Max(T) T
	Hull(T) T

	Rat(rat.Rat) T
	From(Float) T
	Pi() T

	// Float returns a set that holds the receiver.
	Float() Float
	// Signs returns the signs of the two ends.
	Signs() (low, high int)
	// Within reports whether the receiver is not empty, and lies in the interior of a bounded set.
	Within(T) bool
}

// Sign returns the sign that all of a has, or 0 if there is none.
func Sign[T Number[T]](a T) int {
	low, high := a.Signs()
	return (low + high) / 2
}

// IsZero reports whether a holds 0 and nothing else.
func IsZero[T Number[T]](a T) bool {
	low, high := a.Signs()
	return low == 0 && high == 0
}
