package poly

import (
	"context"
	"fmt"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// ErrDivisionByZero is wrapped by the error for a denominator that is identically 0.
var ErrDivisionByZero = limit.NotApplicable("division by zero")

// maxFractionTerms refuses in good time the sums whose common denominator
// doubles with each term. It is an eighth of maxProductTerms, since a gcd follows.
const maxFractionTerms = 250_000

// A Fraction is a rational function in lowest terms. Den has coprime whole
// coefficients and a positive leading one, so equal functions have equal parts.
// Methods take the zero value for 0. Their errors are that of ctx, ErrTooLarge
// and ErrDivisionByZero.
type Fraction struct{ Num, Den Poly }

// Fraction returns p/1.
func (p Poly) Fraction() Fraction { return Fraction{p, Int(1)} }

// NewFraction returns num/den in lowest terms.
func NewFraction(ctx context.Context, num, den Poly) (Fraction, error) {
	return num.Fraction().Quo(ctx, den.Fraction())
}

// IsZero reports whether a is 0.
func (a Fraction) IsZero() bool { return a.Num.IsZero() }

// Equal reports whether a and b are the same function.
func (a Fraction) Equal(b Fraction) bool {
	return a.Num.Equal(b.Num) && (a.IsZero() || a.Den.Equal(b.Den))
}

// Neg returns -a.
func (a Fraction) Neg() Fraction { return Fraction{a.Num.Neg(), a.Den} }

// A calculation does nothing more after its first error.
type calculation struct {
	ctx context.Context
	err error
}

func (c *calculation) mul(p, q Poly) (product Poly) {
	if c.err == nil {
		product, c.err = p.mulWithin(c.ctx, q, maxFractionTerms)
	}
	return product
}

// cancel returns p and q divided by their gcd, and that gcd.
func (c *calculation) cancel(p, q Poly) (_, _, gcd Poly) {
	if q.IsConstant() {
		return p, q, Int(1)
	}
	if c.err == nil {
		gcd, c.err = GCD(c.ctx, p, q)
	}
	if c.err == nil {
		p, c.err = exactQuotient(c.ctx, p, gcd)
	}
	if c.err == nil {
		q, c.err = exactQuotient(c.ctx, q, gcd)
	}
	return p, q, gcd
}

func (c *calculation) result(num, den Poly) (Fraction, error) {
	if c.err != nil || num.IsZero() {
		return Poly{}.Fraction(), c.err
	}
	return Fraction{num, den}, nil
}

// Add returns a + b.
func (a Fraction) Add(ctx context.Context, b Fraction) (Fraction, error) {
	c := calculation{ctx: ctx}
	if a.IsZero() {
		return c.result(b.Num, b.Den)
	}
	if b.IsZero() {
		return a, nil
	}
	// Only what the denominators share can cancel (Henrici).
	onlyA, onlyB, shared := c.cancel(a.Den, b.Den)
	num, shared, _ := c.cancel(c.mul(a.Num, onlyB).Add(c.mul(b.Num, onlyA)), shared)
	return c.result(num, c.mul(c.mul(onlyA, onlyB), shared))
}

// Sub returns a - b.
func (a Fraction) Sub(ctx context.Context, b Fraction) (Fraction, error) { return a.Add(ctx, b.Neg()) }

// Mul returns a * b.
func (a Fraction) Mul(ctx context.Context, b Fraction) (Fraction, error) {
	if a.IsZero() || b.IsZero() {
		return Poly{}.Fraction(), nil
	}
	c := calculation{ctx: ctx}
	numA, denB, _ := c.cancel(a.Num, b.Den)
	numB, denA, _ := c.cancel(b.Num, a.Den)
	return c.result(c.mul(numA, numB), c.mul(denA, denB))
}

func (a Fraction) inverse() (Fraction, error) {
	if a.IsZero() {
		return Fraction{}, ErrDivisionByZero
	}
	unit, den := a.Num.Primitive()
	return Fraction{a.Den.Scale(unit.Inv()), den}, nil
}

// Quo returns a / b.
func (a Fraction) Quo(ctx context.Context, b Fraction) (Fraction, error) {
	inverse, err := b.inverse()
	if err != nil {
		return Fraction{}, err
	}
	return a.Mul(ctx, inverse)
}

// Pow returns a to the power n, which may be negative.
func (a Fraction) Pow(ctx context.Context, n int) (power Fraction, err error) {
	if a.IsZero() {
		a.Den = Int(1)
	}
	if n < 0 {
		a, err = a.inverse()
	}
	if err == nil {
		power.Num, err = Raise(ctx, a.Num, max(n, -n))
	}
	if err == nil {
		power.Den, err = Raise(ctx, a.Den, max(n, -n))
	}
	return power, err
}

// Derivative returns the derivative of a by variable v.
func (a Fraction) Derivative(ctx context.Context, v int) (Fraction, error) {
	if a.IsZero() {
		return Poly{}.Fraction(), nil
	}
	// With Den = shared*once, only factors of shared that are free of v can cancel.
	c := calculation{ctx: ctx}
	slope, once, shared := c.cancel(a.Den.Derivative(v), a.Den)
	num, shared, _ := c.cancel(c.mul(a.Num.Derivative(v), once).Sub(c.mul(a.Num, slope)), shared)
	return c.result(num, c.mul(c.mul(once, once), shared))
}

// Fraction writes e as one fraction in lowest terms. Its errors name the term in
// the way, and wrap those of Fraction's methods.
func (r *Ring) Fraction(ctx context.Context, e *expr.Expr) (Fraction, error) {
	fractions, err := r.Fractions(ctx, e)
	if err != nil {
		return Fraction{}, err
	}
	return fractions[0], nil
}

// Fractions is Fraction for several expressions, which expands what they share once.
func (r *Ring) Fractions(ctx context.Context, exprs ...*expr.Expr) ([]Fraction, error) {
	var failure error
	convert := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) Fraction) Fraction {
		if failure != nil {
			return Fraction{}
		}
		f, err := r.expandFraction(ctx, e, recur)
		if err != nil && failure == nil {
			failure = fmt.Errorf("%s: %w", e.Brief(60), err)
		}
		return f
	})
	fractions := make([]Fraction, len(exprs))
	for i, e := range exprs {
		if fractions[i] = convert(e); failure != nil {
			return nil, failure
		}
	}
	return fractions, nil
}

