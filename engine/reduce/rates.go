package reduce

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// withMaximalRates writes a rate constant times the total of an enzyme as one
// Vmax, in each term of a rate. isTotal and isRateConstant tell such symbols.
func (w *writer) withMaximalRates(rate *expr.Expr, owner string, isTotal, isRateConstant func(string) bool) *expr.Expr {
	if rate.Kind() == expr.KindSum {
		terms := slices.Clone(rate.Args())
		for i, term := range terms {
			terms[i] = w.withMaximalRates(term, owner, isTotal, isRateConstant)
		}
		return expr.Add(terms...)
	}
	_, factors := rate.Factors()
	only := func(matches func(string) bool) []*expr.Expr {
		return slices.DeleteFunc(slices.Clone(factors), func(e *expr.Expr) bool { return e.Kind() != expr.KindSymbol || !matches(e.Name()) })
	}
	totals, constants := only(isTotal), only(isRateConstant)
	if len(totals) != 1 || len(constants) == 0 {
		return rate
	}
	value := expr.Mul(append(constants, totals...)...)
	at := slices.IndexFunc(w.constants, func(p ode.Parameter) bool { return expr.Equal(p.Value, value) })
	if at < 0 {
		at, w.constants = len(w.constants), append(w.constants, ode.Parameter{Name: w.fresh("Vmax_" + owner), Value: value})
	}
	return expr.Mul(expr.Sym(w.constants[at].Name), expr.Div(rate, value))
}

// factored takes the factors that all terms of a sum have out of it.
func factored(e *expr.Expr) *expr.Expr {
	if e.Kind() != expr.KindSum {
		return e
	}
	_, common := e.Args()[0].Factors()
	common = slices.Clone(common)
	for _, term := range e.Args() {
		_, factors := term.Factors()
		common = slices.DeleteFunc(common, func(c *expr.Expr) bool {
			return !slices.ContainsFunc(factors, func(f *expr.Expr) bool { return expr.Equal(c, f) })
		})
	}
	if len(common) == 0 {
		return e
	}
	shared, terms := expr.Mul(common...), slices.Clone(e.Args())
	for i, term := range terms {
		terms[i] = expr.Div(term, shared)
	}
	return expr.Mul(shared, expr.Add(terms...))
}
