package expr

import "slices"

// MulKeepingPoles is Mul for a product that a modeller wrote. A difference that
// it divides by stays a divisor, so that (x − 1)²/(x − 1) has no value at x = 1.
// That divisor gets its terms in another order, which no later Mul joins with the first.
func MulKeepingPoles(factors ...*Expr) *Expr {
	var parts []*Expr
	for _, factor := range factors {
		if factor.kind == KindProduct {
			parts = append(parts, factor.args...)
		} else {
			parts = append(parts, factor)
		}
	}
	changed := false
	for i, part := range parts {
		divisor, n, whole := part.WholePower()
		cancels := func(other *Expr) bool { base, m, _ := other.WholePower(); return m > 0 && Equal(base, divisor) }
		if whole && n < 0 && len(parts) <= maxSpliced && isDifference(divisor) && slices.ContainsFunc(parts, cancels) {
			parts[i], changed = Pow(Add(slices.Concat(divisor.args[1:], divisor.args[:1])...), Int(int64(n))), true
		}
	}
	if changed {
		return Mul(parts...)
	}
	return Mul(factors...)
}

// isDifference reports whether e is a sum with a negative coefficient.
func isDifference(e *Expr) bool {
	return e.kind == KindSum && slices.ContainsFunc(e.args, func(term *Expr) bool {
		coefficient, _ := term.Factors()
		return coefficient.Sign() < 0
	})
}
