package equilibrium

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// MayVanish reports whether m can be zero at a steady state. So can any symbol
// beyond the problem's own.
func (p *Problem) MayVanish(m poly.Monomial) bool {
	return slices.ContainsFunc(m, func(power poly.Power) bool {
		return int(power.Var) >= len(p.Symbols) || p.Symbols[power.Var].MayVanish
	})
}

// TermSign returns the sign of t, or 0 if that is unknown or t may vanish.
func (p *Problem) TermSign(t poly.Term) int {
	if p.MayVanish(t.Mono) {
		return 0
	}
	return newton.Sign(t, p.Signs)
}

// Sign returns the sign that all terms of s are known to have, or 0.
func (p *Problem) Sign(s newton.Sum) (sign int) {
	for k, t := range s {
		own := p.TermSign(t)
		if k > 0 && own != sign {
			return 0
		}
		sign = own
	}
	return sign
}

// callSign returns the sign of a function of the parameters, or 0 if it is not evident.
func (p *Problem) callSign(e *expr.Expr) int {
	args := e.Args()
	signOf := func(arg *expr.Expr) int { return p.Sign(p.expand(arg)) }
	switch name := e.Name(); {
	case name == "exp", name == "cosh", name == "pi", name == "exponentiale":
		return 1
	case e.Kind() == expr.KindPower && signOf(args[0]) > 0, name == "abs" && signOf(args[0]) != 0:
		return 1
	case name == "ln" && args[0].Kind() == expr.KindNumber && args[0].Value().Sign() > 0:
		return args[0].Value().Cmp(rat.Int(1))
	case name == "tanh", name == "sinh", name == "arctan":
		return signOf(args[0])
	case name == "max", name == "min", name == "piecewise" && len(args)%2 == 1:
		sign := signOf(args[0])
		for k, arg := range args {
			if (name != "piecewise" || k%2 == 0) && signOf(arg) != sign {
				return 0
			}
		}
		return sign
	}
	return 0
}
