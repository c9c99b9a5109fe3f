package steady

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// A LiftedBasis is the reduced Gröbner basis of a core network, and that of the
// whole network, each element up to a factor. Both are proved.
type LiftedBasis struct {
	// Core is the grevlex basis of the core, in the ConstantNames if there are any.
	Core []*expr.Expr
	// Lifted is the basis in the model's parameters, for the order in which the
	// intermediates come first, lexicographically. It is Core, followed by one
	// element for each intermediate, unless Core is 1.
	Lifted []*expr.Expr
	// Binomial says that no element of Lifted has more than two terms.
	Binomial bool
}

// LiftBasis computes the basis of the core of sys, and lifts it (Sadeghimanesh
// and Feliu, "Gröbner bases of reaction networks with intermediate species",
// Theorems 3.4 and 3.10). Where the core's constants are not independent, it
// computes with their formulas instead of new names.
func LiftBasis(ctx context.Context, sys *ode.System, core *network.Core) (*LiftedBasis, error) {
	c, err := newCoreBasis(ctx, sys, core)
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
		if !c.basis.IsOne() {
			lifted = append(lifted, relations...)
		}
		result := &LiftedBasis{Lifted: newWriter(ctx, sys).all(lifted), Binomial: allBinomials(lifted)}
		for _, p := range c.basis.Polys {
			result.Core = append(result.Core, c.ring.ExprIn(p, len(sys.Variables)))
		}
		return result, field.Prove(ctx, sys.Ring())
	})
}

// Check compares b with two bases at random parameters modulo a prime: that of
// the core, and that of the system's own equations in the order of Lifted.
func (b *LiftedBasis) Check(ctx context.Context, sys *ode.System, core *network.Core) error {
	field, n := lazy.NewField(checkSeed, false), len(sys.Variables)
	ring := groebner.Ring{Variables: n, Characteristic: uint32(field.Mod.P)}
	place := func(v int) int { return v }
	compare := func(claimed, equations []*expr.Expr) (isBinomial bool, err error) {
		polys, err := binomial.Polynomials(ctx, sys, slices.Concat(claimed, equations), field)
		if err != nil {
			return false, typed(err)
		}
		all := images(polys)
		for i, p := range all {
			all[i] = p.Rename(place)
		}
		want, err := groebner.Compute(ctx, ring, all[len(claimed):], groebner.Options{})
		if err != nil {
			return false, err
		}
		return allBinomials(polys[:len(claimed)]), isBasis(all[:len(claimed)], want)
	}
	if _, err := compare(b.Core, equationsIn(core, ConstantNames(sys, core))); err != nil {
		return fmt.Errorf("the core's basis: %w", err)
	}
	if m := len(core.Intermediates); m > 0 {
		ring.Order = []groebner.Block{{Size: m, Lex: true}, {Size: n}}
		ring.Variables += m
		place = func(v int) int {
			if at := slices.IndexFunc(core.Intermediates, func(y network.Intermediate) bool { return y.Species == v }); at >= 0 {
				return at
			}
			return m + v
		}
	}
	isBinomial, err := compare(b.Lifted, equilibrium.InAmounts(sys).Zero)
	if err != nil {
		return fmt.Errorf("the lifted basis: %w", err)
	} else if isBinomial != b.Binomial {
		return fmt.Errorf("that the lifted basis is binomial is %t", isBinomial)
	}
	return nil
}

// ConstantNames returns a new name for the constant of each reaction of the
// core, or none unless those are independent.
func ConstantNames(sys *ode.System, core *network.Core) (names []string) {
	if core.Independent {
		newName := sys.Namer()
		for i := range core.Network.Reactions {
			names = append(names, newName("phi"+strconv.Itoa(i+1)))
		}
	}
	return names
}

// equationsIn returns the equations of the core with names for its constants.
func equationsIn(core *network.Core, names []string) []*expr.Expr {
	free := *core.Network
	free.Reactions = slices.Clone(free.Reactions)
	for i, name := range names {
		free.Reactions[i].Constant = expr.Sym(name)
	}
	return free.Equations()
}

// phiMap returns the function that replaces those names by their formulas.
func phiMap(core *network.Core, names []string) func(*expr.Expr) *expr.Expr {
	values := map[string]*expr.Expr{}
	for i, name := range names {
		values[name] = core.Network.Reactions[i].Constant
	}
	return expr.Substituter(values)
}

// A coreBasis is a basis over the field of the core's constants.
type coreBasis struct {
	ring  *poly.Ring
	basis *groebner.Basis
	names []string
	phi   func(*expr.Expr) *expr.Expr
}

func newCoreBasis(ctx context.Context, sys *ode.System, core *network.Core) (*coreBasis, error) {
	c := &coreBasis{names: ConstantNames(sys, core)}
	c.ring = poly.NewRing(slices.Concat(sys.VariableNames(), c.names, sys.ParameterNames())...)
	c.phi = phiMap(core, c.names)
	var err error
	c.basis, err = provedBasis(ctx, c.ring, len(sys.Variables), equationsIn(core, c.names), nil)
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
			inputs = append(inputs, poly.Int(1).MulTerm(poly.Term{Coef: rat.Int(1), Mono: input.Complex}))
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
