package reduce

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/ode"
)

// The coefficients of a law are multiplied out. Where rate constants are rules,
// such as k = a*k1 + b*k2, that makes them far longer than they are in k. So the
// elimination is also tried with each such rule as a parameter of its own. What
// holds for any k holds for that formula, but there may be fewer laws.

// longRule is the size from which a second elimination is worth its time.
const longRule = 200

// inNamesOfRules returns a shorter form of reduced, which is what eliminate makes of s, or else reduced.
func inNamesOfRules(ctx context.Context, s, reduced *ode.System, eliminate func(*ode.System) (*ode.System, error)) (*ode.System, error) {
	if !slices.ContainsFunc(reduced.Derived[len(s.Derived):], func(r ode.Rule) bool { return r.Expr.Size() > longRule }) {
		return reduced, nil
	}
	named, formulas := withRulesAsParameters(s)
	if len(formulas) == 0 {
		return reduced, nil
	}
	short, err := eliminate(named)
	if err != nil || len(short.Variables) != len(reduced.Variables) {
		return reduced, ctx.Err()
	}
	short = short.Substitute(formulas)
	short.Parameters = slices.DeleteFunc(short.Parameters, func(p ode.Parameter) bool { return formulas[p.Name] != nil })
	return short, nil
}

// withRulesAsParameters takes the rules that are sums of positive terms in parameters which no event changes.
func withRulesAsParameters(s *ode.System) (*ode.System, map[string]*expr.Expr) {
	steady, switched := map[string]bool{}, s.EventTargets()
	for i, sign := range s.Signs() {
		steady[s.Parameters[i].Name] = sign > 0 && !switched[s.Parameters[i].Name]
	}
	signOf := formula.Signer(nil, nil)
	varies := expr.Mentions(func(name string) bool { return !steady[name] })
	formulas, names := map[string]*expr.Expr{}, map[uint64]string{}
	var parameters []ode.Parameter
	for _, rule := range s.Derived {
		if rule.Expr.Kind() == expr.KindSum && names[rule.Expr.Hash()] == "" && !varies(rule.Expr) && signOf(rule.Expr) > 0 {
			formulas[rule.Name], names[rule.Expr.Hash()] = rule.Expr, rule.Name
			parameters = append(parameters, ode.Parameter{Name: rule.Name, Value: rule.Expr})
		}
	}
	name := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) *expr.Expr) *expr.Expr {
		if name := names[e.Hash()]; name != "" && expr.Equal(e, formulas[name]) {
			return expr.Sym(name)
		}
		args := slices.Clone(e.Args())
		for i, arg := range args {
			args[i] = recur(arg)
		}
		return e.WithArgs(args)
	})
	named := s.Substitute(nil)
	named.Parameters = append(named.Parameters, parameters...)
	for i, v := range named.Variables {
		named.Variables[i].RHS = name(v.RHS)
	}
	for i, r := range named.Reactions {
		named.Reactions[i].Rate = name(r.Rate)
	}
	return named, formulas
}
