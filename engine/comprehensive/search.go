package comprehensive

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/buchberger"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

var errStopped = errors.New("the caller wants no more branches")

func deliver[T any](yield func(T, error) bool, value T, err error) error {
	if err == nil && !yield(value, nil) {
		return errStopped
	}
	return err
}

func finish[T any](yield func(T, error) bool, err error) {
	if err != nil && !errors.Is(err, errStopped) {
		var none T
		yield(none, explain(err))
	}
}

func explain(err error) error {
	if errors.Is(err, buchberger.ErrTooLarge) {
		return groebner.ErrTooLarge
	}
	return err
}

// A search is the tree of all runs. Its ring has a reciprocal for each
// denominator that has a variable, in a block before those of the ideal's ring.
type search struct {
	*field
	ring        *buchberger.Ring[coefficient]
	reciprocals int
	waiting     []func() error // the parts that splits have put aside
	found       func(*search, leaf) error
	written     memo[poly.Poly]
}

// A leaf is a branch as the search has it: with monic elements.
type leaf struct {
	*scope
	basis     []element
	undefined bool
}

// maxWaiting is the length of the queue at which the search turns from breadth
// to depth, which bounds its memory.
const maxWaiting = 2000

// explore calls found for each branch, until that fails.
func explore(ctx context.Context, ideal Ideal, within *cases.Region, found func(*search, leaf) error) error {
	if ideal.Ring.Characteristic != 0 {
		return limit.NotApplicable("a comprehensive system needs characteristic 0")
	}
	// The basis of no generators checks the ring.
	if _, err := groebner.Compute(ctx, ideal.Ring, nil, groebner.Options{}); err != nil {
		return err
	}
	s := &search{field: &field{factorTable: newFactorTable(), ctx: ctx}, found: found}
	err := s.start(ideal, within)
	for err == nil && len(s.waiting) > 0 {
		at := 0
		if len(s.waiting) > maxWaiting {
			at = len(s.waiting) - 1
		}
		next := s.waiting[at]
		if s.waiting[at] = nil; at == 0 {
			s.waiting = s.waiting[1:]
		} else {
			s.waiting = s.waiting[:at]
		}
		err = cmp.Or(ctx.Err(), next(), s.err)
	}
	return err
}

// start puts aside the parts where a denominator is zero, and runs on the rest.
func (s *search) start(ideal Ideal, region *cases.Region) error {
	var saturating []poly.Poly
	for _, d := range ideal.Denominators {
		defined, undefined, err := region.Split(s.ctx, coefficientsOf(ideal.Ring, d)...)
		if err != nil {
			return err
		}
		for _, part := range undefined {
			s.waiting = append(s.waiting, func() error { return s.found(s, leaf{newScope(part, 0), wholeRing, true}) })
		}
		if region = defined; region == nil {
			break
		}
		if len(ideal.Ring.Lead(d)) > 0 {
			saturating = append(saturating, d)
		}
	}
	s.makeRing(ideal.Ring, len(saturating))
	if region == nil {
		return nil
	}
	s.scope = newScope(region, 0)
	r := &run{search: s, Run: s.ring.NewRun()}
	for _, p := range ideal.Generators {
		r.addGenerator(s.load(ideal.Ring, p, -1))
	}
	for i, d := range saturating {
		p := s.load(ideal.Ring, d, i)
		r.addGenerator(element{Monomials: append(p.Monomials, 0), Coefs: append(p.Coefs, s.Neg(one))})
	}
	return r.complete()
}

var wholeRing = []element{{Monomials: []buchberger.Monomial{0}, Coefs: []coefficient{one}}}

func (s *search) makeRing(ring groebner.Ring, reciprocals int) {
	var order []buchberger.Block
	if s.reciprocals = reciprocals; reciprocals > 0 {
		order = append(order, buchberger.Block{Size: reciprocals})
	}
	for _, block := range ring.Order {
		order = append(order, buchberger.Block(block))
	}
	if len(ring.Order) == 0 {
		order = append(order, buchberger.Block{Size: ring.Variables})
	}
	s.ring = buchberger.NewRing(buchberger.NewTable(order), s.field)
}

// load returns p, times the given reciprocal unless that is -1.
func (s *search) load(ring groebner.Ring, p poly.Poly, reciprocal int) (loaded element) {
	exponents := make([]int32, s.reciprocals+ring.Variables)
	for _, g := range ring.Terms(p) {
		if clear(exponents); reciprocal >= 0 {
			exponents[reciprocal] = 1
		}
		for _, power := range g.Mono {
			exponents[s.reciprocals+int(power.Var)] = power.Exp
		}
		loaded.Monomials, loaded.Coefs = append(loaded.Monomials, s.ring.Intern(exponents)), append(loaded.Coefs, s.read(g.Coef))
	}
	return s.specialise(loaded)
}

// contract returns the elements that have no reciprocal, by ascending leading monomial.
func (s *search) contract(elements []element) []element {
	basis := slices.DeleteFunc(slices.Clone(elements), func(p element) bool {
		return slices.ContainsFunc(s.ring.Exponents(p.Monomials[0])[:s.reciprocals], func(e int32) bool { return e > 0 })
	})
	slices.SortFunc(basis, func(p, q element) int { return s.ring.Compare(p.Monomials[0], q.Monomials[0]) })
	return basis
}

// branch multiplies out a leaf. Branches share the polynomials that they have in common.
func (s *search) branch(l leaf) (Branch, error) {
	const bytesPerTerm = 80
	branch := Branch{Region: l.region, Basis: make([]poly.Poly, len(l.basis)), Undefined: l.undefined}
	var key []byte
	for i, p := range l.basis {
		key = key[:0]
		for j, c := range p.Coefs {
			key = appendKey(appendKey(key, c), coefficient{Coef: rat.Int(int64(p.Monomials[j]))})
		}
		written, ok := s.written.values[string(key)]
		if !ok {
			written = s.write(p)
			s.written.put(string(key), written, written.Len()*bytesPerTerm)
		}
		branch.Basis[i] = written
	}
	return branch, s.err
}

// write returns a monic element times its least common denominator.
func (s *search) write(p element) poly.Poly {
	common := one
	p = s.monic(p)
	for _, c := range p.Coefs {
		common = coefficient{Coef: rat.GCD(common.Coef, c.Coef), Mono: common.Mono.GCD(c.Mono)}
	}
	parts := make([]poly.Poly, len(p.Coefs))
	for i, c := range p.Coefs {
		expanded, err := s.expand(s.ctx, over(c, common))
		s.failed(err)
		parts[i] = expanded.MulTerm(poly.Term{Coef: one.Coef, Mono: poly.FromExponents(s.ring.Exponents(p.Monomials[i])[s.reciprocals:])})
	}
	return poly.Sum(parts...)
}
