package ode

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

const maxHillExponent = 64

// FixExponents returns s with each parameter in the exponent of a variable
// fixed at its value, where that makes the exponent a whole number up to 64.
// This makes Hill kinetics rational. A note records each such assumption.
func (s *System) FixExponents() *System {
	variables := map[string]bool{s.Time: false}
	for _, v := range s.Variables {
		variables[v.Name] = true
	}
	exponents := s.symbolicExponents(variables)
	if len(exponents) == 0 {
		return s
	}
	own := s.valueResolver(func(string) bool { return true })
	values := map[string]*expr.Expr{}
	for _, exponent := range exponents {
		n, err := expr.Exact(own(exponent), nil)
		if err != nil || !n.IsInt() || n.Abs().Cmp(rat.Int(maxHillExponent)) > 0 {
			continue
		}
		for _, name := range expr.Symbols(exponent) {
			if value := own(expr.Sym(name)); value.Kind() == expr.KindNumber {
				values[name] = value
			}
		}
	}
	if len(values) == 0 {
		return s
	}
	c, err := s.fixed(values)
	if err != nil {
		// The equations are not defined at those values, so the exponents stay symbols.
		return s
	}
	switched := s.EventTargets()
	for _, p := range s.Parameters {
		if value := values[p.Name]; value != nil {
			c.note(Assumption, "%s stands in an exponent, and is fixed at its value %s%s", p.Name, value, despiteEvents(switched[p.Name]))
		}
	}
	return c
}

// symbolicExponents returns the exponents that have parameters alone, over a
// base that has a variable. The keys of variables are all that is no parameter.
func (s *System) symbolicExponents(variables map[string]bool) []*expr.Expr {
	hasVariable := expr.Mentions(func(name string) bool { return variables[name] })
	changes := expr.Mentions(func(name string) bool { _, ok := variables[name]; return ok })
	var exponents []*expr.Expr
	collect := finder(func(e *expr.Expr) bool {
		if args := e.Args(); e.Kind() == expr.KindPower && args[1].Kind() != expr.KindNumber && hasVariable(args[0]) && !changes(args[1]) {
			exponents = append(exponents, args[1])
		}
		return false
	})
	for _, v := range s.Variables {
		collect(v.RHS)
	}
	return exponents
}
