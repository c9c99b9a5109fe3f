// Package comprehensive computes comprehensive Gröbner systems: it divides the
// values of the parameters into branches, on each of which one list of
// polynomials is the reduced Gröbner basis at every point.
//
// The result is that of Kapur, Sun and Wang's algorithm (Algorithm 1 in Rahkooy
// and Sturm, "Testing binomiality of chemical reaction networks using
// comprehensive Gröbner systems"), but no basis is computed with the parameters
// as variables. One run of Buchberger's algorithm divides only by what cannot
// vanish on its region, so that each step holds at every point. When all that is
// due has a leading coefficient that can vanish, the region is split, and a copy
// of the run goes on in each part.
//
// All arithmetic is exact, and nothing rests on random choices.
package comprehensive

import (
	"context"
	"iter"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
)

// An Ideal depends on the parameters of its ring, which has characteristic 0.
type Ideal struct {
	Ring       groebner.Ring
	Generators []poly.Poly
	// Denominators saturate the ideal, at each point after the parameters have
	// taken their values: components on which one of them vanishes are removed.
	Denominators []poly.Poly
}

// A Branch is a set of parameter values that share a basis.
type Branch struct {
	Region *cases.Region
	// Basis ascends by leading monomial. At every point of the region no leading
	// coefficient vanishes, and it is the reduced basis up to those factors.
	Basis []poly.Poly
	// Undefined says that a denominator is the zero polynomial at every point of
	// the region, which makes the basis 1. On other branches none ever is.
	Undefined bool
}

// Branches yields disjoint branches that cover a region. The generic one comes
// first, and then, while few are waiting, those with the fewest equations. An
// error ends the sequence: that of ctx or of the region's solver, or one that
// wraps poly.ErrTooLarge or groebner.ErrTooLarge.
func Branches(ctx context.Context, ideal Ideal, within *cases.Region) iter.Seq2[Branch, error] {
	return func(yield func(Branch, error) bool) {
		err := explore(ctx, ideal, within, func(s *search, l leaf) error {
			branch, err := s.branch(l)
			return deliver(yield, branch, err)
		})
		finish(yield, err)
	}
}
