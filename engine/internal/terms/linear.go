package terms

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// DistinctTerms lists the terms of sums, each once.
func DistinctTerms(sums []Sum) (list []int) {
	for _, sum := range sums {
		for _, e := range sum {
			list = append(list, e.Index)
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}

// LinearPowers picks candidates, rare ones first, such that rows are linear in
// one power of each. It returns that power for each term that has one.
func (t *Table) LinearPowers(rows []Sum, tiers ...[]int) map[int]poly.Power {
	users, bracketed := map[int][]int{}, map[int]bool{}
	for _, term := range DistinctTerms(rows) {
		for _, p := range t.Term(term) {
			users[int(p.Var)] = append(users[int(p.Var)], term)
		}
	}
	for _, factor := range t.Factors() {
		for _, e := range factor.Value {
			for _, p := range t.Term(e.Index) {
				bracketed[int(p.Var)] = true
			}
		}
	}
	chosen := map[int]poly.Power{}
	for _, candidates := range tiers {
		candidates = slices.DeleteFunc(slices.Clone(candidates), func(v int) bool { return bracketed[v] || users[v] == nil })
		slices.SortStableFunc(candidates, func(a, b int) int { return len(users[a]) - len(users[b]) })
		for _, v := range candidates {
			exp := t.Term(users[v][0]).Exp(v)
			clashes := func(term int) bool {
				_, taken := chosen[term]
				return taken || t.Term(term).Exp(v) != exp
			}
			if exp*exp == 1 && !slices.ContainsFunc(users[v], clashes) {
				for _, term := range users[v] {
					chosen[term] = poly.Power{Var: int32(v), Exp: int32(exp)}
				}
			}
		}
	}
	return chosen
}
