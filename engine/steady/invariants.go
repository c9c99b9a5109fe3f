package steady

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// Invariants are the polynomials in some measured variables that the
// steady-state ideal holds, and so that vanish at every steady state whatever
// the totals are.
type Invariants struct {
	// Generators are the proved grevlex basis of that elimination ideal, each
	// with its common monomial as a factor.
	Generators []*expr.Expr
	// Removed counts the intermediates that were removed before eliminating.
	Removed int
}

// FindInvariants eliminates all variables but the measured ones, given by their
// indices. For a mass-action network it works in the core (Sadeghimanesh and
// Feliu, "Gröbner bases of reaction networks with intermediate species",
// Corollary 3.8).
func FindInvariants(ctx context.Context, sys *ode.System, measured []int) (*Invariants, error) {
	var hidden []int
	for v := range sys.Variables {
		if !slices.Contains(measured, v) {
			hidden = append(hidden, v)
		}
	}
	result := &Invariants{}
	eliminate := func(field *lazy.Field) ([]lazy.Poly, error) {
		eq, err := newEquations(ctx, sys, amountRates(sys), field)
		if err != nil {
			return nil, err
		}
		if err := field.Prove(ctx, sys.Ring()); err != nil {
			return nil, err
		}
		return eq.eliminationIdeal(ctx, sys, eq.rows, slices.Clone(hidden))
	}
	if core, err := coreOf(ctx, sys, measured); err != nil {
		return nil, err
	} else if core != nil {
		c, err := newCoreBasis(ctx, sys, core, hidden)
		if err != nil {
			return nil, err
		}
		eliminate, result.Removed = c.specialised, len(core.Intermediates)
	}
	basis, err := withLuck(func(seed int) ([]lazy.Poly, error) { return eliminate(lazy.NewField(seed, true)) })
	if err != nil {
		return nil, err
	}
	w := newWriter(ctx, sys)
	for _, p := range basis {
		common := p.Content()
		result.Generators = append(result.Generators, expr.Mul(w.ring.MonomialExpr(common), w.one(p.Over(common))))
	}
	return result, nil
}
