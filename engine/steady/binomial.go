package steady

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/components"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// Binomiality says whether the steady-state ideal has generators of at most two
// terms. For rational kinetics that ideal is the one of the numerators,
// saturated by the denominators as the model writes them.
type Binomiality struct {
	Binomial bool
	// Strict says that the ideal is binomial and holds no monomial, so that each
	// element of a reduced Gröbner basis has exactly two terms.
	Strict bool
	// Exact is true for every yes. Otherwise the verdict was reached at two
	// independent samples of the parameters, modulo primes of 31 bits.
	Exact  bool
	Method Method
	// Generators generate the ideal, if it is binomial.
	Generators []*expr.Expr
	// Needs may be set where generic parameters have no steady state. It is a formula
	// that is zero at all values, of the parameters' signs, that do have one.
	Needs *expr.Expr
}

// A Method is the way in which a verdict was reached.
type Method string

// The methods of DecideBinomiality.
const (
	ByLinearAlgebra  Method = "linear algebra"
	ByModularBasis   Method = "modular basis"
	BySpecialisation Method = "specialisation"
	ByLocalStructure Method = "local structure"
	ByCore           Method = "core network"
	ByExactBasis     Method = "exact basis"
)

// DecideBinomiality tries linear algebra on the coefficients, then looks for a
// refutation modulo a prime, and only then computes a basis over Q(parameters).
func DecideBinomiality(ctx context.Context, sys *ode.System) (*Binomiality, error) {
	return withLuck(func(seed int) (*Binomiality, error) {
		var b *Binomiality
		var err error
		if split := components.Find(components.Model{System: sys}); split.Pays() {
			b, err = decideComponents(ctx, split, seed)
		}
		if b == nil && err == nil {
			b, err = decideConnected(ctx, sys, seed)
		}
		if err == nil && b.isUnit() {
			b.Needs = neededZero(ctx, sys, seed)
		}
		return b, err
	})
}

// decideConnected takes a system in one piece.
func decideConnected(ctx context.Context, sys *ode.System, seed int) (*Binomiality, error) {
	if len(sys.Variables) > manyVariables {
		if b, err := decideOverNumbers(ctx, sys, seed); b != nil || err != nil {
			return b, err
		}
	}
	r, binomials, err := reduceSystem(ctx, sys, lazy.NewField(seed, false))
	if err != nil {
		return nil, err
	}
	if len(r.Rows) > 0 {
		if method, err := refute(ctx, sys, newImage(ctx, r, binomials), seed); err != nil {
			return nil, err
		} else if method != "" {
			return &Binomiality{Method: method}, nil
		}
	}
	b, err := decideExactly(ctx, sys, seed)
	if err == nil && b.Binomial {
		b.Strict, err = holdsNoMonomial(ctx, sys, b.Generators, seed)
	}
	return b, err
}

func reduceSystem(ctx context.Context, sys *ode.System, field *lazy.Field) (*binomial.Reduction, *binomial.Rules, error) {
	eq, err := binomial.NewEquations(ctx, sys, equilibrium.InAmounts(sys).Zero, field)
	if err != nil {
		return nil, nil, err
	}
	binomials := binomial.NewRules(eq)
	r, err := binomial.Interreduce(ctx, eq, binomials)
	return r, binomials, err
}

func decideExactly(ctx context.Context, sys *ode.System, seed int) (*Binomiality, error) {
	r, binomials, err := reduceSystem(ctx, sys, lazy.NewField(seed, true))
	if err != nil {
		return nil, err
	}
	if len(r.Rows) > 0 {
		if b, err := decideThroughCore(ctx, sys); b != nil || err != nil {
			return b, err
		}
	}
	if err := r.Field.Prove(ctx, sys.Ring()); err != nil {
		return nil, err
	}
	b, generators := &Binomiality{Exact: true, Method: ByLinearAlgebra}, binomials.All()
	if len(r.Rows) > 0 || !saturated(&r.Equations, generators) {
		b.Method = ByExactBasis
		generators, err = eliminationIdeal(ctx, &r.Equations, sys, append(generators, r.Rows...), nil)
		if err != nil {
			return nil, err
		}
	}
	b.Binomial = allBinomials(generators)
	if b.Binomial {
		b.Generators = newWriter(ctx, sys).all(generators)
	}
	return b, ctx.Err()
}

func allBinomials(polys []lazy.Poly) bool {
	return !slices.ContainsFunc(polys, func(p lazy.Poly) bool { return len(p) > 2 })
}

// decideThroughCore returns nil unless the system is a network whose
// intermediates leave a core with independent constants.
func decideThroughCore(ctx context.Context, sys *ode.System) (*Binomiality, error) {
	core, err := coreOf(ctx, sys, nil)
	if core == nil || !core.Independent || len(core.Intermediates) == 0 {
		return nil, err
	}
	basis, err := LiftBasis(ctx, sys, core)
	if err != nil {
		return nil, err
	}
	b := &Binomiality{Binomial: basis.Binomial, Exact: true, Method: ByCore}
	if b.Binomial {
		b.Generators = basis.Lifted
	}
	return b, nil
}

// coreOf returns nil if the system is no mass-action network.
func coreOf(ctx context.Context, sys *ode.System, keep []int) (*network.Core, error) {
	whole, err := network.Recover(ctx, sys)
	if errors.Is(err, network.ErrNotMassAction) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return whole.Core(ctx, keep...)
}

// holdsNoMonomial reports whether binomials have a common zero at which no
// variable vanishes.
func holdsNoMonomial(ctx context.Context, sys *ode.System, binomials []*expr.Expr, seed int) (bool, error) {
	r, l, err := solveOnTorus(ctx, sys, binomials, lazy.NewField(seed, true))
	if err != nil {
		return false, err
	}
	return !l.Empty, r.Field.Prove(ctx, sys.Ring())
}

// A writer turns polynomials into readable formulas.
type writer struct {
	ring *poly.Ring
	tidy func(*expr.Expr) *expr.Expr
}

func newWriter(ctx context.Context, sys *ode.System) writer {
	return writer{ring: sys.Ring(), tidy: formula.Tidier(ctx, sys.Ring())}
}

func (w writer) all(polys []lazy.Poly) []*expr.Expr {
	formulas := make([]*expr.Expr, len(polys))
	for i, p := range polys {
		formulas[i] = w.one(p)
	}
	return formulas
}

// one writes a multiple of p: without fractions if it is a binomial, and
// otherwise with the leading coefficient 1.
func (w writer) one(p lazy.Poly) *expr.Expr {
	lead, terms := w.tidy(p[0].Coef.Formula), []*expr.Expr{w.ring.MonomialExpr(p[0].Mono)}
	for _, t := range p[1:] {
		ratio := expr.Div(w.tidy(t.Coef.Formula), lead)
		if len(p) == 2 {
			above, below := formula.Split(ratio)
			ratio, terms[0] = above, expr.Mul(below, terms[0])
		}
		terms = append(terms, expr.Mul(ratio, w.ring.MonomialExpr(t.Mono)))
	}
	return expr.Add(terms...)
}
