package binomial

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// Both limits bound memory, and were not tuned.
const (
	maxExpansion = 200_000 // the terms of one product of polynomials
	maxPower     = 1 << 10 // an exponent
)

var errDivisionByZero = limit.NotApplicable("a denominator is zero throughout")

// Polynomials expands formulas that may divide by no variable.
func Polynomials(ctx context.Context, sys *ode.System, formulas []*expr.Expr, field *lazy.Field) ([]lazy.Poly, error) {
	eq := &Equations{Field: field, Variables: len(sys.Variables)}
	polys, err := eq.expand(ctx, sys, formulas)
	if err == nil && len(eq.Denominators) > 0 {
		return nil, errors.New("a generator is no polynomial in the variables")
	}
	return polys, err
}

// expand returns formulas as polynomials, and takes in their denominators.
func (eq *Equations) expand(ctx context.Context, sys *ode.System, formulas []*expr.Expr) ([]lazy.Poly, error) {
	x := &expander{ctx: ctx, eq: eq, index: make(map[string]int, len(sys.Variables))}
	for i, v := range sys.Variables {
		x.index[v.Name] = i
	}
	x.varies = expr.Mentions(func(name string) bool {
		_, isVariable := x.index[name]
		return isVariable || name == sys.Time
	})
	expand := expr.Memo(x.visit)
	rows := make([]lazy.Poly, len(formulas))
	for i, e := range formulas {
		rows[i] = expand(e)
		if x.err == nil && eq.Field.Pole() {
			x.err = errDivisionByZero
		}
		if x.err != nil {
			return nil, fmt.Errorf("%s: %w", e.Brief(60), x.err)
		}
	}
	return rows, nil
}

// An expander multiplies out what depends on the variables, and nothing else.
type expander struct {
	eq     *Equations
	ctx    context.Context
	index  map[string]int
	varies func(*expr.Expr) bool
	err    error
}

func (x *expander) visit(e *expr.Expr, expand func(*expr.Expr) lazy.Poly) lazy.Poly {
	x.err = cmp.Or(x.err, x.ctx.Err())
	if x.err != nil {
		return nil
	}
	if !x.varies(e) {
		return x.eq.Field.Collect([]lazy.Term{{Coef: x.eq.Field.Of(e)}})
	}
	switch e.Kind() {
	case expr.KindSymbol:
		if v, ok := x.index[e.Name()]; ok {
			return x.eq.monomial(poly.VarPower(v, 1))
		}
	case expr.KindSum:
		var terms []lazy.Term
		for _, arg := range e.Args() {
			terms = append(terms, expand(arg)...)
		}
		return x.eq.Field.Collect(terms)
	case expr.KindProduct:
		product := expand(e.Args()[0])
		for _, arg := range e.Args()[1:] {
			product = x.times(product, expand(arg))
		}
		return product
	}
	base, n, ok := e.WholePower()
	if !ok {
		x.err = limit.NotApplicable("the term %s is not rational in the variables", e.Brief(60))
		return nil
	}
	if n < 0 {
		return x.power(x.reciprocal(expand(base)), -n)
	}
	return x.power(expand(base), n)
}

func (x *expander) times(p, q lazy.Poly) lazy.Poly {
	if len(p)*len(q) > maxExpansion {
		x.err = cmp.Or(x.err, poly.ErrTooLarge)
	}
	if x.err != nil {
		return nil
	}
	return x.eq.Field.Times(p, q)
}

func (x *expander) power(p lazy.Poly, n int) lazy.Poly {
	if n > maxPower {
		x.err = cmp.Or(x.err, poly.ErrTooLarge)
	}
	if len(p) == 1 {
		return lazy.Poly{{Coef: x.eq.Field.Pow(p[0].Coef, n), Mono: p[0].Mono.Pow(n)}}
	}
	product := x.eq.monomial(nil)
	for ; n > 0 && x.err == nil; n-- {
		product = x.times(product, p)
	}
	return product
}

// reciprocal returns 1/p, with a denominator for each variable that divides p
// and one for the rest.
func (x *expander) reciprocal(p lazy.Poly) lazy.Poly {
	numerator, cleared, ok := x.eq.Numerator(p, maxExpansion)
	switch {
	case !ok:
		x.err = cmp.Or(x.err, poly.ErrTooLarge)
	case len(numerator) == 0:
		x.err = cmp.Or(x.err, errDivisionByZero)
	}
	if x.err != nil {
		return nil
	}
	content := numerator.Content()
	result := x.eq.invert(numerator.Over(content))
	for _, v := range content {
		result = x.times(result, x.power(x.eq.invert(x.eq.monomial(poly.VarPower(int(v.Var), 1))), int(v.Exp)))
	}
	for _, u := range cleared {
		result = x.times(result, x.power(x.eq.Denominators[int(u.Var)-x.eq.Variables], int(u.Exp)))
	}
	return result
}
