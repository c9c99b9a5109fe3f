package laws

import (
	"context"
	"errors"
	"iter"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// maxGenericLaws bounds a generic basis, whose products are written after time has run out.
const maxGenericLaws = 200_000

// A caseSearch prepares a search by cases, which takes little time, or refuses it.
type caseSearch func() (iter.Seq2[ParametricBranch, error], error)

// genericFirst finds the generic laws before a search starts, by the method of
// Polynomial, which needs no conditions and so is far faster. They come with an
// error that precedes the first branch, unless that refuses the request.
func genericFirst(ctx context.Context, s *ode.System, degree int, prepare caseSearch) iter.Seq2[ParametricBranch, error] {
	return func(yield func(ParametricBranch, error) bool) {
		branches, failure := prepare()
		if _, refused := errors.AsType[*SizeError](failure); refused || failure != nil && !errors.Is(failure, poly.ErrTooLarge) {
			yield(ParametricBranch{}, failure)
			return
		}
		// Without them the search may still succeed, or else has an error of its own.
		generic, _ := findGenericLaws(ctx, s, degree)
		if failure != nil {
			yield(generic.branch(), failure)
			return
		}
		for branch, err := range branches {
			if err != nil {
				branch = generic.branch()
			}
			if generic = nil; !yield(branch, err) {
				return
			}
		}
	}
}

// genericLaws have products with distinct leaders, which are a basis of the laws up to a degree.
type genericLaws struct {
	ring       *poly.Ring
	degree     int
	generators []ParametricLaw
	leaders    []poly.Monomial
}

func findGenericLaws(ctx context.Context, s *ode.System, degree int) (*genericLaws, error) {
	found, err := Polynomial(ctx, s, PolynomialOptions{Degree: degree})
	if err != nil {
		return nil, err
	}
	if found.Dimensions[degree-1] > maxGenericLaws {
		return nil, poly.ErrTooLarge
	}
	g := &genericLaws{ring: s.Ring(), degree: degree}
	add := func(law *expr.Expr, leader poly.Monomial) error {
		f, err := g.ring.Fraction(ctx, law)
		g.generators = append(g.generators, ParametricLaw{Expr: g.ring.ExprIn(f.Num, len(s.Variables)), Degree: leader.Degree()})
		g.leaders = append(g.leaders, leader)
		return err
	}
	if len(found.Generators) == found.Dimensions[0] {
		// All products of linear laws are independent, as those of variables are.
		for i, law := range found.Generators {
			if err := add(law.Expr, poly.VarPower(i, 1)); err != nil {
				return nil, err
			}
		}
		return g, nil
	}
	m := newModel(ctx, s)
	search, known := &ansatz{model: m, flow: m.flow()}, &algebra{}
	for d := 1; d <= degree; d++ {
		laws, err := m.extend(ctx, known, d, overParameters, search.newLaws)
		for i := 0; i < len(laws) && err == nil; i++ {
			err = add(m.polynomialLaw(laws[i]).Expr, m.leader(laws[i]))
		}
		if err != nil {
			return nil, err
		}
	}
	return g, m.table.Err()
}

// branch returns the laws as a branch without conditions. For nil laws it has no Ring.
func (g *genericLaws) branch() ParametricBranch {
	if g == nil {
		return ParametricBranch{}
	}
	products := lawProducts{}
	for d, next := 1, 0; d <= g.degree; d++ {
		_ = products.multiply(context.Background(), d) // which never ends
		for ; next < len(g.leaders) && g.leaders[next].Degree() == d; next++ {
			products.addGenerator(g.leaders[next], false)
		}
	}
	return ParametricBranch{Ring: g.ring, Basis: basisOf(products.all, g.generators)}
}
