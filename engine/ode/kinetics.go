package ode

import (
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// UnknownRates starts each note about rates that a model does not give. MassAction lifts those notes.
const UnknownRates = "some rates are unknown functions of time: "

// MassAction returns s with mass-action kinetics for every reaction. Each has
// constants of its own: k_NAME, or kf_NAME and kr_NAME if it is reversible.
// Modifiers play no part, and rate rules stay as they are.
func (s *System) MassAction() (*System, error) {
	if len(s.Reactions) == 0 {
		return nil, limit.NotApplicable("mass-action kinetics needs reactions, and this model has only equations")
	}
	c, fresh := s.clone(), s.Namer()
	sizes, derived := map[string]*expr.Expr{}, map[string]*expr.Expr{}
	for _, v := range s.Variables {
		sizes[v.Name] = v.Size
	}
	for _, q := range s.Derived {
		derived[q.Name] = q.Expr
	}
	substitute := expr.Substituter(derived)
	c.Cancelled = nil
	for i := range c.Reactions {
		r := &c.Reactions[i]
		stems := []string{"k_"}
		if r.Reversible {
			stems = []string{"kf_", "kr_"}
		}
		constants := make([]*expr.Expr, len(stems))
		for j, stem := range stems {
			constants[j] = expr.Sym(fresh(stem + r.Name))
			c.Parameters = append(c.Parameters, Parameter{Name: constants[j].Name()})
		}
		r.Rate, r.Modifiers = expr.Mul(r.size(sizes), substitute(r.massAction(constants))), nil
	}
	c.Notes = slices.DeleteFunc(slices.Clone(c.Notes), func(n Note) bool { return strings.HasPrefix(n.Text, UnknownRates) })
	c.note(Assumption, "every reaction has mass-action kinetics, with constants of its own")
	c, err := c.Assemble()
	if err != nil {
		return nil, err
	}
	c.dropUnusedParameters()
	return c, c.Validate()
}

// size returns the size of the compartment where r takes place: that of its first concentration.
func (r *Reaction) size(sizes map[string]*expr.Expr) *expr.Expr {
	for _, p := range slices.Concat(r.Reactants, r.Products) {
		if size := sizes[p.Species]; size != nil {
			return size
		}
	}
	return expr.Int(1)
}

func (s *System) dropUnusedParameters() {
	used := s.EventTargets()
	var formulas []*expr.Expr
	s.eachFormula(func(e *expr.Expr) { formulas = append(formulas, e) })
	for _, name := range expr.Symbols(formulas...) {
		used[name] = true
	}
	for _, r := range s.Reactions {
		for _, p := range r.Products {
			used[p.Species] = true
		}
	}
	s.Parameters = slices.DeleteFunc(s.Parameters, func(p Parameter) bool { return !used[p.Name] })
}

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
