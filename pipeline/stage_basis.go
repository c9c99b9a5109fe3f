package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady"
)

// Basis finds the reduced Gröbner basis of the steady-state ideal over Q(parameters).
var Basis = define(stageSpec[BasisResult]{
	Name:   "basis",
	Doc:    "compute the reduced Gröbner basis of the steady-state equations",
	Run:    onGenericSteadyStates(findBasis),
	Verify: verifyBasis,
})

// BasisResult is the result of the stage Basis.
type BasisResult struct {
	// Basis is for grevlex on the variables in the model's order, and ascends by
	// leading monomial. Each element is monic but for its cleared denominator.
	Basis []string `json:"basis"`
	// Dimension is that of the complex steady states, and -1 if there are none.
	Dimension int `json:"dimension"`
	// Denominators are the factors by which the ideal is saturated.
	Denominators []string `json:"denominators"`
	// Opaque are the functions of parameters that count as further parameters.
	Opaque []string `json:"opaque"`
	Proof  string   `json:"proof"` // "exact" or "probabilistic"
	Method string   `json:"method"`
}

// A steadyIdeal is a steady.Ideal, with the means to read and write its polynomials.
type steadyIdeal struct {
	names                    *poly.Ring
	ring                     groebner.Ring
	numerators, denominators []poly.Poly
	constantDenominators     []poly.Poly
}

func newSteadyIdeal(ctx context.Context, system *ode.System) (*steadyIdeal, error) {
	ideal, err := steady.NewIdeal(ctx, system)
	if err != nil {
		return nil, err
	}
	return &steadyIdeal{
		names: ideal.Ring, ring: groebner.Ring{Variables: len(system.Variables)},
		numerators: ideal.Numerators, denominators: ideal.Poles, constantDenominators: ideal.ConstantPoles,
	}, nil
}

// opaque returns the functions of parameters that count as further parameters.
func (ideal *steadyIdeal) opaque() []string {
	texts := []string{}
	for v := range ideal.names.Len() {
		if atom := ideal.names.Atom(v); atom.Kind() != expr.KindSymbol {
			texts = append(texts, atom.Brief(200))
		}
	}
	return texts
}

// read expands the formulas of a report.
func (ideal *steadyIdeal) read(ctx context.Context, a *audit, what string, texts []string) ([]poly.Poly, error) {
	polys := make([]poly.Poly, len(texts))
	for i, text := range texts {
		e, err := a.parse(text)
		if err == nil {
			polys[i], err = ideal.names.Poly(ctx, e)
		}
		if err != nil {
			return nil, fmt.Errorf("%s %d: %w", what, i+1, err)
		}
	}
	return polys, nil
}

// format writes polys in the variables, with short coefficients factored.
func (ideal *steadyIdeal) format(ctx context.Context, polys []poly.Poly) ([]string, error) {
	const factoredTerms = 64
	texts := make([]string, len(polys))
	for i, p := range polys {
		var terms []*expr.Expr
		for _, g := range ideal.ring.Terms(p) {
			unit, rest := g.Coef.Primitive()
			common, rest := rest.SplitMonomial()
			divisors := []poly.Divisor{{Poly: rest, Exp: 1}}
			if rest.Len() <= factoredTerms && rest.Degree() <= factoredTerms {
				_, divisors, _ = poly.Factor(ctx, rest)
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			factors := []*expr.Expr{expr.Num(unit), ideal.names.MonomialExpr(common)}
			for _, d := range divisors {
				factors = append(factors, expr.Pow(ideal.names.Expr(d.Poly), expr.Int(int64(d.Exp))))
			}
			terms = append(terms, expr.Mul(append(factors, ideal.names.MonomialExpr(g.Mono))...))
		}
		texts[i] = expr.Add(terms...).String()
	}
	return texts, nil
}

func findBasis(ctx context.Context, p *pass) (*BasisResult, error) {
	return genericBasis(ctx, p.System, p.groebnerBackEnd(ctx))
}

func genericBasis(ctx context.Context, system *ode.System, backEnd groebner.Backend) (*BasisResult, error) {
	ideal, err := newSteadyIdeal(ctx, system)
	if err != nil {
		return nil, err
	}
	basis, err := groebner.Saturate(ctx, ideal.ring, ideal.numerators, ideal.denominators, groebner.Options{Backend: backEnd})
	if err != nil {
		return nil, err
	}
	result := &BasisResult{Opaque: ideal.opaque(), Proof: "probabilistic", Method: basis.Stats.Method}
	if basis.Proved {
		result.Proof = "exact"
	}
	if result.Dimension, err = basis.Dimension(ctx); err != nil {
		return nil, err
	}
	texts, err := ideal.format(ctx, slices.Concat(basis.Polys, ideal.denominators))
	if err != nil {
		return nil, err
	}
	result.Basis, result.Denominators = texts[:len(basis.Polys)], texts[len(basis.Polys):]
	return result, nil
}

func verifyBasis(ctx context.Context, a *audit, result *BasisResult) error {
	ideal, err := newSteadyIdeal(ctx, a.System)
	if err != nil {
		return err
	}
	if want := len(ideal.opaque()); len(result.Opaque) != want {
		return fmt.Errorf("%d functions of parameters are taken as independent, not %d", want, len(result.Opaque))
	}
	denominators, err := ideal.read(ctx, a, "denominator", result.Denominators)
	if err != nil {
		return err
	}
	among := func(p poly.Poly) bool {
		return slices.ContainsFunc(denominators, func(q poly.Poly) bool { return q.Equal(p) || q.Equal(p.Neg()) })
	}
	if len(denominators) != len(ideal.denominators) || slices.ContainsFunc(ideal.denominators, func(p poly.Poly) bool { return !among(p) }) {
		return errors.New("the denominators are not those of the equations")
	}
	basis := groebner.Basis{Ring: ideal.ring}
	if basis.Polys, err = ideal.read(ctx, a, "basis element", result.Basis); err != nil {
		return err
	}
	switch matches, err := basis.Matches(ctx, ideal.numerators, ideal.denominators); {
	case err != nil:
		return err
	case !matches:
		return errors.New("the basis is not the reduced basis of the steady-state equations")
	}
	dimension, err := basis.Dimension(ctx)
	if err != nil {
		return err
	}
	if dimension != result.Dimension {
		return fmt.Errorf("the dimension is %d, not %d", dimension, result.Dimension)
	}
	a.confirmed("the basis and the dimension are those found by F4 at random parameters modulo a prime")
	return nil
}
