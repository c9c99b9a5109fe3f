package steady

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A termSystem has the steady-state equations as sums of terms that keep their
// parameters, so that it can be solved for those. Its factors are the n
// variables, the parameters and inputs, and then brackets and calls.
type termSystem struct {
	*terms.Table
	n, named int
	rows     []terms.Sum
	divisors []terms.Sum // all that the formulas divide by, each as one term
}

func newTermSystem(ctx context.Context, sys *ode.System) (*termSystem, error) {
	constants := slices.Concat(sys.ParameterNames(), sys.Inputs)
	s := &termSystem{Table: terms.NewTable(ctx, sys.VariableNames(), constants), n: len(sys.Variables)}
	s.named = s.n + len(constants)
	for _, rate := range amountRates(sys) {
		s.rows = append(s.rows, s.Expand(rate))
	}
	for _, e := range expr.Divisors(sys.RHS()...) {
		d := s.Bracket(s.Expand(e))
		if s.divisors = append(s.divisors, d); len(d) == 0 {
			return nil, cmp.Or(s.Err(), errDivisionByZero)
		}
	}
	return s, s.Err()
}

// distinctTerms lists the terms of sums, each once.
func distinctTerms(sums []terms.Sum) (list []int) {
	for _, sum := range sums {
		for _, e := range sum {
			list = append(list, e.Index)
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}

// linearPowers picks candidates, rare ones first, such that rows are linear in
// one power of each. It returns that power for each term that has one.
func (s *termSystem) linearPowers(rows []terms.Sum, tiers ...[]int) map[int]poly.Power {
	users, bracketed := map[int][]int{}, map[int]bool{}
	for _, t := range distinctTerms(rows) {
		for _, p := range s.Term(t) {
			users[int(p.Var)] = append(users[int(p.Var)], t)
		}
	}
	for _, factor := range s.Factors() {
		for _, e := range factor.Value {
			for _, p := range s.Term(e.Index) {
				bracketed[int(p.Var)] = true
			}
		}
	}
	chosen := map[int]poly.Power{}
	for _, candidates := range tiers {
		candidates = slices.DeleteFunc(slices.Clone(candidates), func(v int) bool { return bracketed[v] || users[v] == nil })
		slices.SortStableFunc(candidates, func(a, b int) int { return len(users[a]) - len(users[b]) })
		for _, v := range candidates {
			exp := s.Term(users[v][0]).Exp(v)
			clashes := func(t int) bool { _, taken := chosen[t]; return taken || s.Term(t).Exp(v) != exp }
			if exp*exp == 1 && !slices.ContainsFunc(users[v], clashes) {
				for _, t := range users[v] {
					chosen[t] = poly.Power{Var: int32(v), Exp: int32(exp)}
				}
			}
		}
	}
	return chosen
}

func span(from, to int) []int {
	list := make([]int, to-from)
	for i := range list {
		list[i] = from + i
	}
	return list
}
