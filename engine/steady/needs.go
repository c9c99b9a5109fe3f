package steady

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// neededZero returns a short formula in the parameters that is zero wherever there is
// a steady state, or nil. It is a constant that the equations combine to.
func neededZero(ctx context.Context, sys *ode.System, seed int) *expr.Expr {
	const mostSize = 200 // of a formula that is still worth reading
	tidy, sign := formula.Tidier(ctx, sys.Ring()), formula.Signer(sys.ParameterNames(), sys.Signs())
	constant := constantSum(ctx, sys)
	if constant == nil {
		constant = eliminatedConstant(ctx, sys, seed, func(d *expr.Expr) bool { return sign(d) == 0 && sign(tidy(d)) == 0 })
	}
	if constant == nil {
		return nil
	}
	above, _ := formula.Split(tidy(constant))
	_, factors := above.Factors()
	open := expr.Mul(slices.DeleteFunc(slices.Clone(factors), func(factor *expr.Expr) bool { return sign(factor) != 0 })...)
	if open.Kind() == expr.KindNumber || open.Size() > mostSize || ctx.Err() != nil {
		return nil
	}
	return open
}

// constantSum returns a sum of the equations, with numbers for weights, that has no
// variable and is not zero, or nil.
func constantSum(ctx context.Context, sys *ode.System) *expr.Expr {
	p, err := equilibrium.New(ctx, equilibrium.InAmounts(sys))
	if err != nil {
		return nil
	}
	var varying []terms.Sum
	for term, column := range sparse.Transpose(p.Terms, p.Table.Len()) {
		if p.Table.Varies(term) {
			varying = append(varying, column)
		}
	}
	kernel, _ := sparse.Kernel(ctx, varying, len(p.Terms)) // empty once the context has ended
	for _, weights := range kernel {
		var sum terms.Sum
		for _, e := range weights {
			sum = lp.AddScaled(sum, e.Value, p.Terms[e.Index])
		}
		if !p.Table.IsZero(sum) {
			return p.Table.Expr(sum)
		}
	}
	return nil
}

// eliminatedConstant returns the constant that rewriting leaves, or nil if there is
// none, or if it has divided by something that may vanish.
func eliminatedConstant(ctx context.Context, sys *ode.System, seed int, mayVanish func(*expr.Expr) bool) *expr.Expr {
	r, binomials, err := reduceSystem(ctx, sys, lazy.NewField(seed, true))
	if err != nil {
		return nil
	}
	left := binomials.All()
	if len(left) != 1 || !binomial.IsConstant(left[0]) || slices.ContainsFunc(r.Field.Divisors(), mayVanish) || r.Field.Prove(ctx, sys.Ring()) != nil {
		return nil
	}
	return left[0][0].Coef.Formula
}
