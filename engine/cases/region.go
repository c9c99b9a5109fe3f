// Package cases divides the space of parameters into regions, on each of which a
// computation takes one course.
//
// A Region is given by polynomials that vanish and others that do not. Each
// equation that is linear in some parameter is solved for it, so that nearly
// every region is an open part of the space of the other parameters. There a
// polynomial has one normal form and one factorisation, and no Gröbner basis is
// needed. Only the equations that remain are kept as such a basis.
//
// A region is dropped only on proof that it is empty, so the parts of a split
// are always disjoint and cover what was split.
package cases

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Domain is where parameters range. The zero value is the complex numbers.
type Domain struct {
	// Real restricts all parameters to real numbers.
	Real bool
	// Signs[v], if Real, is 1 or -1 if variable v takes only that sign. It is 0,
	// or absent, for a variable that takes any real value.
	Signs []int
	// Solver, which may be nil, settles whether a doubtful region has a real point.
	Solver logic.Solver
}

// A Region is an immutable set of parameter values. Regions that come from one
// call of Whole share a cache, and so are not safe for concurrent use.
type Region struct {
	*space
	solved []solution // by rising variable
	// All that follows is in the variables that are not solved for.
	ideal    []poly.Poly   // the other equations, as a reduced grevlex basis
	nonzero  []poly.Poly   // irreducible, and in the order of simpler
	implied  []poly.Poly   // like nonzero, but they follow from the rest
	clauses  [][]poly.Poly // in each, not all vanish
	positive []poly.Poly   // these give solved variables their signs
	doubtful bool
	sampled  *point // a cache, which depends only on the equations
}

// A solution gives a variable in terms of those not solved for. Its denominator
// vanishes nowhere on the region.
type solution struct {
	variable int
	poly.Fraction
}

type space struct {
	Domain
	factored map[string][]poly.Poly
	known    knownFactors
}

// Whole returns the whole of a domain.
func Whole(d Domain) *Region {
	return &Region{space: &space{Domain: d, factored: map[string][]poly.Poly{}}}
}

// Doubtful reports whether it is open if the region has any point. That happens
// only over the real numbers.
func (r *Region) Doubtful() bool { return r.doubtful }

// IsFree reports whether all equations have been solved. Then a normal form
// that is not 0 vanishes on no open part of the region.
func (r *Region) IsFree() bool { return len(r.ideal) == 0 }

// Equations returns the number of equations that describe the region.
func (r *Region) Equations() int { return len(r.solved) + len(r.ideal) }

// A Status is what is known of a polynomial's values on a region.
type Status uint8

// The statuses.
const (
	Undecided Status = iota
	Zero             // at every point
	NonZero          // at every point
)

// Test says what follows cheaply about p. After a Split on p it is Zero on the
// parts where p vanishes, and NonZero on the other.
func (r *Region) Test(ctx context.Context, p poly.Poly) (Status, error) {
	open, zero, err := r.openFactors(ctx, p)
	switch {
	case err != nil || len(open) > 0:
		return Undecided, err
	case zero:
		return Zero, nil
	}
	return NonZero, nil
}

// Factors returns the irreducible factors of the normal form of p that may
// vanish on the region, the simplest first. It returns none for a p that is Zero.
func (r *Region) Factors(ctx context.Context, p poly.Poly) ([]poly.Poly, error) {
	open, _, err := r.openFactors(ctx, p)
	return open, err
}

func (r *Region) openFactors(ctx context.Context, p poly.Poly) (open []poly.Poly, zero bool, err error) {
	forms, err := r.Reduce(ctx, p)
	if err != nil || forms[0].IsZero() {
		return nil, err == nil, err
	}
	if r.sign(forms[0]) != 0 {
		return nil, false, nil
	}
	factors, err := r.factors(ctx, forms[0])
	for _, f := range factors {
		if !r.cannotVanish(f) {
			open = append(open, f)
		}
	}
	return open, false, err
}

