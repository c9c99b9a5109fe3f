package ode

import (
	"github.com/moiety-crn/moiety/engine/expr"
)

// massAction returns the net rate of r from its forward constant and, if it is reversible, its backward one.
func (r *Reaction) massAction(constants []*expr.Expr) *expr.Expr {
	oneWay := func(constant *expr.Expr, side []Participant) *expr.Expr {
		factors := []*expr.Expr{constant}
		for _, p := range side {
			factors = append(factors, expr.Pow(expr.Sym(p.Species), p.Stoichiometry))
		}
		return expr.Mul(factors...)
	}
	rate := oneWay(constants[0], r.Reactants)
	if r.Reversible {
		rate = expr.Sub(rate, oneWay(constants[1], r.Products))
	}
	return rate
}

// production returns, for each species in a reaction, the terms of its net rate
// of production: one for each reaction that changes it.
func (s *System) production() map[string][]*expr.Expr {
	terms := make(map[string][]*expr.Expr, len(s.Variables))
	net := map[string]*expr.Expr{}
	for _, r := range s.Reactions {
		for _, p := range r.Reactants {
			net[p.Species] = plus(net[p.Species], expr.Neg(p.Stoichiometry))
		}
		for _, p := range r.Products {
			net[p.Species] = plus(net[p.Species], p.Stoichiometry)
		}
		for _, side := range [...][]Participant{r.Reactants, r.Products} {
			for _, p := range side {
				switch count := net[p.Species]; {
				case count == nil:
				case count.IsOne():
					terms[p.Species] = append(terms[p.Species], r.Rate)
				default:
					terms[p.Species] = append(terms[p.Species], expr.Mul(count, r.Rate))
				}
				delete(net, p.Species)
			}
		}
	}
	return terms
}

func plus(sum, term *expr.Expr) *expr.Expr {
	if sum == nil {
		return term
	}
	return expr.Add(sum, term)
}
