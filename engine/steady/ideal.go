package steady

import (
	"context"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// An Ideal has the steady-state equations as polynomials. The steady states are
// the common zeros of the numerators at which no pole of either kind vanishes.
type Ideal struct {
	// Ring is ode.System.Ring, with the inputs and functions of parameters that occur.
	Ring *poly.Ring
	// Numerators are those of the right-hand sides, in lowest terms.
	Numerators []poly.Poly
	// Poles are the factors with a variable of what the model divides by, even
	// where they cancel.
	Poles []poly.Poly
	// ConstantPoles are the other factors, but for a lone parameter that cancels.
	ConstantPoles []poly.Poly
}

// NewIdeal multiplies out the right-hand sides of a polynomial or rational
// system. Its errors are those of poly.Ring.Fractions.
func NewIdeal(ctx context.Context, sys *ode.System) (*Ideal, error) {
	ideal, err := equilibrium.Of(sys).Ideal(ctx, sys.Ring())
	return (*Ideal)(ideal), err
}
