package steady

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// maxExpansion caps the terms of one product of polynomials.
const maxExpansion = 200_000

// equations are the steady-state equations as polynomials in the n variables
// and in the reciprocals of the denominators: index n+j stands for
// 1/denominators[j]. This keeps a sum of many rational rates short.
type equations struct {
	*lazy.Field
	n            int
	rows         []lazy.Poly
	denominators []lazy.Poly // in the variables alone
}

// amountRates returns the right-hand sides, each times its constant volume.
func amountRates(sys *ode.System) []*expr.Expr {
	rates := sys.Volumes()
	for i, v := range sys.Variables {
		rates[i] = expr.Mul(rates[i], v.RHS)
	}
	return rates
}

// newEquations expands formulas, and leaves out those that a conservation law
// makes redundant.
func newEquations(ctx context.Context, sys *ode.System, formulas []*expr.Expr, field *lazy.Field) (*equations, error) {
	eq := &equations{Field: field, n: len(sys.Variables)}
	var err error
	if eq.rows, err = eq.expand(ctx, sys, formulas); err != nil {
		return nil, err
	}
	return eq, eq.dropRedundant(ctx)
}

// expand returns formulas as polynomials, and takes in their denominators.
func (eq *equations) expand(ctx context.Context, sys *ode.System, formulas []*expr.Expr) ([]lazy.Poly, error) {
	x := &expander{ctx: ctx, equations: eq, index: variableIndex(sys)}
	x.varies = expr.Mentions(func(name string) bool { _, ok := x.index[name]; return ok || name == sys.Time })
	expand := expr.Memo(x.visit)
	rows := make([]lazy.Poly, len(formulas))
	for i, e := range formulas {
		if rows[i] = expand(e); x.err == nil && eq.Pole() {
			x.err = errDivisionByZero
		}
		if x.err != nil {
			return nil, fmt.Errorf("%s: %w", e.Brief(60), x.err)
		}
	}
	return rows, nil
}

func variableIndex(sys *ode.System) map[string]int {
	index := make(map[string]int, len(sys.Variables))
	for i, v := range sys.Variables {
		index[v.Name] = i
	}
	return index
}

// An expander multiplies out what depends on the variables, and nothing else.
type expander struct {
	*equations
	ctx    context.Context
	index  map[string]int
	varies func(*expr.Expr) bool
	err    error
}

