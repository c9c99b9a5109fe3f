// Package buchberger computes Gröbner bases one pair at a time, over any
// field. It serves where F4 does not: exact coefficients, and ideals so small
// that matrices do not pay.
package buchberger

import (
	"cmp"
	"context"
	"slices"
)

// A pair stands for the S-polynomial of elements i and j, or, where j is -1,
// for generator i.
type pair struct {
	i, j  int
	lcm   Monomial
	sugar int64
}

type state[C any] struct {
	*Ring[C]
	generators []Poly[C]
	elements   []Poly[C] // all there have been; monic
	excess     []int64   // by element: its sugar less the degree of its leading monomial
	live       []int     // elements whose leading monomial no other divides
	divisors   []Poly[C] // those elements
	pairs      []pair
}

// Basis returns the reduced basis of the ideal of the generators: monic, with
// ascending leading monomials.
//
// Pairs are pruned as by Gebauer and Möller, and taken by degree in a graded
// order and by sugar in others. Elements are kept reduced by one another
// throughout, which makes their coefficients canonical and so keeps them small.
func (r *Ring[C]) Basis(ctx context.Context, generators []Poly[C]) ([]Poly[C], error) {
	s := r.start(generators)
	for len(s.pairs) > 0 {
		next := s.take()
		p, err := s.reduce(ctx, next)
		if err != nil {
			return nil, err
		}
		if len(p.Monomials) == 0 {
			r.field.Settle(true)
			continue
		}
		if p = r.Monic(p); p.Monomials[0] == 0 {
			r.field.Settle(false)
			return []Poly[C]{p}, r.check(ctx)
		}
		s.insert(p, next.sugar)
		if err := s.reduceTails(ctx, p.Monomials[0]); err != nil {
			return nil, err
		}
		r.field.Settle(false)
	}
	r.sortByLead(s.divisors)
	return s.divisors, r.check(ctx)
}

// Spans reports whether basis is a Gröbner basis of an ideal that holds the
// generators. Its elements must be monic, and no leading monomial may divide another.
func (r *Ring[C]) Spans(ctx context.Context, basis, generators []Poly[C]) (bool, error) {
	s := r.start(generators)
	for _, p := range basis {
		if err := r.check(ctx); err != nil {
			return false, err
		}
		s.insert(p, 0)
	}
	for _, next := range s.pairs {
		if p, err := s.reduce(ctx, next); err != nil || len(p.Monomials) > 0 {
			return false, err
		}
	}
	return true, nil
}

func (r *Ring[C]) start(generators []Poly[C]) *state[C] {
	s := &state[C]{Ring: r, generators: generators}
	for i, p := range generators {
		if len(p.Monomials) > 0 {
			s.pairs = append(s.pairs, pair{i, -1, p.Monomials[0], s.topDegree(p)})
		}
	}
	return s
}

func (s *state[C]) topDegree(p Poly[C]) (top int64) {
	for _, m := range p.Monomials {
		top = max(top, s.degree(m))
	}
	return top
}

func (s *state[C]) take() pair {
	graded := len(s.order) == 1 && !s.order[0].Lex
	best := 0
	for i, p := range s.pairs {
		q := s.pairs[best]
		if !graded && p.sugar != q.sugar {
			if p.sugar < q.sugar {
				best = i
			}
		} else if s.Compare(p.lcm, q.lcm) < 0 {
			best = i
		}
	}
	taken := s.pairs[best]
	s.pairs = slices.Delete(s.pairs, best, best+1)
	return taken
}

func (s *state[C]) reduce(ctx context.Context, p pair) (Poly[C], error) {
	if p.j < 0 {
		return s.NormalForm(ctx, s.generators[p.i], s.divisors)
	}
	a, b, one := s.elements[p.i], s.elements[p.j], s.field.One()
	s.add(one, s.quo(p.lcm, a.Monomials[0]), a, 1)
	s.add(s.field.Neg(one), s.quo(p.lcm, b.Monomials[0]), b, 1)
	return s.drain(ctx, s.divisors)
}

