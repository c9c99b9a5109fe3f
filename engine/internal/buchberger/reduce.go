package buchberger

import (
	"context"
	"sort"
)

// A Product is A times B.
type Product[C any] struct{ A, B C }

// A Field does the arithmetic of coefficients of type C.
type Field[C any] interface {
	One() C
	Neg(C) C
	Inv(C) C
	// Sum adds products. All contributions to one coefficient arrive together.
	Sum([]Product[C]) (sum C, nonzero bool)
	// Settle ends the reduction of a generator or an S-polynomial. If that
	// gave zero, no coefficient made since the previous call is used again.
	Settle(zero bool)
	// Err is not nil once the field wants the computation to stop.
	Err() error
}

// A Poly has non-zero coefficients, and its monomials in descending order.
type Poly[C any] struct {
	Monomials []Monomial
	Coefs     []C
}

// A Ring computes with polynomials over one field and one table. It is not
// safe for concurrent use, and of no use after an error.
type Ring[C any] struct {
	*Table
	field Field[C]
	// The polynomial under reduction is a heap of its monomials, each with a
	// linked list of products that are summed when it reaches the top.
	heap     []Monomial
	lists    []int32 // by monomial: the first link, plus one
	links    []link[C]
	free     int32 // the first unused link, plus one
	products []Product[C]
}

type link[C any] struct {
	product Product[C]
	next    int32
}

// NewRing returns a ring with the monomials of a table.
func NewRing[C any](table *Table, field Field[C]) *Ring[C] {
	return &Ring[C]{Table: table, field: field}
}

// add adds c*shift*p, from term number from on, to the polynomial under reduction.
func (r *Ring[C]) add(c C, shift Monomial, p Poly[C], from int) {
	for i := from; i < len(p.Monomials); i++ {
		m := r.mul(shift, p.Monomials[i])
		for int(m) >= len(r.lists) {
			r.lists = append(r.lists, 0)
		}
		if r.lists[m] == 0 {
			r.push(m)
		}
		if r.free == 0 {
			r.links = append(r.links, link[C]{})
			r.free = int32(len(r.links))
		}
		at := r.free
		r.free = r.links[at-1].next
		r.links[at-1], r.lists[m] = link[C]{Product[C]{c, p.Coefs[i]}, r.lists[m]}, at
	}
}

func (r *Ring[C]) push(m Monomial) {
	r.heap = append(r.heap, m)
	r.raise(len(r.heap)-1, m)
}

func (r *Ring[C]) raise(i int, m Monomial) {
	for ; i > 0 && r.Compare(r.heap[(i-1)/2], m) < 0; i = (i - 1) / 2 {
		r.heap[i] = r.heap[(i-1)/2]
	}
	r.heap[i] = m
}

// pop removes the greatest monomial, and returns it with its products.
func (r *Ring[C]) pop() (Monomial, []Product[C]) {
	top, last, i := r.heap[0], len(r.heap)-1, 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && r.Compare(r.heap[child], r.heap[child+1]) < 0 {
			child++
		}
		r.heap[i], i = r.heap[child], child
	}
	r.raise(i, r.heap[last])
	r.heap, r.products = r.heap[:last], r.products[:0]
	for r.lists[top] != 0 {
		at := r.lists[top]
		r.products = append(r.products, r.links[at-1].product)
		r.lists[top], r.links[at-1], r.free = r.links[at-1].next, link[C]{next: r.free}, at
	}
	return top, r.products
}

// drain divides the polynomial under reduction by monic divisors, and returns the remainder.
func (r *Ring[C]) drain(ctx context.Context, divisors []Poly[C]) (remainder Poly[C], err error) {
	for len(r.heap) > 0 {
		m, products := r.pop()
		c, nonzero := r.field.Sum(products)
		if err := r.check(ctx); err != nil {
			return Poly[C]{}, err
		}
		if !nonzero {
			continue
		}
		if d := r.shortestDivisor(m, divisors); d != nil {
			r.add(r.field.Neg(c), r.quo(m, d.Monomials[0]), *d, 1)
		} else {
			remainder.Monomials, remainder.Coefs = append(remainder.Monomials, m), append(remainder.Coefs, c)
		}
	}
	return remainder, r.check(ctx)
}

func (r *Ring[C]) check(ctx context.Context) error {
	if r.err != nil {
		return r.err
	}
	if err := r.field.Err(); err != nil {
		return err
	}
	return ctx.Err()
}

func (r *Ring[C]) shortestDivisor(m Monomial, divisors []Poly[C]) (best *Poly[C]) {
	for i := range divisors {
		d := &divisors[i]
		if (best == nil || len(d.Monomials) < len(best.Monomials)) && r.Divides(d.Monomials[0], m) {
			best = d
		}
	}
	return best
}

// NormalForm returns the remainder of p on division by monic divisors.
func (r *Ring[C]) NormalForm(ctx context.Context, p Poly[C], divisors []Poly[C]) (Poly[C], error) {
	r.add(r.field.One(), 0, p, 0)
	return r.drain(ctx, divisors)
}

// Monic returns p, which must not be zero, divided by its leading coefficient.
func (r *Ring[C]) Monic(p Poly[C]) Poly[C] {
	coefs := make([]C, len(p.Coefs))
	coefs[0] = r.field.One()
	inverse := r.field.Inv(p.Coefs[0])
	for i := 1; i < len(coefs); i++ {
		r.products = append(r.products[:0], Product[C]{inverse, p.Coefs[i]})
		coefs[i], _ = r.field.Sum(r.products)
	}
	return Poly[C]{p.Monomials, coefs}
}

// Sort puts the terms of p, whose monomials must be distinct, in order.
func (r *Ring[C]) Sort(p Poly[C]) { sort.Sort(byMonomial[C]{r.Table, p}) }

type byMonomial[C any] struct {
	*Table
	Poly[C]
}

func (s byMonomial[C]) Len() int           { return len(s.Monomials) }
func (s byMonomial[C]) Less(i, j int) bool { return s.Compare(s.Monomials[i], s.Monomials[j]) > 0 }
func (s byMonomial[C]) Swap(i, j int) {
	s.Monomials[i], s.Monomials[j] = s.Monomials[j], s.Monomials[i]
	s.Coefs[i], s.Coefs[j] = s.Coefs[j], s.Coefs[i]
}
