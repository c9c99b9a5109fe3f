package steady

import (
	"context"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// A LiftedBasis is the reduced Gröbner basis of a core network, and that of the
// whole network, each element up to a factor. Both are proved.
type LiftedBasis struct {
	// Constants has a new name for the constant of each reaction of the core, if
	// those are independent.
	Constants []string
	// Core is the grevlex basis of the core, in those names if there are any.
	Core []*expr.Expr
	// Lifted is the basis in the model's parameters, for the order in which the
	// intermediates come first, lexicographically. It is Core, followed by one
	// element for each intermediate.
	Lifted []*expr.Expr
	// Binomial says that no element of Lifted has more than two terms.
	Binomial bool
}

// LiftBasis computes the basis of the core of sys, and lifts it (Sadeghimanesh
// and Feliu, "Gröbner bases of reaction networks with intermediate species",
// Theorems 3.4 and 3.10). Where the core's constants are not independent, it
// computes with their formulas instead of new names.
func LiftBasis(ctx context.Context, sys *ode.System, core *network.Core) (*LiftedBasis, error) {
	c, err := newCoreBasis(ctx, sys, core, nil)
	if err != nil {
		return nil, err
	}
	return withLuck(func(seed int) (*LiftedBasis, error) {
		field := lazy.NewField(seed, true)
		lifted, err := c.specialised(field)
		if err != nil {
			return nil, err
		}
		relations, err := c.intermediates(ctx, field, core.Intermediates)
		if err != nil {
			return nil, err
		}
		lifted = append(lifted, relations...)
		result := &LiftedBasis{Constants: c.names, Lifted: newWriter(ctx, sys).all(lifted), Binomial: allBinomials(lifted)}
		for _, p := range c.basis.Polys {
			result.Core = append(result.Core, c.ring.ExprIn(p, len(sys.Variables)))
		}
		return result, field.Prove(ctx, sys.Ring())
	})
}

// A coreBasis is a basis over the field of the core's constants.
type coreBasis struct {
	ring  *poly.Ring
	basis *groebner.Basis
	names []string
	phi   func(*expr.Expr) *expr.Expr
}

func newCoreBasis(ctx context.Context, sys *ode.System, core *network.Core, hidden []int) (*coreBasis, error) {
	c, free := &coreBasis{}, *core.Network
	values := map[string]*expr.Expr{}
	if core.Independent {
		newName := sys.Namer()
		free.Reactions = slices.Clone(free.Reactions)
		for i, r := range free.Reactions {
			name := newName("phi" + strconv.Itoa(i+1))
			c.names, values[name], free.Reactions[i].Constant = append(c.names, name), r.Constant, expr.Sym(name)
		}
	}
	c.ring = poly.NewRing(slices.Concat(sys.VariableNames(), c.names, sys.ParameterNames())...)
	c.phi = expr.Substituter(values)
	var err error
	c.basis, err = provedBasis(ctx, c.ring, len(sys.Variables), free.Equations(), hidden)
	return c, err
}

func (c *coreBasis) number(field *lazy.Field, p poly.Poly) lazy.Number {
	return field.Of(c.phi(c.ring.Expr(p)))
}

// specialised returns the basis in the model's parameters.
func (c *coreBasis) specialised(field *lazy.Field) ([]lazy.Poly, error) {
	return readBasis(c.basis, func(p poly.Poly) lazy.Number { return c.number(field, p) })
}

// intermediates returns, for each, the intermediate less the remainder of its value.
func (c *coreBasis) intermediates(ctx context.Context, field *lazy.Field, list []network.Intermediate) ([]lazy.Poly, error) {
	var inputs []poly.Poly
	for _, y := range list {
		for _, input := range y.Inputs {
			inputs = append(inputs, poly.Int(1).MulTerm(poly.Term{Coef: one, Mono: input.Complex}))
		}
	}
	forms, err := c.basis.NormalForms(ctx, inputs...)
	if err != nil {
		return nil, err
	}
	relations := make([]lazy.Poly, len(list))
	for i, y := range list {
		var terms []lazy.Term
		for _, input := range y.Inputs {
			form := forms[0]
			forms = forms[1:]
			for _, group := range form.Num.Collect(c.basis.Ring.Variables) {
				weight := expr.Div(c.ring.Expr(group.Coef), c.ring.Expr(form.Den))
				terms = append(terms, lazy.Term{Coef: field.Of(expr.Neg(expr.Mul(input.Mu, c.phi(weight)))), Mono: group.Mono})
			}
		}
		relations[i] = append(lazy.Poly{{Coef: field.One(), Mono: poly.VarPower(y.Species, 1)}}, field.Collect(terms)...)
	}
	if field.Pole() {
		return nil, lazy.ErrUnlucky
	}
	return relations, nil
}
