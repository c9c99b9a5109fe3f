package steady

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/components"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// checkSeed gives a prime and parameter values that no search has used.
const checkSeed = 4 * lazy.Attempts

// Check tests b at new random parameter values modulo a prime. It compares the
// Gröbner basis of the generators with that of the equations, or repeats the
// refutation.
func (b *Binomiality) Check(ctx context.Context, sys *ode.System) error {
	return typed(b.check(ctx, sys))
}

func (b *Binomiality) check(ctx context.Context, sys *ode.System) error {
	if b.Needs != nil {
		again, err := DecideBinomiality(ctx, sys)
		if err != nil {
			return err
		}
		if point := sample.Random(zp.Prime(0), checkSeed); again.Needs == nil || point.Expr(again.Needs) != point.Expr(b.Needs) {
			return errors.New("the condition for a steady state is not that of the equations")
		}
	}
	if !b.Binomial && (b.Strict || len(b.Generators) > 0) {
		return errors.New("an ideal that is not binomial is not strictly so, and has no binomial generators")
	}
	if split := components.Find(components.Model{System: sys}); split.Pays() && b.holdsByComponents(ctx, split) {
		return nil
	}
	if !b.Binomial {
		return checkNotBinomial(ctx, sys)
	}
	strict, err := checkGenerators(ctx, sys, b.Generators)
	if err == nil && strict != b.Strict {
		return fmt.Errorf("strict is %t, not %t", strict, b.Strict)
	}
	return err
}

// checkGenerators demands binomials that generate the ideal, and reports whether that is strictly binomial.
func checkGenerators(ctx context.Context, sys *ode.System, generators []*expr.Expr) (strict bool, err error) {
	field := lazy.NewField(checkSeed, false)
	claimed, err := binomial.Polynomials(ctx, sys, generators, field)
	if err != nil {
		return false, err
	}
	if !allBinomials(claimed) {
		return false, errors.New("a generator has more than two terms")
	}
	if len(sys.Variables) > manyVariables && areHarvested(ctx, sys, claimed, field) {
		_, l, err := solveOnTorus(ctx, sys, generators, field)
		return err == nil && !l.Empty, err
	}
	basis, err := sampledIdeal(ctx, sys, field)
	if err != nil {
		return false, err
	}
	return !slices.ContainsFunc(basis.Polys, func(p poly.Poly) bool { return p.Len() != 2 }), generates(ctx, claimed, basis)
}

func checkNotBinomial(ctx context.Context, sys *ode.System) error {
	field := lazy.NewField(checkSeed, false)
	r, binomials, err := reduceSystem(ctx, sys, field)
	if err != nil {
		return err
	}
	if len(r.Rows) > 0 {
		if method, err := refute(ctx, sys, newImage(ctx, r, binomials), checkSeed); err != nil || method != "" {
			return err
		}
	}
	basis, err := sampledIdeal(ctx, sys, field)
	if err == nil && !slices.ContainsFunc(basis.Polys, func(p poly.Poly) bool { return p.Len() > 2 }) {
		return errors.New("the ideal is binomial")
	}
	return err
}

// sampledIdeal returns the grevlex basis of the steady-state ideal at the field's point.
func sampledIdeal(ctx context.Context, sys *ode.System, field *lazy.Field) (*groebner.Basis, error) {
	r, binomials, err := reduceSystem(ctx, sys, field)
	if err != nil {
		return nil, err
	}
	generators := binomials.All()
	if len(r.Rows) == 0 && saturated(&r.Equations, generators) {
		return sampledBasis(ctx, &r.Equations, generators, nil)
	}
	return sampledBasis(ctx, &r.Equations, slices.Concat(generators, r.Rows, r.Reciprocals()), nil)
}

// sampledBasis eliminates the reciprocals and the hidden variables modulo the prime.
func sampledBasis(ctx context.Context, eq *binomial.Equations, generators []lazy.Poly, hidden []int) (*groebner.Basis, error) {
	ring := groebner.Ring{Variables: eq.Variables + len(eq.Denominators), Characteristic: uint32(eq.Field.Mod.P)}
	for v := eq.Variables; v < ring.Variables; v++ {
		hidden = append(slices.Clip(hidden), v)
	}
	return groebner.Eliminate(ctx, ring, images(generators), hidden, groebner.Options{})
}

func images(polys []lazy.Poly) []poly.Poly {
	result := make([]poly.Poly, len(polys))
	for i, p := range polys {
		terms := make([]poly.Term, len(p))
		for j, t := range p {
			terms[j] = poly.Term{Coef: rat.Int(int64(t.Coef.Image)), Mono: t.Mono}
		}
		result[i] = poly.New(terms...)
	}
	return result
}

func generates(ctx context.Context, claimed []lazy.Poly, want *groebner.Basis) error {
	got, err := groebner.Compute(ctx, want.Ring, images(claimed), groebner.Options{})
	if err == nil && !slices.EqualFunc(got.Polys, want.Polys, poly.Poly.Equal) {
		return errors.New("the polynomials do not generate the ideal that the equations give")
	}
	return err
}

// isBasis demands that claimed are the elements of a basis modulo a prime, in
// any order and scale.
func isBasis(claimed []poly.Poly, want *groebner.Basis) error {
	mod, elements := zp.Field{P: uint64(want.Ring.Characteristic)}, map[string]bool{}
	key := func(p poly.Poly) string {
		lead, _ := mod.Rat(p.Lead().Coef)
		terms, scale := slices.Clone(p.Terms()), mod.Inv(lead)
		for i, t := range terms {
			c, _ := mod.Rat(t.Coef)
			terms[i].Coef = rat.Int(int64(mod.Mul(c, scale)))
		}
		return poly.New(terms...).Key()
	}
	for _, p := range want.Polys {
		elements[key(p)] = true
	}
	for i, p := range claimed {
		if !elements[key(p)] {
			return fmt.Errorf("element %d is not in the reduced basis, or occurs twice", i+1)
		}
		delete(elements, key(p))
	}
	if len(elements) > 0 {
		return fmt.Errorf("the reduced basis has %d elements, not %d", len(want.Polys), len(claimed))
	}
	return nil
}

// Check solves the binomial relations again, and compares s with the result at
// a random point modulo a prime. The generators are as for Parametrise.
func (s *PositiveStates) Check(ctx context.Context, sys *ode.System, generators []*expr.Expr) error {
	// A result may stop at the binomials: it then claims less.
	atBinomials, err := parametrise(ctx, sys, generators, func(*binomial.Reduction) bool { return false })
	if err != nil || s.compare(atBinomials) == nil {
		return err
	}
	want, err := Parametrise(ctx, sys, generators)
	if err != nil {
		return err
	}
	return s.compare(want)
}

func (s *PositiveStates) compare(want *PositiveStates) error {
	point := sample.Random(zp.Prime(0), checkSeed)
	equal := func(a, b *expr.Expr) bool { return point.Expr(a) == point.Expr(b) }
	same := func(a, b ode.Quantity) bool { return a.Name == b.Name && equal(a.Expr, b.Expr) }
	switch {
	case s.None != want.None:
		return fmt.Errorf("that there is no positive steady state is %t by the binomial relations", want.None)
	case s.Toric != want.Toric, !slices.Equal(s.Free, want.Free), !slices.EqualFunc(s.Values, want.Values, same),
		!slices.EqualFunc(s.Conditions, want.Conditions, equal):
		return errors.New("the parametrisation is not that of the positive steady states")
	case !slices.EqualFunc(s.Robust, want.Robust, same):
		return errors.New("the values that no total changes are not those that the equations give")
	}
	return nil
}
