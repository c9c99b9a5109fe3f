package comprehensive

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// errFalse is wrapped by the error of a check that a case fails.
var errFalse = errors.New("false at some of its parameter values")

func falsehood(reason string) error { return fmt.Errorf("%w: %s", errFalse, reason) }

// Evidence says how far Check could confirm a case.
type Evidence struct {
	// Sampled says that F4, which shares no code with this package, gives the
	// basis at a random point of the case modulo a prime. That needs equations
	// that can be solved for parameters.
	Sampled bool
	// Proved says that basis and verdict hold at every point. It is false if they
	// fail on a part that may have no real point.
	Proved bool
}

// Check tests a case of Binomiality for a region. It computes the branches within
// the case afresh, which takes other steps than the search that found it, and
// compares each with the case exactly.
func Check(ctx context.Context, ideal Ideal, within *cases.Region, c Case) (Evidence, error) {
	if err := c.checkForm(ideal.Ring); err != nil {
		return Evidence{}, err
	}
	regions, err := within.Where(ctx, c.Conditions)
	if err != nil {
		return Evidence{}, err
	}
	evidence := Evidence{Proved: true}
	for _, region := range regions {
		sampled, err := checkSample(ctx, ideal, region, c.Basis)
		if err != nil {
			return Evidence{}, err
		}
		evidence.Sampled = evidence.Sampled || sampled
		err = explore(ctx, ideal, region, func(s *search, l leaf) error {
			for _, part := range s.classify(l) {
				branch, err := s.branch(part.leaf)
				if err != nil {
					return err
				}
				flaw, err := c.flawOn(ctx, ideal.Ring, branch, part.verdict)
				switch {
				case err != nil:
					return err
				case flaw.where != nil && !flaw.where.Doubtful():
					return falsehood(flaw.reason)
				}
				evidence.Proved = evidence.Proved && flaw.where == nil
			}
			return s.err
		})
		if err != nil {
			return Evidence{}, explain(err)
		}
	}
	return evidence, nil
}

// checkForm compares the verdict with the terms as they are written.
func (c Case) checkForm(ring groebner.Ring) error {
	least, most := 2, 0
	for _, p := range c.Basis {
		n := len(ring.Terms(p))
		least, most = min(least, n), max(most, n)
	}
	if least == 0 || (most > 2) != (c.Verdict == NotBinomial) || least < 2 && c.Verdict == Strict {
		return falsehood("the verdict does not fit the numbers of terms in the basis")
	}
	return nil
}

// checkSample compares a basis with that of F4 at a point of the region, if it
// has one to offer. Further points keep a special one from rejecting a true basis.
func checkSample(ctx context.Context, ideal Ideal, region *cases.Region, basis []poly.Poly) (sampled bool, err error) {
	const tries = 3
	for try := range tries {
		field := zp.Prime31(try)
		value, ok := region.Sample(field.P)
		if !ok || region.Doubtful() {
			return false, nil
		}
		at := func(polys []poly.Poly, monic bool) []poly.Poly {
			images := make([]poly.Poly, len(polys))
			for i, p := range polys {
				var terms []poly.Term
				scale := uint64(1)
				for j, g := range ideal.Ring.Terms(p) {
					c, defined := value(g.Coef)
					if ok = ok && defined; monic && j == 0 && c != 0 {
						scale = field.Inv(c)
					}
					terms = append(terms, poly.Term{Coef: rat.Int(int64(field.Mul(c, scale))), Mono: g.Mono})
				}
				images[i] = poly.New(terms...)
			}
			return images
		}
		ring := ideal.Ring
		ring.Characteristic = uint32(field.P)
		generators, denominators, got := at(ideal.Generators, false), at(ideal.Denominators, false), at(basis, true)
		if !ok {
			return false, nil
		}
		want, err := groebner.Saturate(ctx, ring, generators, denominators, groebner.Options{})
		if err != nil || slices.EqualFunc(got, want.Polys, poly.Poly.Equal) {
			return err == nil, err
		}
	}
	return false, falsehood("F4 gives another basis at a random point")
}

// A flaw is a region on which a case does not hold, if there is one.
type flaw struct {
	where  *cases.Region
	reason string
}

// flawOn looks for points of a branch at which the case does not hold.
func (c Case) flawOn(ctx context.Context, ring groebner.Ring, b Branch, verdict Verdict) (flaw, error) {
	switch {
	case c.Undefined != b.Undefined:
		return flaw{b.Region, "the mark for a division by zero is wrong"}, nil
	case !slices.EqualFunc(c.Basis, b.Basis, func(p, q poly.Poly) bool { return ring.Lead(p).Equal(ring.Lead(q)) }):
		return flaw{b.Region, "the basis has other leading monomials"}, nil
	case c.Verdict != verdict:
		return flaw{b.Region, "the verdict is wrong"}, nil
	}
	for i, p := range c.Basis {
		q := b.Basis[i]
		if p.Equal(q) {
			continue
		}
		lead := ring.Terms(p)[0].Coef
		zeros, err := b.Region.Vanishing(ctx, lead)
		if err != nil {
			return flaw{}, err
		}
		if len(zeros) > 0 {
			sure := slices.IndexFunc(zeros, func(r *cases.Region) bool { return !r.Doubtful() })
			return flaw{zeros[max(sure, 0)], "a leading coefficient vanishes"}, nil
		}
		left, err := poly.Product(ctx, p, ring.Terms(q)[0].Coef)
		if err != nil {
			return flaw{}, err
		}
		right, err := poly.Product(ctx, q, lead)
		if err != nil {
			return flaw{}, err
		}
		if differs, err := b.Region.NotVanishing(ctx, coefficientsOf(ring, left.Sub(right))...); differs != nil || err != nil {
			return flaw{differs, "the basis has other coefficients"}, err
		}
	}
	return flaw{}, nil
}

func coefficientsOf(ring groebner.Ring, p poly.Poly) (coefs []poly.Poly) {
	for _, g := range ring.Terms(p) {
		coefs = append(coefs, g.Coef)
	}
	return coefs
}
