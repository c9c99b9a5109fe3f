package ode

import (
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A formula with a square root need not be analytic: sqrt((k − 1)²) + k − 1 is zero
// for k < 1 alone. But on any region it agrees with one choice of signs for its
// roots. So what holds for every such choice at one point holds almost everywhere: the
// product over all choices is a rational function, which can be sampled modulo a prime.

// mostRadicals bounds the choices of signs, which are 2 to that power.
const mostRadicals = 3

func isNested(f *expr.Expr) bool {
	inner := finder(algebra.IsFunction)
	return slices.ContainsFunc(f.Args(), func(arg *expr.Expr) bool { return inner(arg) != nil })
}

// isPowerOfRadicals reports whether f is a power whose exponent is rational, and whose
// base has no other functions than a few square roots.
func isPowerOfRadicals(f *expr.Expr) bool {
	if f.Kind() != expr.KindPower || finder(algebra.IsFunction)(f.Args()[1]) != nil {
		return false
	}
	radicals := functionsIn(f.Args()[0])
	return len(radicals) <= mostRadicals && !slices.ContainsFunc(radicals, func(r *expr.Expr) bool {
		return r.Kind() != expr.KindPower || !expr.Equal(r.Args()[1], expr.Num(rat.New(1, 2)))
	})
}

// functionsIn returns the calls and roots in e, each once.
func functionsIn(e *expr.Expr) (functions []*expr.Expr) {
	finder(func(part *expr.Expr) bool {
		if algebra.IsFunction(part) && !slices.ContainsFunc(functions, func(f *expr.Expr) bool { return expr.Equal(f, part) }) {
			functions = append(functions, part)
		}
		return false
	})(e)
	return functions
}

// powerVariesWith is variesWith for a power of radicals. The name must move the
// exponent alone, and the base must be neither 0 nor 1 for any signs of its roots.
func powerVariesWith(f *expr.Expr, name string) bool {
	base := f.Args()[0]
	if slices.Contains(expr.Symbols(base), name) || !variesWith(expr.Pow(expr.Int(2), f.Args()[1]), name) {
		return false
	}
	// Each root exists at every second point, and there is one for each choice of the signs before it.
	const mostPoints = 1000
	for seed := range uint64(mostPoints) {
		if values, ok := branchesAt(base, seed); ok {
			return slices.Min(values) > 1
		}
	}
	return false
}

// branchesAt returns the values of e modulo a prime for all signs of its square
// roots, or false if one is not defined at the point of the seed.
func branchesAt(e *expr.Expr, seed uint64) (values []uint64, ok bool) {
	field := zp.Prime(0)
	point, radicals := sample.Random(field, seed), functionsIn(e)
	at := slices.IndexFunc(radicals, func(r *expr.Expr) bool { return !isNested(r) })
	if at < 0 {
		value := point.Expr(e)
		return []uint64{value}, !point.Pole()
	}
	radicand := new(big.Int).SetUint64(point.Expr(radicals[at].Args()[0]))
	root := new(big.Int).ModSqrt(radicand, new(big.Int).SetUint64(field.P))
	if root == nil || point.Pole() {
		return nil, false
	}
	for _, signed := range []int64{root.Int64(), -root.Int64()} {
		branch := expr.Rewriter(func(part *expr.Expr) *expr.Expr {
			if expr.Equal(part, radicals[at]) {
				return expr.Int(signed)
			}
			return part
		})(e)
		more, ok := branchesAt(branch, seed)
		if !ok {
			return nil, false
		}
		values = append(values, more...)
	}
	return values, true
}
