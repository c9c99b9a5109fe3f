package equilibrium

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/poly"
)

// ErrEmpty says that the conditions on a steady state contradict each other, so
// that there is none. It matches limit.ErrNotApplicable.
var ErrEmpty = limit.NotApplicable("the formulas are defined at no point of the region")

// A Condition restricts the sign of a term at the steady states.
type Condition struct {
	Term  poly.Term
	Range function.Signs
}

// A demand is a Condition on a formula.
type demand struct {
	formula *expr.Expr
	signs   function.Signs
}

// demands returns what Positive and the domains of the formulas' functions ask
// for. What lies within a switch need not be defined, and asks for nothing.
func (e Equations) demands() (demands []demand) {
	varies := e.varies()
	walk := expr.Memo(func(f *expr.Expr, recur func(*expr.Expr) bool) bool {
		base, n, whole := f.WholePower()
		switch {
		case whole && n < 0:
			demands = append(demands, demand{base, function.NonZero})
		case whole, f.Kind() == expr.KindSum, f.Kind() == expr.KindProduct:
		case !varies(f), !hasSlope(f):
			return false
		case f.Name() == "ln", f.Kind() == expr.KindPower && e.Smooth:
			demands = append(demands, demand{f.Args()[0], function.Positive})
		case f.Kind() == expr.KindPower:
			demands = append(demands, demand{f.Args()[0], function.NonNegative})
		case f.Name() == "abs" && e.Smooth:
			demands = append(demands, demand{f.Args()[0], function.NonZero})
		}
		for _, arg := range f.Args() {
			recur(arg)
		}
		return false
	})
	for _, f := range slices.Concat(e.Zero, e.Positive) {
		walk(f)
	}
	for _, f := range e.Positive {
		demands = append(demands, demand{f, function.Positive})
	}
	return demands
}

// addConditions describes the symbols, with all that the conditions say of them.
func (p *Problem) addConditions() error {
	for _, d := range p.Source.demands() {
		term := p.Sum(p.Table.Bracket(p.Table.Expand(d.formula)))
		if len(term) == 0 && !d.signs.Has(function.Zero) {
			return cmp.Or(p.Table.Err(), limit.NotApplicable("%s is always zero, which the formulas do not allow", d.formula.Brief(80)))
		}
		if len(term) > 0 {
			p.Conditions = append(p.Conditions, Condition{Term: term[0], Range: d.signs})
		}
	}
	// Each round narrows a symbol, and with it those that are made of it.
	for narrowed := true; narrowed && p.Table.Err() == nil; {
		p.Symbols, p.Signs, narrowed = nil, nil, false
		p.describeSymbols()
		for _, c := range p.Conditions {
			if !p.TermRange(c.Term).Has(c.Range) {
				return ErrEmpty
			}
			narrowed = p.assume(c) || narrowed
		}
	}
	return p.Table.Err()
}

// assume notes what a condition says of single symbols, and reports whether that is news.
func (p *Problem) assume(c Condition) (news bool) {
	for _, power := range c.Term.Mono {
		v, alone := int(power.Var), poly.Monomial{power}
		if p.Signs[v] != 0 {
			continue
		}
		others := p.TermRange(poly.Term{Coef: c.Term.Coef, Mono: c.Term.Mono.Quo(alone)})
		var allowed function.Signs
		for _, sign := range []function.Signs{function.Negative, function.Zero, function.Positive} {
			pole := sign == function.Zero && power.Exp < 0
			if !pole && others.Mul(sign.Pow(int(power.Exp))).Has(c.Range) {
				allowed |= sign
			}
		}
		bound, known := p.assumed[v]
		if !known {
			bound = function.Any
		}
		if !(bound & p.Symbols[v].Range).Within(allowed) {
			p.assumed[v], news = bound&allowed, true
		}
	}
	return news
}
