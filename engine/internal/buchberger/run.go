package buchberger

import (
	"context"
	"slices"
)

// A Run is Buchberger's algorithm in the hands of a caller who decides which
// remainder joins the basis and when, and who may continue a copy over an image
// of the field. The criteria that prune pairs look only at leading monomials,
// which such an image keeps.
type Run[C any] struct{ s state[C] }

// NewRun returns a run with no elements.
func (r *Ring[C]) NewRun() *Run[C] { return &Run[C]{state[C]{Ring: r}} }

// Map returns a copy in which image has replaced each element that is still
// needed. The image of a monic polynomial must have the same leading term.
func (r *Run[C]) Map(image func(Poly[C]) Poly[C]) *Run[C] {
	s := state[C]{Ring: r.s.Ring, elements: make([]Poly[C], len(r.s.elements)),
		excess: slices.Clone(r.s.excess), live: slices.Clone(r.s.live), pairs: slices.Clone(r.s.pairs)}
	element := func(i int) Poly[C] {
		if s.elements[i].Monomials == nil {
			s.elements[i] = image(r.s.elements[i])
		}
		return s.elements[i]
	}
	for _, i := range s.live {
		s.divisors = append(s.divisors, element(i))
	}
	for _, p := range s.pairs {
		element(p.i)
		element(p.j)
	}
	return &Run[C]{s}
}

// Elements returns the basis so far, which the caller must not modify. It is
// the reduced one, in no order, once no pair is left and every remainder was added.
func (r *Run[C]) Elements() []Poly[C] { return r.s.divisors }

// Add makes an element of p, which must be monic and reduced by the others.
func (r *Run[C]) Add(ctx context.Context, p Poly[C], sugar int64) error {
	r.s.insert(p, sugar)
	return r.s.reduceTails(ctx, p.Monomials[0])
}

// Sugar returns the sugar of a generator: its highest degree.
func (r *Run[C]) Sugar(p Poly[C]) int64 { return r.s.topDegree(p) }

// Turn says how soon a leading monomial or a pair is due: it is the degree in a
// graded order, and the sugar in others.
func (r *Run[C]) Turn(m Monomial, sugar int64) int64 {
	if len(r.s.order) == 1 && !r.s.order[0].Lex {
		return r.s.degree(m)
	}
	return sugar
}

// NextTurn returns the Turn of the next pair, if there is one.
func (r *Run[C]) NextTurn() (turn int64, ok bool) {
	for _, p := range r.s.pairs {
		if t := r.Turn(p.lcm, p.sugar); !ok || t < turn {
			turn, ok = t, true
		}
	}
	return turn, ok
}

// ReducePair takes the next pair, and returns the remainder of its S-polynomial.
func (r *Run[C]) ReducePair(ctx context.Context) (remainder Poly[C], sugar int64, err error) {
	next := r.s.take()
	remainder, err = r.s.reduce(ctx, next)
	return remainder, next.sugar, err
}

// Cancel returns the remainder of p less c times the multiple of q that has the
// leading term of p. The leading monomial of q must divide that of p.
func (r *Run[C]) Cancel(ctx context.Context, p Poly[C], c C, q Poly[C]) (Poly[C], error) {
	r.s.add(r.s.field.One(), 0, p, 1)
	r.s.add(r.s.field.Neg(c), r.s.quo(p.Monomials[0], q.Monomials[0]), q, 1)
	return r.s.drain(ctx, r.s.divisors)
}