func (x *expander) visit(e *expr.Expr, expand func(*expr.Expr) lazy.Poly) lazy.Poly {
	if x.err = cmp.Or(x.err, x.ctx.Err()); x.err != nil {
		return nil
	}
	if !x.varies(e) {
		return x.Collect([]lazy.Term{{Coef: x.Of(e)}})
	}
	switch e.Kind() {
	case expr.KindSymbol:
		if v, ok := x.index[e.Name()]; ok {
			return x.monomial(poly.VarPower(v, 1))
		}
	case expr.KindSum:
		var terms []lazy.Term
		for _, arg := range e.Args() {
			terms = append(terms, expand(arg)...)
		}
		return x.Collect(terms)
	case expr.KindProduct:
		product := expand(e.Args()[0])
		for _, arg := range e.Args()[1:] {
			product = x.times(product, expand(arg))
		}
		return product
	}
	base, n, ok := e.WholePower()
	if !ok {
		x.err = notRational(e)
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
	return x.Times(p, q)
}

func (x *expander) power(p lazy.Poly, n int) lazy.Poly {
	const maxPower = 1 << 10
	if n > maxPower {
		x.err = cmp.Or(x.err, poly.ErrTooLarge)
	}
	if len(p) == 1 {
		return lazy.Poly{{Coef: x.Pow(p[0].Coef, n), Mono: p[0].Mono.Pow(n)}}
	}
	product := x.monomial(nil)
	for ; n > 0 && x.err == nil; n-- {
		product = x.times(product, p)
	}
	return product
}

// reciprocal returns 1/p, with a denominator for each variable that divides p
// and one for the rest.
func (x *expander) reciprocal(p lazy.Poly) lazy.Poly {
	numerator, cleared, ok := x.numerator(p, maxExpansion)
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
	result := x.invert(numerator.Over(content))
	for _, v := range content {
		result = x.times(result, x.power(x.invert(x.monomial(poly.VarPower(int(v.Var), 1))), int(v.Exp)))
	}
	for _, u := range cleared {
		result = x.times(result, x.power(x.denominators[int(u.Var)-x.n], int(u.Exp)))
	}
	return result
}

// invert returns 1/d as one term. Proportional denominators share an index.
func (eq *equations) invert(d lazy.Poly) lazy.Poly {
	if isConstant(d) {
		return lazy.Poly{{Coef: eq.Pow(d[0].Coef, -1)}}
	}
	for j, known := range eq.denominators {
		if c, ok := eq.Proportional(known, d); ok {
			return lazy.Poly{{Coef: c, Mono: poly.VarPower(eq.n+j, 1)}}
		}
	}
	eq.denominators = append(eq.denominators, d)
	return eq.monomial(poly.VarPower(eq.n+len(eq.denominators)-1, 1))
}

func isConstant(p lazy.Poly) bool { return len(p) == 1 && len(p[0].Mono) == 0 }

func (eq *equations) monomial(m poly.Monomial) lazy.Poly {
	return lazy.Poly{{Coef: eq.One(), Mono: m}}
}

// numerator returns the polynomial in the variables alone that equals p once
// it is multiplied by cleared, a monomial in the reciprocals. It gives up where
// that could have more than limit terms.
func (eq *equations) numerator(p lazy.Poly, limit int) (numerator lazy.Poly, cleared poly.Monomial, ok bool) {
	for _, t := range p {
		_, reciprocals := t.Mono.Split(eq.n)
		cleared = cleared.LCM(reciprocals)
	}
	for _, u := range cleared {
		// Horner's rule in the denominator.
		byPower := make([][]lazy.Term, u.Exp+1)
		for _, t := range p {
			e := t.Mono.Exp(int(u.Var))
			byPower[e] = append(byPower[e], lazy.Term{Coef: t.Coef, Mono: t.Mono.Quo(poly.VarPower(int(u.Var), e))})
		}
		d := eq.denominators[int(u.Var)-eq.n]
		p = nil
		for _, terms := range byPower {
			if len(p)*len(d) > limit {
				return nil, nil, false
			}
			p = eq.Collect(append(eq.Times(d, p), terms...))
		}
	}
	return p, cleared, true
}

// dropRedundant removes the longest row of each linear relation with small
// rational weights. Elimination would find such a row to be zero as well, but
// by way of formulas that are far harder to prove zero.
func (eq *equations) dropRedundant(ctx context.Context) error {
	eq.rows = slices.DeleteFunc(eq.rows, func(p lazy.Poly) bool { return len(p) == 0 })
	slices.SortStableFunc(eq.rows, func(p, q lazy.Poly) int { return len(q) - len(p) })
	matrix, monomials := imageMatrix(eq.rows)
	relations, err := sparse.KernelMod(ctx, eq.Mod, sparse.Transpose(matrix, len(monomials)), len(eq.rows))
	if err != nil {
		return err
	}
	for _, relation := range relations {
		if weights, ok := eq.smallWeights(relation); ok {
			var terms []lazy.Term
			for i, entry := range relation {
				terms = append(terms, eq.Scale(lazy.Term{Coef: eq.Rat(weights[i])}, eq.rows[entry.Index])...)
			}
			eq.rows[relation[0].Index] = eq.Collect(terms)
		}
	}
	eq.rows = slices.DeleteFunc(eq.rows, func(p lazy.Poly) bool { return len(p) == 0 })
	slices.Reverse(eq.rows)
	return nil
}

func (eq *equations) smallWeights(relation sparse.Vector[uint64]) ([]rat.Rat, bool) {
	const maxBits = 7 // larger fractions would often be the image of a parameter
	weights := make([]rat.Rat, len(relation))
	for i, entry := range relation {
		w, ok := eq.Mod.Reconstruct(entry.Value)
		if !ok || w.BitLen() > maxBits {
			return nil, false
		}
		weights[i] = w
	}
	return weights, true
}

// imageMatrix returns the images of the coefficients, with a column for each monomial.
func imageMatrix(rows []lazy.Poly) (matrix []sparse.Vector[uint64], monomials []poly.Monomial) {
	columns := map[string]int{}
	for _, row := range rows {
		vector := make(sparse.Vector[uint64], len(row))
		for i, t := range row {
			key := t.Mono.Key()
			column, known := columns[key]
			if !known {
				column = len(monomials)
				columns[key], monomials = column, append(monomials, t.Mono)
			}
			vector[i] = sparse.Entry[uint64]{Index: column, Value: t.Coef.Image}
		}
		slices.SortFunc(vector, func(a, b sparse.Entry[uint64]) int { return a.Index - b.Index })
		matrix = append(matrix, vector)
	}
	return matrix, monomials
}
