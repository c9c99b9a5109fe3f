package equilibrium

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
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

// callSign returns the sign of a call, or 0 if it is not evident.
func (p *Problem) callSign(e *expr.Expr) int {
	if e.Kind() == expr.KindSymbol {
		return 0
	}
	return formula.NodeSigns(e, func(operand *expr.Expr) function.Signs { return function.Known(p.Sign(p.expand(operand))) }).Strict()
}
