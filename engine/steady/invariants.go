package steady

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// Invariants are the polynomials in some measured variables that the
// steady-state ideal holds, and so that vanish at every steady state whatever
// the totals are.
type Invariants struct {
	// Generators are the grevlex basis of that elimination ideal, each with its
	// common monomial as a factor. If there are any, they are proved. That there
	// is none rests on two samples of the parameters, modulo primes of 31 bits.
	Generators []*expr.Expr
	// Removed counts the intermediates that were removed before eliminating.
	Removed int
}

// FindInvariants eliminates all variables but the measured ones, given by their
// indices. For a mass-action network it works in the core (Sadeghimanesh and
// Feliu, "Gröbner bases of reaction networks with intermediate species",
// Corollary 3.8).
func FindInvariants(ctx context.Context, sys *ode.System, measured []int) (*Invariants, error) {
	e, err := newElimination(ctx, sys, measured)
	if err != nil {
		return nil, err
	}
	result := &Invariants{Removed: e.removed()}
	if none, err := e.seemsEmpty(ctx); err != nil || none {
		return result, err
	}
	basis, err := e.exact(ctx)
	if err != nil {
		return nil, err
	}
	w := newWriter(ctx, sys)
	for _, p := range basis {
		common := p.Content()
		result.Generators = append(result.Generators, expr.Mul(w.ring.MonomialExpr(common), w.one(p.Over(common))))
	}
	return result, ctx.Err()
}

// Check compares the invariants with those at new random parameters modulo a prime.
func (inv *Invariants) Check(ctx context.Context, sys *ode.System, measured []int) error {
	e, err := newElimination(ctx, sys, measured)
	if err != nil {
		return err
	}
	if inv.Removed != e.removed() {
		return fmt.Errorf("%d intermediates are removed, not %d", e.removed(), inv.Removed)
	}
	claimed, err := polynomials(ctx, sys, inv.Generators, lazy.NewField(checkSeed, false))
	if err != nil {
		return err
	}
	want, err := e.sampled(ctx, checkSeed)
	if err != nil {
		return err
	}
	return isBasis(images(claimed), want)
}

type elimination struct {
	sys    *ode.System
	core   *network.Core // nil unless the system is a mass-action network
	hidden []int
}

func newElimination(ctx context.Context, sys *ode.System, measured []int) (e elimination, err error) {
	for v := range sys.Variables {
		if !slices.Contains(measured, v) {
			e.hidden = append(e.hidden, v)
		}
	}
	e.sys = sys
	e.core, err = coreOf(ctx, sys, measured)
	return e, err
}

func (e elimination) removed() int {
	if e.core == nil {
		return 0
	}
	return len(e.core.Intermediates)
}

func (e elimination) seemsEmpty(ctx context.Context) (bool, error) {
	for seed := range 2 {
		if basis, err := e.sampled(ctx, seed); err != nil || len(basis.Polys) > 0 {
			return false, err
		}
	}
	return true, nil
}

func (e elimination) sampled(ctx context.Context, seed int) (*groebner.Basis, error) {
	rates := amountRates(e.sys)
	if e.core != nil {
		rates = e.core.Network.Equations()
	}
	r, binomials, err := reduceRates(ctx, e.sys, rates, lazy.NewField(seed, false))
	if err != nil {
		return nil, err
	}
	return r.sampledBasis(ctx, slices.Concat(binomials.all(), r.rows, r.reciprocals()), e.hidden)
}

func (e elimination) exact(ctx context.Context) ([]lazy.Poly, error) {
	if e.core != nil {
		c, err := newCoreBasis(ctx, e.sys, e.core, e.hidden)
		if err != nil {
			return nil, err
		}
		return withLuck(func(seed int) ([]lazy.Poly, error) { return c.specialised(lazy.NewField(seed, true)) })
	}
	return withLuck(func(seed int) ([]lazy.Poly, error) {
		r, binomials, err := reduceSystem(ctx, e.sys, lazy.NewField(seed, true))
		if err != nil {
			return nil, err
		}
		if err := r.Prove(ctx, e.sys.Ring()); err != nil {
			return nil, err
		}
		return r.eliminationIdeal(ctx, e.sys, append(binomials.all(), r.rows...), slices.Clone(e.hidden))
	})
}
