// Package upoly provides dense polynomials in one variable over a prime field
// and over the integers, with factorisation and real roots.
package upoly

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// A Poly lists coefficients from the constant up. The last is not zero, so
// that the zero polynomial is empty. No function modifies its arguments.
type Poly []uint64

// Trim drops the zeros at the end of a list of coefficients.
func Trim(a []uint64) Poly {
	for len(a) > 0 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
	}
	return a
}

// Degree returns the degree of a, which is -1 for zero.
func (a Poly) Degree() int { return len(a) - 1 }

// A Ring does arithmetic over one field.
type Ring struct{ F zp.Field }

// AddScaled returns a + c*b.
func (r Ring) AddScaled(a Poly, c uint64, b Poly) Poly {
	sum := make(Poly, max(len(a), len(b)))
	copy(sum, a)
	r.F.AddMultiple(sum[:len(b)], b, c)
	return Trim(sum)
}

// Sub returns a - b.
func (r Ring) Sub(a, b Poly) Poly { return r.AddScaled(a, r.F.P-1, b) }

// Scale returns c*a.
func (r Ring) Scale(a Poly, c uint64) Poly { return r.AddScaled(nil, c, a) }

// Mul returns a*b.
func (r Ring) Mul(a, b Poly) Poly {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	product := make(Poly, len(a)+len(b)-1)
	for k := range product {
		from, to := max(0, k-len(b)+1), min(k+1, len(a))
		product[k] = r.F.Convolve(a[from:to], b[:k-from+1])
	}
	return product
}

// QuoRem divides a by b, which must not be zero.
func (r Ring) QuoRem(a, b Poly) (quotient, remainder Poly) {
	if len(a) < len(b) {
		return nil, a
	}
	work, n := slices.Clone(a), b.Degree()
	inverse := r.F.Inv(b[n])
	for i := len(a) - 1; i >= n; i-- {
		work[i] = r.F.Mul(work[i], inverse)
		r.F.AddMultiple(work[i-n:i], b, r.F.Neg(work[i]))
	}
	return work[n:], Trim(work[:n:n])
}

// MulMod returns the remainder of a*b on division by m.
func (r Ring) MulMod(a, b, m Poly) Poly {
	_, remainder := r.QuoRem(r.Mul(a, b), m)
	return remainder
}

// Monic returns a divided by its leading coefficient.
func (r Ring) Monic(a Poly) Poly {
	if len(a) == 0 {
		return nil
	}
	return r.Scale(a, r.F.Inv(a[len(a)-1]))
}

// GCD returns the monic greatest common divisor of a and b.
func (r Ring) GCD(a, b Poly) Poly {
	for len(b) > 1 {
		_, remainder := r.QuoRem(a, b)
		a, b = b, remainder
	}
	if len(b) == 1 {
		return Poly{1}
	}
	return r.Monic(a)
}

// InvMod returns the inverse of a modulo m; ok is false if there is none.
func (r Ring) InvMod(a, m Poly) (inverse Poly, ok bool) {
	var previous Poly
	for inverse = (Poly{1}); len(a) > 1; {
		quotient, remainder := r.QuoRem(m, a)
		m, a = a, remainder
		previous, inverse = inverse, r.Sub(previous, r.Mul(quotient, inverse))
	}
	if len(a) == 0 {
		return nil, false
	}
	return r.Scale(inverse, r.F.Inv(a[0])), true
}

// Eval returns the value of a at x.
func (r Ring) Eval(a Poly, x uint64) uint64 {
	var value uint64
	for i := len(a) - 1; i >= 0; i-- {
		value = r.F.Add(r.F.Mul(value, x), a[i])
	}
	return value
}

// Derivative returns the derivative of a.
func (r Ring) Derivative(a Poly) Poly {
	var d Poly
	for i := 1; i < len(a); i++ {
		d = append(d, r.F.Mul(a[i], r.F.Int(int64(i))))
	}
	return Trim(d)
}

// FromRoots returns the monic polynomial with the given roots.
func (r Ring) FromRoots(roots []uint64) Poly {
	a := make(Poly, len(roots)+1)
	a[len(roots)] = 1
	for n, root := range roots {
		for i := len(roots) - n - 1; i < len(roots); i++ {
			a[i] = r.F.Sub(a[i], r.F.Mul(root, a[i+1]))
		}
	}
	return a
}

// Lagrange returns for each node the polynomial of least degree that is 1
// there and 0 at the other nodes, which must be distinct.
func (r Ring) Lagrange(nodes []uint64) []Poly {
	all := r.FromRoots(nodes)
	basis := make([]Poly, len(nodes))
	for i, node := range nodes {
		others, _ := r.QuoRem(all, Poly{r.F.Neg(node), 1})
		basis[i] = r.Scale(others, r.F.Inv(r.Eval(others, node)))
	}
	return basis
}
