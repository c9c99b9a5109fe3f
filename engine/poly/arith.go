package poly

import (
	"container/heap"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/rat"
)

// ErrTooLarge is wrapped by errors that refuse a result for its size.
var ErrTooLarge = limit.ErrTooLarge

const (
	// A product of maxProductTerms terms takes a second and 290 MB (BenchmarkAtTheLimits).
	maxProductTerms = 2_000_000
	// maxProductDegree keeps exponents, which have 32 bits, far from overflow.
	maxProductDegree = 1 << 24
)

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	if p.IsZero() {
		return q
	}
	return p.addScaled(rat.Int(1), q)
}

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.addScaled(rat.Int(-1), q) }

func (p Poly) addScaled(c rat.Rat, q Poly) Poly {
	if q.IsZero() {
		return p
	}
	a, b := p.terms, q.terms
	sum := make([]Term, 0, len(a)+len(b))
	for len(b) > 0 {
		order := -1
		if len(a) > 0 {
			order = a[0].Mono.Compare(b[0].Mono)
		}
		if order > 0 {
			sum, a = append(sum, a[0]), a[1:]
			continue
		}
		t := Term{c.Mul(b[0].Coef), b[0].Mono}
		if b = b[1:]; order == 0 {
			t.Coef, a = t.Coef.Add(a[0].Coef), a[1:]
		}
		if !t.Coef.IsZero() {
			sum = append(sum, t)
		}
	}
	return Poly{append(sum, a...)}
}

// Sum returns the sum of many polynomials, faster than repeated Add.
func Sum(parts ...Poly) Poly {
	switch len(parts) {
	case 0:
		return Poly{}
	case 1:
		return parts[0]
	}
	half := len(parts) / 2
	return Sum(parts[:half]...).Add(Sum(parts[half:]...))
}

// Neg returns -p.
func (p Poly) Neg() Poly { return p.Scale(rat.Int(-1)) }

// Scale returns c * p.
func (p Poly) Scale(c rat.Rat) Poly { return p.MulTerm(Term{Coef: c}) }

// MulTerm returns t * p. The monomial of t may have negative exponents if the
// product has none.
func (p Poly) MulTerm(t Term) Poly {
	switch {
	case t.Coef.IsZero():
		return Poly{}
	case t.Coef.IsOne() && len(t.Mono) == 0:
		return p
	}
	terms := make([]Term, len(p.terms))
	for i, s := range p.terms {
		terms[i] = Term{s.Coef.Mul(t.Coef), s.Mono.Mul(t.Mono)}
	}
	return Poly{terms}
}

// Mul returns p * q. Where the factors may be large, use Product.
func (p Poly) Mul(q Poly) Poly {
	product, _ := p.mul(q, func(int) error { return nil })
	return product
}

// Product returns the product of factors, unless ctx ends or it has millions of
// terms or a degree of millions.
func Product(ctx context.Context, factors ...Poly) (Poly, error) {
	product, err := Int(1), ctx.Err()
	for i := 0; i < len(factors) && err == nil; i++ {
		product, err = product.mulWithin(ctx, factors[i], maxProductTerms)
	}
	return product, err
}

func (p Poly) mulWithin(ctx context.Context, q Poly, maxTerms int) (Poly, error) {
	if p.Degree()+q.Degree() > maxProductDegree {
		return Poly{}, ErrTooLarge
	}
	return p.mul(q, func(terms int) error {
		if terms > maxTerms {
			return ErrTooLarge
		}
		return ctx.Err()
	})
}

// mul asks goOn, with the number of terms so far, after each row of products.
func (p Poly) mul(q Poly, goOn func(terms int) error) (Poly, error) {
	if p.Len() > q.Len() {
		p, q = q, p
	}
	if p.Len() <= 1 {
		return q.MulTerm(p.Lead()), nil
	}
	if product, ok, err := p.mulPacked(q, goOn); ok {
		return product, err
	}
	sum := newAccumulator(q.Len())
	for _, a := range p.terms {
		for _, b := range q.terms {
			sum.addProduct(a, b)
		}
		if err := goOn(len(sum.terms)); err != nil {
			return Poly{}, err
		}
	}
	return New(sum.terms...), nil
}

// Pow returns p to the power n, which must not be negative. Where the result
// may be large, use Product.
func (p Poly) Pow(n int) Poly {
	if p.Len() <= 1 {
		return New(Term{p.Lead().Coef.Pow(n), p.Lead().Mono.Pow(n)})
	}
	power := Int(1)
	for range n {
		power = power.Mul(p)
	}
	return power
}

// Divide returns p / q if q divides p, and otherwise false. It panics if q is 0.
func (p Poly) Divide(q Poly) (Poly, bool) {
	inverse, lead := q.Lead().Coef.Inv(), q.Lead().Mono
	if p.IsZero() {
		return p, true
	}
	if !q.terms[q.Len()-1].Mono.Divides(p.terms[p.Len()-1].Mono) {
		return Poly{}, false
	}
	// The remainder is an accumulator, and a heap hands out its terms in falling order.
	rest := &termHeap{accumulator: newAccumulator(p.Len())}
	for _, t := range p.terms {
		rest.add(t, Term{Coef: rat.Int(1)})
	}
	var quotient []Term
	for rest.Len() > 0 {
		top := rest.terms[rest.order[0]]
		heap.Pop(rest)
		if top.Coef.IsZero() {
			continue
		}
		if !lead.Divides(top.Mono) {
			return Poly{}, false
		}
		t := Term{top.Coef.Mul(inverse), top.Mono.Quo(lead)}
		quotient = append(quotient, t)
		for _, s := range q.terms[1:] {
			rest.add(Term{t.Coef.Neg(), t.Mono}, s)
		}
	}
	return Poly{slices.Clip(quotient)}, true
}
