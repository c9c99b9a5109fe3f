package lazy

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// A Term is a number other than zero times a monomial.
type Term struct {
	Coef Number
	Mono poly.Monomial
}

// A Poly holds terms by falling grevlex order. Exponents may be negative.
// Polynomials are shared and never modified.
type Poly []Term

// Collect returns the sum of terms, which it takes over.
func (f *Field) Collect(terms []Term) Poly {
	slices.SortStableFunc(terms, func(s, t Term) int { return t.Mono.Compare(s.Mono) })
	sum := terms[:0]
	for _, t := range terms {
		if last := len(sum) - 1; last >= 0 && sum[last].Mono.Equal(t.Mono) {
			sum[last].Coef = f.Add(sum[last].Coef, t.Coef)
		} else {
			sum = append(sum, t)
		}
	}
	return slices.DeleteFunc(sum, func(t Term) bool { return t.Coef.IsZero() })
}

// Scale returns t * p.
func (f *Field) Scale(t Term, p Poly) Poly {
	product := make(Poly, len(p))
	for i, s := range p {
		product[i] = Term{f.Mul(t.Coef, s.Coef), t.Mono.Mul(s.Mono)}
	}
	return product
}

// Times returns p * q.
func (f *Field) Times(p, q Poly) Poly {
	if len(p) == 1 {
		return f.Scale(p[0], q)
	}
	terms := make([]Term, 0, len(p)*len(q))
	for _, t := range p {
		terms = append(terms, f.Scale(t, q)...)
	}
	return f.Collect(terms)
}

// Cancel returns p less the multiple of q that removes the term p[i], which
// has the monomial of q[j]. That cancellation needs no proof.
func (f *Field) Cancel(p Poly, i int, q Poly, j int) Poly {
	factor, pivot := f.Neg(f.Quo(p[i].Coef, q[j].Coef)), q[j].Mono
	sum := make(Poly, 0, len(p)+len(q)-2)
	for _, t := range q {
		for len(p) > 0 && p[0].Mono.Compare(t.Mono) > 0 {
			sum, p = append(sum, p[0]), p[1:]
		}
		if t.Mono.Equal(pivot) {
			p = p[1:]
			continue
		}
		t.Coef = f.Mul(factor, t.Coef)
		if len(p) > 0 && p[0].Mono.Equal(t.Mono) {
			t.Coef, p = f.Add(p[0].Coef, t.Coef), p[1:]
		}
		if !t.Coef.IsZero() {
			sum = append(sum, t)
		}
	}
	return append(sum, p...)
}

// Proportional returns the c with p = c * q, if there is one. Neither may be zero.
func (f *Field) Proportional(p, q Poly) (c Number, ok bool) {
	alike := func(s, t Term) bool {
		return s.Mono.Equal(t.Mono) && f.Mod.Mul(s.Coef.Image, q[0].Coef.Image) == f.Mod.Mul(t.Coef.Image, p[0].Coef.Image)
	}
	if !slices.EqualFunc(p, q, alike) {
		return Number{}, false
	}
	c = f.Quo(p[0].Coef, q[0].Coef)
	for i := 1; i < len(p); i++ {
		f.Equal(p[i].Coef, f.Mul(c, q[i].Coef)) // for the claim
	}
	return c, true
}

// Find returns the position of a monomial in p.
func (p Poly) Find(m poly.Monomial) (i int, ok bool) {
	return slices.BinarySearchFunc(p, m, func(t Term, m poly.Monomial) int { return m.Compare(t.Mono) })
}

// Content returns the greatest monomial that divides p, which must not be zero.
func (p Poly) Content() poly.Monomial {
	common := p[0].Mono
	for _, t := range p[1:] {
		common = common.GCD(t.Mono)
	}
	return common
}

// Over returns p / m.
func (p Poly) Over(m poly.Monomial) Poly {
	if len(m) == 0 {
		return p
	}
	quotient := make(Poly, len(p))
	for i, t := range p {
		quotient[i] = Term{t.Coef, t.Mono.Quo(m)}
	}
	return quotient
}
