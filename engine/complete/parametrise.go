package complete

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/orthant"
	"github.com/moiety-crn/moiety/engine/poly"
)

// neverZeroOnStates reports whether a parametrisation of the steady states shows
// that det is zero at none. Symbols of open sign are taken case by case.
func (f *form) neverZeroOnStates(ctx context.Context, det newton.Sum, work int) (bool, error) {
	const mostCases = 9
	choices := f.signChoicesOf(f.Reach(append(slices.Clone(f.Rows), det)...), mostCases)
	for _, signs := range choices {
		// Each symbol is replaced by its magnitude.
		magnitudes := map[int]poly.Poly{}
		for v, sign := range signs {
			if sign == vanished {
				magnitudes[v] = poly.Poly{}
			} else if sign < 0 {
				magnitudes[v] = poly.Var(v).Neg()
			}
		}
		problem := orthant.Problem{Target: f.Cleared(det)[0].Substitute(magnitudes)}
		for _, row := range f.Rows {
			problem.Equations = append(problem.Equations, f.Cleared(row)[0].Substitute(magnitudes))
		}
		if never, err := orthant.NeverZero(ctx, problem, work); !never {
			return false, err
		}
	}
	return len(choices) > 0, nil
}

// withNamedDifferences returns a form in which each difference that is a factor,
// such as total − x, is a variable of either sign, with an equation that defines
// it. Its Jacobian is regular just where f's is, and its terms keep the sign that
// multiplying out would hide. It returns nil if there are none, or too many.
func (f *form) withNamedDifferences(ctx context.Context) *form {
	const mostDifferences = 4
	e := f.Source
	isVariable := expr.Mentions(func(name string) bool { return slices.Contains(e.Variables, name) })
	evident := formula.Signer(e.Names(), e.Signs)
	var differences []*expr.Expr
	named := func(k int) string { return fmt.Sprint("#difference", k) } // which no model can have
	name := func(factor *expr.Expr) *expr.Expr {
		base, n, _ := factor.WholePower()
		isConstant := func(term *expr.Expr) bool { return !isVariable(term) }
		if n <= 0 || base.Kind() != expr.KindSum || !isVariable(base) || !slices.ContainsFunc(base.Args(), isConstant) || evident(base) != 0 {
			return factor
		}
		k := slices.IndexFunc(differences, func(other *expr.Expr) bool { return expr.Equal(other, base) })
		if k < 0 {
			k, differences = len(differences), append(differences, base)
		}
		return expr.Pow(expr.Sym(named(k)), expr.Int(int64(n)))
	}
	rewrite := expr.Memo(func(part *expr.Expr, recur func(*expr.Expr) *expr.Expr) *expr.Expr {
		if _, _, whole := part.WholePower(); !whole && part.Kind() != expr.KindSum && part.Kind() != expr.KindProduct {
			return part
		}
		args := slices.Clone(part.Args())
		for i, arg := range args {
			if part.Kind() == expr.KindProduct && slices.ContainsFunc(part.Args(), func(other *expr.Expr) bool { return other != arg && isVariable(other) }) {
				args[i] = name(arg)
			}
			if args[i] == arg {
				args[i] = recur(arg)
			}
		}
		return part.WithArgs(args)
	})
	larger := e
	larger.Zero, larger.Variables = nil, slices.Clone(e.Variables)
	for _, equation := range e.Zero {
		larger.Zero = append(larger.Zero, rewrite(equation))
	}
	if len(differences) == 0 || len(differences) > mostDifferences {
		return nil
	}
	for k, difference := range differences {
		larger.Variables, larger.Zero = append(larger.Variables, named(k)), append(larger.Zero, expr.Sub(difference, expr.Sym(named(k))))
	}
	larger.Signs = slices.Insert(slices.Clone(e.Signs), f.Variables, make([]int, len(differences))...)
	extended, _ := formOf(ctx, larger)
	return extended
}
