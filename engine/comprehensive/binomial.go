package comprehensive

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Verdict says how many terms the elements of a reduced basis have.
type Verdict uint8

// The verdicts.
const (
	NotBinomial Verdict = iota // some element has more than two
	Binomial                   // none has more than two, and some element has one
	Strict                     // all have exactly two
)

// A Case is a branch as it is stored, with the verdict that holds at each of its
// points. Basis and Undefined are as in a Branch.
type Case struct {
	Conditions cases.Conditions
	Basis      []poly.Poly
	Undefined  bool
	Verdict    Verdict
}

// Binomiality is like Branches, but also splits a branch where the verdict
// changes because a coefficient other than a leading one vanishes.
func Binomiality(ctx context.Context, ideal Ideal, within *cases.Region) iter.Seq2[Case, error] {
	return func(yield func(Case, error) bool) {
		finish(yield, explore(ctx, ideal, within, func(s *search, l leaf) error {
			for _, part := range s.classify(l) {
				branch, err := s.branch(part.leaf)
				c := Case{Basis: branch.Basis, Undefined: branch.Undefined, Verdict: part.verdict}
				if err == nil {
					c.Conditions, err = branch.Region.Conditions(ctx)
				}
				if err := deliver(yield, c, err); err != nil {
					return err
				}
			}
			return s.err
		}))
	}
}

type verdictLeaf struct {
	leaf
	verdict Verdict
}

// classify divides a leaf into its binomial parts and at most one other.
func (s *search) classify(l leaf) []verdictLeaf {
	parts := s.binomialParts(l)
	if !slices.ContainsFunc(l.basis, func(p element) bool { return len(p.Coefs) > 2 }) {
		return parts
	}
	if s.scope = l.scope; len(parts) > 0 {
		rest, err := l.region.NotVanishing(s.ctx, s.expandAll(s.pairProducts(l.basis))...)
		if s.failed(err) || rest == nil {
			return parts
		}
		l.scope = l.narrowed(rest)
	}
	return slices.Insert(parts, 0, verdictLeaf{l, NotBinomial})
}

// binomialParts returns the parts of a leaf on which no element has three terms.
func (s *search) binomialParts(l leaf) []verdictLeaf {
	s.scope = l.scope
	open, verdict := s.undecided(l.basis)
	switch {
	case s.failed(s.ctx.Err()), s.empty, len(open) == 0 && verdict == NotBinomial:
		return nil
	case len(open) == 0:
		return []verdictLeaf{{l, verdict}}
	}
	f := s.lightest(open)
	rest, zeros, err := l.region.Split(s.ctx, s.polys[f])
	if s.failed(err) {
		return nil
	}
	var parts []verdictLeaf
	if rest != nil {
		parts = s.binomialParts(leaf{scope: l.narrowed(rest, f), basis: l.basis})
	}
	for _, region := range zeros {
		s.scope = newScope(region, l.clauses, f)
		special := leaf{scope: s.scope}
		for _, p := range l.basis {
			special.basis = append(special.basis, s.specialise(p))
		}
		parts = append(parts, s.binomialParts(special)...)
	}
	return parts
}

// undecided returns factors on which the verdict depends, or else the verdict.
func (s *search) undecided(basis []element) (open poly.Monomial, verdict Verdict) {
	var long []element
	verdict = Strict
	for _, p := range basis {
		if len(p.Coefs) > 2 {
			long = append(long, p)
		} else if len(p.Coefs) == 1 {
			verdict = Binomial
		}
	}
	if len(long) > 0 {
		return s.threeTerms(long), NotBinomial
	}
	for i := 0; i < len(basis) && verdict == Strict; i++ {
		open = open.LCM(s.open(basis[i].Coefs[1]))
	}
	return open, verdict
}

// threeTerms returns the lightest factors that, where none of them vanishes,
// leave three terms to one of the elements, which all have that many.
func (s *search) threeTerms(long []element) (best poly.Monomial) {
	for i, p := range long {
		var tail []poly.Monomial
		for _, c := range p.Coefs[1:] {
			tail = append(tail, s.open(c))
		}
		slices.SortStableFunc(tail, func(a, b poly.Monomial) int { return s.totalWeight(a) - s.totalWeight(b) })
		if both := tail[0].LCM(tail[1]); i == 0 || s.totalWeight(both) < s.totalWeight(best) {
			best = both
		}
		if len(best) == 0 {
			break
		}
	}
	return best
}

// pairProducts returns products of factors that all vanish just where no element
// has two terms besides its leading one. None of them divides another.
func (s *search) pairProducts(basis []element) (products []poly.Monomial) {
	for _, p := range basis {
		var tail []poly.Monomial
		for _, c := range p.Coefs[1:] {
			open := s.open(c)
			for _, other := range tail {
				both := open.LCM(other)
				if !slices.ContainsFunc(products, func(m poly.Monomial) bool { return m.Divides(both) }) {
					products = append(slices.DeleteFunc(products, both.Divides), both)
				}
			}
			if tail = append(tail, open); s.failed(s.ctx.Err()) {
				return nil
			}
		}
	}
	slices.SortFunc(products, func(a, b poly.Monomial) int { return cmp.Compare(s.totalWeight(a), s.totalWeight(b)) })
	return products
}
