package roots

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// withoutCancellation writes c ± c·tanh(u) as 2c/(1 + exp(∓2u)). Its sign then
// shows, and its far tail is not lost to rounding.
func withoutCancellation(formulas []*expr.Expr) []*expr.Expr {
	rewrite := expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() != expr.KindSum {
			return e
		}
		args := slices.Clone(e.Args())
		constant := slices.IndexFunc(args, func(arg *expr.Expr) bool { return arg.Kind() == expr.KindNumber })
		for i, arg := range args {
			weight, factors := arg.Factors()
			if constant < 0 || len(factors) != 1 || factors[0].Name() != "tanh" || len(factors[0].Args()) != 1 {
				continue
			}
			if c := args[constant].Value(); weight.Abs().Equal(c.Abs()) {
				exponent := expr.Mul(expr.Num(rat.Int(-2).Mul(weight.Quo(c))), factors[0].Args()[0])
				args[i] = expr.Div(expr.Num(c.Add(c)), expr.Add(expr.Int(1), expr.Call("exp", exponent)))
				return expr.Add(slices.Delete(args, constant, constant+1)...)
			}
		}
		return e
	})
	result := make([]*expr.Expr, len(formulas))
	for i, e := range formulas {
		result[i] = rewrite(e)
	}
	return result
}
