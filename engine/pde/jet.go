package pde

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A jet is the ring of differential polynomials. Its variables are the
// constants, the axes, and then derivatives as they are met. After an error its
// results mean nothing, so that a caller need only look at err in the end.
type jet struct {
	*System
	ctx         context.Context
	ring        *poly.Ring
	derivatives map[int]derivative // by variable
	variables   map[derivative]int
	inverses    map[int]poly.Poly // a variable that stands for 1/p, p being in the constants
	err         error
}

// mostTerms bounds one polynomial. So many terms take 290 MB in poly's BenchmarkAtTheLimits.
const mostTerms = 2_000_000

var (
	errTooLarge     = limit.TooLarge("rewriting gives polynomials of millions of terms; lower the order or the degree")
	errOrderTooHigh = limit.TooLarge(fmt.Sprintf("rewriting reaches derivatives above the order %d; lower the order", highestOrder))
)

func newJet(ctx context.Context, s *System) *jet {
	j := &jet{System: s, ctx: ctx, ring: poly.NewRing(slices.Concat(s.Constants, s.Independent)...),
		derivatives: map[int]derivative{}, variables: map[derivative]int{}, inverses: map[int]poly.Poly{}}
	for _, e := range s.Equations {
		j.meet(e.Left, e.Right)
	}
	return j
}

// meet makes variables of the derivatives in formulas.
func (j *jet) meet(formulas ...*expr.Expr) {
	for _, name := range expr.Symbols(formulas...) {
		if d, ok := j.derivative(name); ok && !slices.Contains(j.Constants, name) {
			j.variable(d)
		}
	}
}

func (j *jet) fail(err error) {
	// The limits of other packages come without advice.
	if errors.Is(err, limit.ErrTooLarge) && !errors.Is(err, errOrderTooHigh) && !errors.Is(err, errMatrixTooLarge) {
		err = errTooLarge
	}
	if j.err == nil {
		j.err = err
	}
}

// failed also looks at the context.
func (j *jet) failed() bool {
	j.fail(j.ctx.Err())
	return j.err != nil
}

func (j *jet) variable(d derivative) int {
	v, ok := j.variables[d]
	if !ok {
		if d.order() > highestOrder {
			j.fail(errOrderTooHigh)
		}
		v = j.ring.Intern(expr.Sym(j.name(d)))
		j.variables[d], j.derivatives[v] = v, d
	}
	return v
}

func (j *jet) axisVariable(axis int) int { return len(j.Constants) + axis }

// polynomial expands a formula that Parse has checked.
func (j *jet) polynomial(e *expr.Expr) (poly.Poly, error) {
	var failure error
	e = expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		base, n, _ := e.WholePower()
		if n >= 0 || failure != nil {
			return e
		}
		var divisor poly.Poly
		if divisor, failure = j.ring.Poly(j.ctx, base); failure == nil && j.isZero(divisor) {
			failure = errors.New("there is a division by zero")
		}
		if failure != nil {
			return e
		}
		return expr.Pow(j.ring.Expr(j.invert(divisor)), expr.Int(int64(-n)))
	})(e)
	if failure != nil {
		return poly.Poly{}, failure
	}
	return j.ring.Poly(j.ctx, e)
}

// derive is the total derivative of p along an axis, where the derivative of
// each dependent quantity d is image(d differentiated).
func (j *jet) derive(p poly.Poly, axis int, image func(derivative) poly.Poly) poly.Poly {
	var terms []poly.Term
	for i, t := range p.Terms() {
		if len(terms) > mostTerms {
			j.fail(errTooLarge)
		}
		if j.err != nil || i%64 == 63 && j.failed() {
			return poly.Poly{}
		}
		for _, power := range t.Mono {
			d, isDerivative := j.derivatives[int(power.Var)]
			if !isDerivative && int(power.Var) != j.axisVariable(axis) {
				continue
			}
			outer := poly.Term{Coef: t.Coef.Mul(rat.Int(int64(power.Exp))), Mono: t.Mono.Mul(poly.Monomial{{Var: power.Var, Exp: -1}})}
			if !isDerivative {
				terms = append(terms, outer)
				continue
			}
			for _, inner := range image(d.shifted(axis, 1)).Terms() {
				terms = append(terms, poly.Term{Coef: outer.Coef.Mul(inner.Coef), Mono: outer.Mono.Mul(inner.Mono)})
			}
		}
	}
	return poly.New(terms...)
}

// total is the total derivative, with no equation used.
func (j *jet) total(p poly.Poly, axis int) poly.Poly {
	return j.derive(p, axis, func(d derivative) poly.Poly { return poly.Var(j.variable(d)) })
}

// divergence sums the derivatives of the fluxes, each along its own axis.
func divergence(fluxes []poly.Poly, derive func(poly.Poly, int) poly.Poly) poly.Poly {
	var sum poly.Poly
	for axis, flux := range fluxes {
		sum = sum.Add(derive(flux, axis))
	}
	return sum
}

func (j *jet) product(factors ...poly.Poly) poly.Poly {
	p, err := poly.Product(j.ctx, factors...)
	j.fail(err)
	return p
}

func (j *jet) raise(p poly.Poly, n int) poly.Poly {
	p, err := poly.Raise(j.ctx, p, n)
	j.fail(err)
	return p
}

func monomial(m poly.Monomial) poly.Poly { return poly.New(poly.Term{Coef: rat.Int(1), Mono: m}) }