// reduceTails reduces the live elements in which a new leading monomial divides a term.
func (s *state[C]) reduceTails(ctx context.Context, lead Monomial) error {
	for k, p := range s.divisors {
		if !slices.ContainsFunc(p.Monomials[1:], func(m Monomial) bool { return s.Divides(lead, m) }) {
			continue
		}
		s.add(s.field.One(), 0, p, 1)
		tail, err := s.drain(ctx, s.divisors)
		if err != nil {
			return err
		}
		p = Poly[C]{slices.Concat(p.Monomials[:1], tail.Monomials), slices.Concat(p.Coefs[:1], tail.Coefs)}
		s.divisors[k], s.elements[s.live[k]] = p, p
	}
	return nil
}

// insert adds an element and its pairs, and drops what they make redundant.
func (s *state[C]) insert(p Poly[C], sugar int64) {
	lead, index := p.Monomials[0], len(s.elements)
	s.elements = append(s.elements, p)
	s.excess = append(s.excess, max(sugar, s.topDegree(p))-s.degree(lead))
	s.pairs = slices.DeleteFunc(s.pairs, func(q pair) bool {
		return q.j >= 0 && s.Divides(lead, q.lcm) && !s.isLCM(q.lcm, lead, s.lead(q.i)) && !s.isLCM(q.lcm, lead, s.lead(q.j))
	})
	s.pairs = append(s.pairs, s.pairsWith(index)...)
	s.live = append(slices.DeleteFunc(s.live, func(i int) bool { return s.Divides(lead, s.lead(i)) }), index)
	s.divisors = s.divisors[:0]
	for _, i := range s.live {
		s.divisors = append(s.divisors, s.elements[i])
	}
}

func (s *state[C]) lead(i int) Monomial { return s.elements[i].Monomials[0] }

// pairsWith returns the needed pairs of element j with the live elements.
func (s *state[C]) pairsWith(j int) []pair {
	// A live element coprime to j covers no other pair: its leading monomial
	// would divide that of another live element.
	var candidates []pair
	for _, i := range s.live {
		if !s.coprime(s.lead(i), s.lead(j)) {
			lcm := s.lcm(s.lead(i), s.lead(j))
			candidates = append(candidates, pair{i, j, lcm, s.degree(lcm) + max(s.excess[i], s.excess[j])})
		}
	}
	slices.SortStableFunc(candidates, func(a, b pair) int {
		return cmp.Or(cmp.Compare(s.degree(a.lcm), s.degree(b.lcm)),
			cmp.Compare(len(s.elements[a.i].Monomials), len(s.elements[b.i].Monomials)))
	})
	kept := candidates[:0]
	for _, p := range candidates {
		if !slices.ContainsFunc(kept, func(q pair) bool { return s.Divides(q.lcm, p.lcm) }) {
			kept = append(kept, p)
		}
	}
	// Two monomials have a zero S-polynomial.
	return slices.DeleteFunc(kept, func(p pair) bool { return len(s.elements[p.i].Monomials)+len(s.elements[j].Monomials) == 2 })
}

// Interreduce turns a monic Gröbner basis, which it reorders, into the reduced one.
func (r *Ring[C]) Interreduce(ctx context.Context, basis []Poly[C]) (reduced []Poly[C], err error) {
	r.sortByLead(basis)
	for _, p := range basis {
		if r.shortestDivisor(p.Monomials[0], reduced) != nil {
			continue
		}
		if p, err = r.NormalForm(ctx, p, reduced); err != nil {
			return nil, err
		}
		reduced = append(reduced, p)
	}
	return reduced, nil
}

func (r *Ring[C]) sortByLead(polys []Poly[C]) {
	slices.SortFunc(polys, func(a, b Poly[C]) int { return r.Compare(a.Monomials[0], b.Monomials[0]) })
}
