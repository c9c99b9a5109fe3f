package identify

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// equations are the model as polynomials that vanish along each trajectory. Their
// variables are the quantities, then the states' derivatives, then the outputs.
type equations struct {
	// cleared has Q·x' − P for each state with the rate P/Q, then Q·y − P for each output.
	cleared []poly.Poly
	poles   []poly.Poly // the irreducible factors of all Q
}

func newEquations(ctx context.Context, p *Problem) (*equations, error) {
	fractions, err := poly.NewRing(p.names...).Fractions(ctx, p.formulas()...)
	if err != nil {
		return nil, err
	}
	e := &equations{}
	for i, f := range fractions {
		e.cleared = append(e.cleared, f.Den.Mul(poly.Var(len(p.names)+i)).Sub(f.Num))
		_, divisors, err := poly.Factor(ctx, f.Den)
		if err != nil {
			return nil, err
		}
		for _, d := range divisors {
			if !slices.ContainsFunc(e.poles, d.Poly.Equal) {
				e.poles = append(e.poles, d.Poly)
			}
		}
	}
	return e, nil
}
