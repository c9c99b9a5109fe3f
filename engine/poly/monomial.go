package poly

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

// A Power is the variable with index Var to the power Exp.
type Power struct{ Var, Exp int32 }

// A Monomial is a product of powers, by rising Var and with no Exp of 0. The
// nil monomial is 1. Monomials are shared and never modified. Exponents may be
// negative in a monomial that stands alone, but not within a Poly.
type Monomial []Power

// VarPower returns variable v to the power n.
func VarPower(v, n int) Monomial {
	if n == 0 {
		return nil
	}
	return Monomial{{int32(v), exponent(int64(n))}}
}

// exponent panics rather than wrap around: Ring's limits keep input far from that.
func exponent(n int64) int32 {
	if n > math.MaxInt32 || n < -math.MaxInt32 {
		panic("poly: an exponent overflows")
	}
	return int32(n)
}

// FromExponents returns the monomial in which variable v has exponents[v].
func FromExponents[E ~int | ~int32 | ~uint8 | ~uint16 | ~uint32](exponents []E) Monomial {
	var m Monomial
	for v, n := range exponents {
		if n != 0 {
			m = append(m, Power{int32(v), exponent(int64(n))})
		}
	}
	return m
}

// Degree returns the sum of the exponents.
func (m Monomial) Degree() int {
	degree := 0
	for _, p := range m {
		degree += int(p.Exp)
	}
	return degree
}

// Exp returns the exponent of variable v.
func (m Monomial) Exp(v int) int {
	for _, p := range m {
		if int(p.Var) == v {
			return int(p.Exp)
		}
	}
	return 0
}

// merge appends to out the monomial whose exponents combine those of a and b.
func merge(out, a, b Monomial, combine func(x, y int64) int64) Monomial {
	for len(a) > 0 || len(b) > 0 {
		var x, y Power
		switch {
		case len(b) == 0 || len(a) > 0 && a[0].Var < b[0].Var:
			x, a = a[0], a[1:]
		case len(a) == 0 || b[0].Var < a[0].Var:
			y, b = b[0], b[1:]
		default:
			x, y, a, b = a[0], b[0], a[1:], b[1:]
		}
		if n := combine(int64(x.Exp), int64(y.Exp)); n != 0 {
			out = append(out, Power{max(x.Var, y.Var), exponent(n)})
		}
	}
	return out
}

// appendProduct is merge for sums of exponents, which is most of all work.
func appendProduct(out, a, b Monomial) Monomial {
	for len(a) > 0 && len(b) > 0 {
		switch x, y := a[0], b[0]; {
		case x.Var < y.Var:
			out, a = append(out, x), a[1:]
		case y.Var < x.Var:
			out, b = append(out, y), b[1:]
		default:
			if n := int64(x.Exp) + int64(y.Exp); n != 0 {
				out = append(out, Power{x.Var, exponent(n)})
			}
			a, b = a[1:], b[1:]
		}
	}
	return append(append(out, a...), b...)
}

// Mul returns m * n.
func (m Monomial) Mul(n Monomial) Monomial {
	switch {
	case len(m) == 0:
		return n
	case len(n) == 0:
		return m
	}
	return appendProduct(make(Monomial, 0, len(m)+len(n)), m, n)
}

// Quo returns m / n, with negative exponents unless n divides m.
func (m Monomial) Quo(n Monomial) Monomial {
	return merge(make(Monomial, 0, len(m)), m, n, func(x, y int64) int64 { return x - y })
}

// Pow returns m to the power n.
func (m Monomial) Pow(n int) Monomial {
	return merge(nil, m, nil, func(x, _ int64) int64 { return x * int64(exponent(int64(n))) })
}

// GCD returns the monomial with the lesser exponents of m and n.
func (m Monomial) GCD(n Monomial) Monomial {
	return merge(nil, m, n, func(x, y int64) int64 { return min(x, y) })
}

// LCM returns the monomial with the greater exponents of m and n.
func (m Monomial) LCM(n Monomial) Monomial {
	return merge(nil, m, n, func(x, y int64) int64 { return max(x, y) })
}

// Divides reports whether m divides n. Neither may have a negative exponent.
func (m Monomial) Divides(n Monomial) bool {
	for _, p := range m {
		for len(n) > 0 && n[0].Var < p.Var {
			n = n[1:]
		}
		if len(n) == 0 || n[0].Var != p.Var || n[0].Exp < p.Exp {
			return false
		}
	}
	return true
}

// Split returns the part of m in the variables below index v, and the rest.
func (m Monomial) Split(v int) (below, rest Monomial) {
	at := 0
	for at < len(m) && int(m[at].Var) < v {
		at++
	}
	return m[:at:at], m[at:]
}

// Equal reports whether m and n are the same monomial.
func (m Monomial) Equal(n Monomial) bool { return slices.Equal(m, n) }

// Compare orders monomials by grevlex, in which variable 0 is the greatest.
func (m Monomial) Compare(n Monomial) int {
	if c := cmp.Compare(m.Degree(), n.Degree()); c != 0 {
		return c
	}
	for i, j := len(m)-1, len(n)-1; i >= 0 || j >= 0; i, j = i-1, j-1 {
		switch {
		case j < 0 || i >= 0 && m[i].Var > n[j].Var:
			return cmp.Compare(0, m[i].Exp)
		case i < 0 || n[j].Var > m[i].Var:
			return cmp.Compare(n[j].Exp, 0)
		case m[i].Exp != n[j].Exp:
			return cmp.Compare(n[j].Exp, m[i].Exp)
		}
	}
	return 0
}

// Key returns a text that only equal monomials share, for use in maps.
func (m Monomial) Key() string { return string(m.appendKey(make([]byte, 0, 64))) }

func (m Monomial) appendKey(key []byte) []byte {
	for _, p := range m {
		key = binary.AppendVarint(binary.AppendUvarint(key, uint64(p.Var)), int64(p.Exp))
	}
	return key
}
