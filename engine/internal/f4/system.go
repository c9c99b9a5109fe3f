package f4

import (
	"fmt"
	"slices"
)

// load checks a system and interns it, term for term.
func (e *engine) load(s System) ([]polynomial, error) {
	ids := make([]uint32, len(s.Monomials))
	for i, m := range s.Monomials {
		for k, p := range m {
			if p.Exp < 1 || p.Var < 0 || int(p.Var) >= len(e.order.weights) || k > 0 && p.Var <= m[k-1].Var {
				return nil, fmt.Errorf("monomial %d is not a list of positive powers of ascending variables below %d", i, len(e.order.weights))
			}
		}
		if e.order.degree(m) > maxDegree {
			return nil, ErrOverflow
		}
		ids[i] = e.table.intern(m)
	}
	polys := make([]polynomial, len(s.Polys))
	for i, f := range s.Polys {
		n := len(f.Terms)
		if n != len(f.Coeffs) || n > 0 && int64(slices.Max(f.Terms)) >= int64(len(ids)) {
			return nil, fmt.Errorf("polynomial %d does not have one listed monomial for each coefficient", i)
		}
		g := polynomial{lead: none, tail: make([]uint32, n), coeffs: make([]uint32, n), source: int32(i)}
		for k, term := range f.Terms {
			g.tail[k], g.coeffs[k] = ids[term], e.matrix.field.reduce(uint64(f.Coeffs[k]))
		}
		polys[i] = g
	}
	return polys, e.table.err
}

// normalise sorts and collects the terms of a loaded polynomial, and makes it
// monic. It reports false for zero.
func (e *engine) normalise(f polynomial) (polynomial, bool) {
	type term struct{ monomial, coeff uint32 }
	terms := make([]term, len(f.tail))
	for i := range terms {
		terms[i] = term{f.tail[i], f.coeffs[i]}
	}
	slices.SortFunc(terms, func(a, b term) int { return e.table.compare(b.monomial, a.monomial) })
	tail, coeffs, sum := f.tail[:0], f.coeffs[:0], uint32(0)
	for i, t := range terms {
		sum = e.matrix.field.reduce(uint64(sum + t.coeff))
		if sum != 0 && (i+1 == len(terms) || terms[i+1].monomial != t.monomial) {
			tail, coeffs, sum = append(tail, t.monomial), append(coeffs, sum), 0
		}
	}
	if len(tail) == 0 {
		return f, false
	}
	e.matrix.field.divide(coeffs[1:], coeffs[0])
	return polynomial{lead: tail[0], tail: tail[1:], coeffs: coeffs[1:]}, true
}

// export takes polynomials out of the engine, without their padding. It spoils
// their coefficients.
func (e *engine) export(polys []polynomial) System {
	position := make([]uint32, e.table.len())
	var used []uint32
	powers, entries := 0, 0
	use := func(m uint32) {
		if m != none && position[m] == 0 {
			position[m], used, powers = 1, append(used, m), powers+len(e.table.at(m))
		}
	}
	for _, f := range polys {
		use(f.lead)
		entries += len(f.tail)
		for i, m := range f.tail {
			if position[m] == 0 && f.coeffs[i] != 0 {
				use(m)
			}
		}
	}
	e.table.sortDescending(used, make([]uint64, len(used)))
	s := System{make([]Monomial, len(used)), make([]Poly, len(polys))}
	store := make(Monomial, 0, powers)
	for i, m := range used {
		start := len(store)
		store = append(store, e.table.at(m)...)
		position[m], s.Monomials[i] = uint32(i), slices.Clip(store[start:])
	}
	e.matrix.forEach(len(polys), entries, func(i int) { s.Polys[i] = polys[i].renumbered(position) })
	return s
}

// renumbered returns f without its padding, and with monomial m as position[m].
func (f *polynomial) renumbered(position []uint32) Poly {
	terms, coeffs, n := make([]uint32, len(f.tail)+1), f.coeffs[:len(f.tail)], 0
	if f.lead != none {
		terms[0], coeffs, n = position[f.lead], slices.Insert(coeffs, 0, 1), 1
	}
	for k, c := range coeffs[n:] {
		terms[n], coeffs[n] = position[f.tail[k]], c
		n += int(-c >> 31) // c is below 2^31
	}
	return Poly{terms[:n], coeffs[:n]}
}