func (r *Ring) expandFraction(ctx context.Context, e *expr.Expr, recur func(*expr.Expr) Fraction) (f Fraction, err error) {
	if base, n, ok := e.WholePower(); ok {
		return recur(base).Pow(ctx, n)
	}
	switch e.Kind() {
	case expr.KindNumber:
		return Const(e.Value()).Fraction(), nil
	case expr.KindSum:
		var polynomials []Poly
		for _, arg := range e.Args() {
			if term := recur(arg); term.Den.IsConstant() {
				polynomials = append(polynomials, term.Num)
			} else if f, err = f.Add(ctx, term); err != nil {
				return f, err
			}
		}
		return f.Add(ctx, Sum(polynomials...).Fraction())
	case expr.KindProduct:
		f = Int(1).Fraction()
		for _, arg := range e.Args() {
			if f, err = f.Mul(ctx, recur(arg)); err != nil {
				break
			}
		}
		return f, err
	}
	return Var(r.Intern(e)).Fraction(), nil
}

// FractionExpr returns a as an expression, with numbers and monomials taken out
// of its parts: -3*k*(x + y)/(2*V*(K + x)).
func (r *Ring) FractionExpr(a Fraction) *expr.Expr {
	if a.IsZero() || a.Den.IsOne() {
		return r.Expr(a.Num)
	}
	unit, num := a.Num.Primitive()
	above, num := num.SplitMonomial()
	below, den := a.Den.SplitMonomial()
	return expr.Div(expr.Mul(expr.Num(unit), r.MonomialExpr(above), r.Expr(num)), expr.Mul(r.MonomialExpr(below), r.Expr(den)))
}
