// Package sample evaluates expressions and polynomials at seeded random points
// modulo a prime. A rational function that is not zero is zero at such a point
// with a chance of about its degree over the prime (Schwartz and Zippel).
//
// It walks a formula once, which is far cheaper than compiling it. For many points,
// derivatives or series, or for the identities of functions, use package program.
package sample

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Point gives every name a value. A call, or a power that is not whole, is a
// fixed random function of its arguments' values, so it acts as a symbol of its
// own that equal arguments share. A Point is not safe for concurrent use.
type Point struct {
	field   zp.Field
	valueOf func(symbol *expr.Expr) uint64
	eval    func(*expr.Expr) uint64
	pole    bool
}

// NewPoint returns the point at which each symbol has the value valueOf gives it.
func NewPoint(f zp.Field, valueOf func(symbol *expr.Expr) uint64) *Point {
	p := &Point{field: f, valueOf: valueOf}
	p.eval = expr.Memo(p.visit)
	return p
}

// Random returns the point of a seed.
func Random(f zp.Field, seed uint64) *Point {
	return NewPoint(f, func(symbol *expr.Expr) uint64 { return Value(f, symbol.Hash(), seed) })
}

// Value returns an element other than 0 that looks random, the same for the same key and seed.
func Value(f zp.Field, key, seed uint64) uint64 {
	return 1 + scramble(scramble(seed)^key)%(f.P-1)
}

// scramble is the finaliser of SplitMix64.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Expr returns the value of e. A division by zero gives 0 and sets Pole.
func (p *Point) Expr(e *expr.Expr) uint64 { return p.eval(e) }

// Pole reports whether any evaluation so far has divided by zero.
func (p *Point) Pole() bool { return p.pole }

func (p *Point) visit(e *expr.Expr, recur func(*expr.Expr) uint64) uint64 {
	f := p.field
	if base, n, ok := e.WholePower(); ok {
		value := recur(base)
		if n < 0 {
			p.pole = p.pole || value == 0
			value, n = f.Inv(value), -n
		}
		return f.Pow(value, uint64(n))
	}
	var value uint64
	switch e.Kind() {
	case expr.KindNumber:
		value, ok := f.Rat(e.Value())
		p.pole = p.pole || !ok
		return value
	case expr.KindSymbol:
		return p.valueOf(e)
	case expr.KindSum:
		for _, arg := range e.Args() {
			value = f.Add(value, recur(arg))
		}
	case expr.KindProduct:
		value = 1
		for _, arg := range e.Args() {
			value = f.Mul(value, recur(arg))
		}
	default:
		value = Value(f, expr.Sym(e.Name()).Hash(), 0)
		for _, arg := range e.Args() {
			value = Value(f, recur(arg), value)
		}
	}
	return value
}

// Ring returns the values of a ring's variables, for Poly.
func (p *Point) Ring(r *poly.Ring) []uint64 {
	values := make([]uint64, r.Len())
	for v := range values {
		values[v] = p.Expr(r.Atom(v))
	}
	return values
}

// Poly returns the value of p where variable v is values[v]; ok is false if the
// prime divides the denominator of a coefficient.
func Poly(f zp.Field, p poly.Poly, values []uint64) (value uint64, ok bool) {
	for _, t := range p.Terms() {
		coefficient, ok := f.Rat(t.Coef)
		if !ok {
			return 0, false
		}
		value = f.Add(value, f.Mul(coefficient, Monomial(f, t.Mono, values)))
	}
	return value, true
}

// Monomial returns the value of m where variable v is values[v].
func Monomial(f zp.Field, m poly.Monomial, values []uint64) uint64 {
	return Product(f, m, func(p poly.Power) uint64 {
		if p.Exp < 0 {
			return f.Pow(f.Inv(values[p.Var]), uint64(-p.Exp))
		}
		return f.Pow(values[p.Var], uint64(p.Exp))
	})
}

// Product is Monomial for a caller that keeps the values of powers itself.
func Product(f zp.Field, m poly.Monomial, power func(poly.Power) uint64) uint64 {
	if len(m) == 0 {
		return 1
	}
	product := power(m[0])
	for _, p := range m[1:] {
		product = f.Mul(product, power(p))
	}
	return product
}