// IsUnit is a quick test for a normal form that vanishes nowhere. Unlike Test it
// factors nothing, and may miss a product of factors of known sign.
func (r *Region) IsUnit(p poly.Poly) bool {
	if p.IsConstant() || r.sign(p) != 0 {
		return !p.IsZero()
	}
	common, rest := p.SplitMonomial()
	for _, power := range common {
		if !r.cannotVanish(poly.Var(int(power.Var))) {
			return false
		}
	}
	if rest.IsConstant() {
		return true
	}
	if _, rest = rest.Primitive(); r.cannotVanish(rest) {
		return true
	}
	if rest.Degree() == 1 {
		return false
	}
	value, fits := smallValue(rest)
	for _, known := range [][]poly.Poly{r.nonzero, r.implied} {
		for _, f := range known {
			for f.Len() > 1 && f.Lead().Mono.Divides(rest.Lead().Mono) && last(f).Divides(last(rest)) {
				if divisor, ok := smallValue(f); fits && ok && divisor != 0 && value%divisor != 0 {
					break
				}
				quotient, ok := rest.Divide(f)
				if !ok {
					break
				}
				rest = quotient
				value, fits = smallValue(rest)
			}
		}
	}
	return r.sign(rest) != 0
}

func last(p poly.Poly) poly.Monomial { return p.Terms()[p.Len()-1].Mono }

// smallValue returns the value of p at a fixed point of small whole numbers, if that is
// a small whole number. Among primitive polynomials, a factor's value divides that of its multiple.
func smallValue(p poly.Poly) (value int64, ok bool) {
	const limit = 1 << 48
	for _, t := range p.Terms() {
		term, ok := t.Coef.Int64()
		for _, power := range t.Mono {
			for i := int32(0); i < power.Exp && ok; i++ {
				ok = -limit < term && term < limit
				term *= int64(2 + (power.Var%29)*(power.Var%29+3)%31)
			}
		}
		if value += term; !ok || max(term, -term, value, -value) > limit {
			return 0, false
		}
	}
	return value, true
}

// cannotVanish reports whether an irreducible polynomial is known not to vanish.
func (r *Region) cannotVanish(f poly.Poly) bool {
	return has(r.nonzero, f) || has(r.implied, f) || r.sign(f) != 0
}

// maxCached bounds the number of factorisations kept. It changes no result.
const maxCached = 1 << 17

// factors returns the distinct irreducible factors of p, the simplest first.
func (s *space) factors(ctx context.Context, p poly.Poly) ([]poly.Poly, error) {
	common, rest := p.SplitMonomial()
	var factors []poly.Poly
	for _, power := range common {
		factors = insert(factors, poly.Var(int(power.Var)))
	}
	if rest.IsConstant() {
		return factors, nil
	}
	if _, rest = rest.Primitive(); rest.Degree() == 1 {
		return insert(factors, rest), nil
	}
	key := rest.Key()
	others, ok := s.factored[key]
	if !ok {
		var err error
		if others, err = s.known.factor(ctx, rest); err != nil {
			return nil, err
		}
		if len(s.factored) >= maxCached {
			clear(s.factored)
		}
		s.factored[key] = others
	}
	return insert(factors, others...), nil
}

// simpler orders polynomials by length and degree, and then with earlier variables first.
func simpler(p, q poly.Poly) int {
	if p.Len() != q.Len() {
		return p.Len() - q.Len()
	}
	if d := p.Degree() - q.Degree(); d != 0 {
		return d
	}
	return q.Compare(p)
}

func has(set []poly.Poly, p poly.Poly) bool {
	_, found := slices.BinarySearchFunc(set, p, simpler)
	return found
}

// insert adds to a set in the order of simpler, in place.
func insert(set []poly.Poly, polys ...poly.Poly) []poly.Poly {
	for _, p := range polys {
		if at, found := slices.BinarySearchFunc(set, p, simpler); !found {
			set = slices.Insert(set, at, p)
		}
	}
	return set
}
