package function

// Signs is a set of signs: those that a quantity may have. Each operation
// returns at least every sign that its result can have.
type Signs uint8

// The single signs, and their usual unions.
const (
	Negative Signs = 1 << iota
	Zero
	Positive
	// Pole is no sign. It marks a quantity that may divide by zero.
	Pole

	NonNegative = Zero | Positive
	NonPositive = Zero | Negative
	NonZero     = Negative | Positive
	Any         = Negative | Zero | Positive
)

// SignsOf returns the sign of a number. Use Known for a sign where 0 means unknown.
func SignsOf(number int) Signs { return Negative << (1 + max(-1, min(1, number))) }

// Known is the inverse of Strict: Positive for 1, Negative for -1, and Any for 0.
func Known(sign int) Signs {
	if sign == 0 {
		return Any
	}
	return SignsOf(sign)
}

// Strict returns 1 or -1 if that is the only sign and there is no pole, and otherwise 0.
func (s Signs) Strict() int {
	switch s {
	case Positive:
		return 1
	case Negative:
		return -1
	}
	return 0
}

// Within reports whether s has nothing that bound lacks.
func (s Signs) Within(bound Signs) bool { return s&^bound == 0 }

// Has reports whether s has any of the given signs.
func (s Signs) Has(signs Signs) bool { return s&signs != 0 }

// Neg returns the signs of the opposite.
func (s Signs) Neg() Signs { return s.Mul(Negative) }

// Add returns the signs of a sum.
func (s Signs) Add(t Signs) Signs {
	return s.combine(t, func(a, b int) Signs {
		if a*b < 0 {
			return Any
		}
		return SignsOf(a + b)
	})
}

// Mul returns the signs of a product.
func (s Signs) Mul(t Signs) Signs {
	return s.combine(t, func(a, b int) Signs { return SignsOf(a * b) })
}

// Pow returns the signs of a whole power.
func (s Signs) Pow(n int) Signs {
	if n < 0 && s.Has(Zero) {
		s = s&^Zero | Pole
	}
	if n%2 == 0 && s.Has(Negative) {
		s = s&^Negative | Positive
	}
	return s
}

// combine unites the results of an operation on each sign of s with each of t.
func (s Signs) combine(t Signs, operation func(a, b int) Signs) Signs {
	result := (s | t) & Pole
	for a := -1; a <= 1; a++ {
		for b := -1; b <= 1; b++ {
			if s.Has(SignsOf(a)) && t.Has(SignsOf(b)) {
				result |= operation(a, b)
			}
		}
	}
	return result
}
