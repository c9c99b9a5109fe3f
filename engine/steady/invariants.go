package steady

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// A Measurement says which variables invariants may have, and where they must hold.
type Measurement struct {
	Variables []int // indices into System.Variables
	// Positive leaves out the steady states at which a variable is zero, by
	// saturating the ideal. That can give further invariants.
	Positive bool
}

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

// FindInvariants eliminates all variables but the measured ones. For a
// mass-action network it works in the core (Sadeghimanesh and Feliu, "Gröbner
// bases of reaction networks with intermediate species", Corollary 3.8).
func FindInvariants(ctx context.Context, sys *ode.System, m Measurement) (*Invariants, error) {
	e, err := newElimination(ctx, sys, m)
	if err != nil {
		return nil, err
	}
	result := &Invariants{Removed: e.removed}
	if none, err := e.seemsEmpty(ctx); err != nil {
		return nil, typed(err)
	} else if none {
		return result, nil
	}
	basis, err := withLuck(func(seed int) ([]lazy.Poly, error) { return e.exact(ctx, seed) })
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
func (inv *Invariants) Check(ctx context.Context, sys *ode.System, m Measurement) error {
	e, err := newElimination(ctx, sys, m)
	if err != nil {
		return err
	}
	if inv.Removed != e.removed {
		return fmt.Errorf("%d intermediates are removed, not %d", e.removed, inv.Removed)
	}
	claimed, err := binomial.Polynomials(ctx, sys, inv.Generators, lazy.NewField(checkSeed, false))
	if err != nil {
		return typed(err)
	}
	want, err := e.sampled(ctx, checkSeed)
	if err != nil {
		return typed(err)
	}
	return isBasis(images(claimed), want)
}

type elimination struct {
	sys      *ode.System // with the names of the core's constants among its parameters
	rates    []*expr.Expr
	phi      func(*expr.Expr) *expr.Expr // replaces those names
	hidden   []int
	removed  int
	positive bool
}

func newElimination(ctx context.Context, sys *ode.System, m Measurement) (*elimination, error) {
	e := &elimination{sys: sys, rates: equilibrium.InAmounts(sys).Zero, phi: expr.Substituter(nil), positive: m.Positive}
	e.hidden = slices.DeleteFunc(indices.Below(len(sys.Variables)), func(v int) bool { return slices.Contains(m.Variables, v) })
	core, err := coreOf(ctx, sys, m.Variables)
	if err != nil || core == nil || len(core.Intermediates) == 0 {
		return e, err
	}
	names, extended := ConstantNames(sys, core), *sys
	for _, name := range names {
		extended.Parameters = append(slices.Clip(extended.Parameters), ode.Parameter{Name: name})
	}
	e.sys, e.rates, e.phi, e.removed = &extended, equationsIn(core, names), phiMap(core, names), len(core.Intermediates)
	return e, nil
}

func (e *elimination) seemsEmpty(ctx context.Context) (bool, error) {
	for seed := range 2 {
		if basis, err := e.sampled(ctx, seed); err != nil || len(basis.Polys) > 0 {
			return false, err
		}
	}
	return true, nil
}

func (e *elimination) reduce(ctx context.Context, rates []*expr.Expr, field *lazy.Field) (*binomial.Reduction, []lazy.Poly, error) {
	eq, err := binomial.NewEquations(ctx, e.sys, rates, field)
	if err != nil {
		return nil, nil, err
	}
	if e.positive && len(eq.Denominators) == 0 {
		if err := eq.Hide(ctx, e.hidden); err != nil {
			return nil, nil, err
		}
	}
	if e.positive {
		for _, v := range variablesOf(slices.Concat(eq.Rows...)) {
			if int(v) < eq.Variables {
				eq.ExcludeZero(int(v))
			}
		}
	}
	binomials := binomial.NewRules(eq)
	r, err := binomial.Interreduce(ctx, eq, binomials)
	if err != nil {
		return nil, nil, err
	}
	return r, append(binomials.All(), r.Rows...), nil
}

func (e *elimination) sampled(ctx context.Context, seed int) (*groebner.Basis, error) {
	rates := make([]*expr.Expr, len(e.rates))
	for i, rate := range e.rates {
		rates[i] = e.phi(rate)
	}
	r, generators, err := e.reduce(ctx, rates, lazy.NewField(seed, false))
	if err != nil {
		return nil, err
	}
	return sampledBasis(ctx, &r.Equations, append(generators, r.Reciprocals()...), e.hidden)
}

func (e *elimination) exact(ctx context.Context, seed int) ([]lazy.Poly, error) {
	r, generators, err := e.reduce(ctx, e.rates, lazy.NewField(seed, true))
	if err != nil {
		return nil, err
	}
	if err := r.Field.Prove(ctx, e.sys.Ring()); err != nil {
		return nil, err
	}
	basis, err := eliminationIdeal(ctx, &r.Equations, e.sys, generators, slices.Clone(e.hidden))
	for _, p := range basis {
		for i, t := range p {
			p[i].Coef = r.Field.Of(e.phi(t.Coef.Formula))
			if p[i].Coef.IsZero() {
				return nil, lazy.ErrUnlucky
			}
		}
	}
	return basis, err
}
