package equilibrium

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/poly"
)

// An Ideal has the equations as polynomials. The steady states are the common
// zeros of the numerators at which no pole of either kind vanishes.
type Ideal struct {
	// Ring has the variables, then the constants that it was given, and then any
	// other symbols and functions of constants, as they are met.
	Ring *poly.Ring
	// Numerators has one polynomial for each equation, in lowest terms.
	Numerators []poly.Poly
	// Poles are the factors of the divisors that have a variable, each once.
	Poles []poly.Poly
	// ConstantPoles are the other factors. A lone constant that cancels, as a
	// volume does from (V·a − V·b)/V, is not among them.
	ConstantPoles []poly.Poly
}

// Ideal multiplies out rational equations, in a ring that starts with their variables.
func (e Equations) Ideal(ctx context.Context, ring *poly.Ring) (*Ideal, error) {
	fractions, err := ring.Fractions(ctx, slices.Concat(e.Zero, e.Divisors())...)
	if err != nil {
		return nil, err
	}
	ideal := &Ideal{Ring: ring}
	var uncancelled poly.Monomial
	for _, f := range fractions[:len(e.Zero)] {
		ideal.Numerators = append(ideal.Numerators, f.Num)
		common, _ := f.Den.SplitMonomial()
		uncancelled = uncancelled.LCM(common)
	}
	for _, divisor := range fractions[len(e.Zero):] {
		factors, err := distinctFactors(ctx, divisor.Num)
		if err != nil {
			return nil, err
		}
		for _, factor := range factors {
			switch first := factor.Vars()[0]; {
			case first < len(e.Variables):
				ideal.Poles = appendNew(ideal.Poles, factor)
			case factor.Len() > 1 || uncancelled.Exp(first) > 0:
				ideal.ConstantPoles = appendNew(ideal.ConstantPoles, factor)
			}
		}
	}
	return ideal, nil
}

// distinctFactors leaves a polynomial whole if its degree is too high to factor.
func distinctFactors(ctx context.Context, p poly.Poly) ([]poly.Poly, error) {
	_, divisors, err := poly.Factor(ctx, p)
	if errors.Is(err, limit.ErrTooLarge) {
		_, primitive := p.Primitive()
		return []poly.Poly{primitive}, nil
	}
	factors := make([]poly.Poly, len(divisors))
	for k, d := range divisors {
		factors[k] = d.Poly
	}
	return factors, err
}

func appendNew(polys []poly.Poly, p poly.Poly) []poly.Poly {
	if slices.ContainsFunc(polys, p.Equal) {
		return polys
	}
	return append(polys, p)
}
