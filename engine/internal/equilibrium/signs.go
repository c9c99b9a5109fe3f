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

// TermRange returns the signs that t may have at a steady state.
func (p *Problem) TermRange(t poly.Term) function.Signs {
	signs := function.SignsOf(t.Coef.Sign())
	for _, power := range t.Mono {
		if int(power.Var) >= len(p.Symbols) {
			return function.Any
		}
		if own := p.Symbols[power.Var].Range; own != function.Positive {
			signs = signs.Mul(own.Pow(int(power.Exp)))
		}
	}
	return signs
}

// Range returns the signs that s may have at a steady state.
func (p *Problem) Range(s newton.Sum) function.Signs {
	signs := function.Zero
	for _, t := range s {
		signs = signs.Add(p.TermRange(t))
	}
	return signs
}

// Sign returns the sign of s, or 0 if that is unknown or s may vanish.
func (p *Problem) Sign(s newton.Sum) int { return p.Range(s).Strict() }

// describeSymbols takes in the factors that the table has gained.
func (p *Problem) describeSymbols() {
	more := len(p.Table.Factors()) - len(p.Symbols)
	p.Symbols, p.Signs = slices.Grow(p.Symbols, more), slices.Grow(p.Signs, more)
	for v := len(p.Symbols); v < len(p.Table.Factors()); v++ {
		factor := p.Table.Factors()[v]
		symbol := Symbol{Value: p.Sum(factor.Value), Varies: factor.Varies}
		switch {
		case v < p.Named:
			symbol.Range = function.Known(p.Source.Signs[v])
		case factor.Value != nil:
			symbol.Range = p.Range(symbol.Value)
		default:
			symbol.Range = p.callRange(p.Table.FactorExpr(v), factor.Varies)
		}
		symbol.Range &= function.Any // a point without a value is no steady state
		if bound, ok := p.assumed[v]; ok && !symbol.Range.Within(bound) {
			symbol.Range, symbol.Assumed = symbol.Range&bound, true
		}
		symbol.MayVanish = symbol.Range.Has(function.Zero)
		p.Symbols, p.Signs = append(p.Symbols, symbol), append(p.Signs, symbol.Range.Strict())
	}
}

// callRange returns the signs of a call. A power that varies counts as defined
// only where its base is not negative.
func (p *Problem) callRange(call *expr.Expr, varies bool) function.Signs {
	if _, _, whole := call.WholePower(); varies && call.Kind() == expr.KindPower && !whole {
		if p.Source.Smooth || p.formulaRange(call.Args()[0]).Within(function.NonZero) {
			return function.Positive
		}
		return function.NonNegative
	}
	return formula.NodeSigns(call, p.formulaRange)
}

// formulaRange returns the signs of a formula whose calls have been described.
func (p *Problem) formulaRange(e *expr.Expr) function.Signs { return p.Range(p.expand(e)) }
