package persistence

import (
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// linearWork bounds one linear program, which otherwise proves nothing.
const linearWork = 20_000_000

// boundedSpecies marks the species that are proved to be bounded. A pool y·x
// with y ≥ 0 is so if no flow adds to it. It is also if only bounded flows add to
// it, and each of its species that is not yet known to be bounded drains it by a
// power of itself. Each new bound makes more flows bounded.
func (n *net) boundedSpecies() ([]bool, error) {
	bounded := make([]bool, len(n.names))
	for round := 0; slices.Contains(bounded, false); round++ {
		problem := lp.Problem{Variables: len(n.names)}
		if round > 0 {
			problem.Constraints = n.drains(bounded)
		}
		for _, f := range n.flows {
			if round == 0 || !n.isBoundedTerm(f.term, bounded) {
				problem.Constraints = append(problem.Constraints, lp.Constraint{Row: f.counts, Relation: lp.AtMost})
			}
		}
		var weights []lp.Vector
		for i := range n.names {
			weights = append(weights, lp.Vector{{Index: i, Value: rat.Int(1)}})
		}
		positive, err := n.canBePositive(problem, weights)
		if err != nil {
			return nil, err
		}
		grown := round == 0
		for _, i := range positive {
			grown, bounded[i] = grown || !bounded[i], true
		}
		if !grown {
			break
		}
	}
	return bounded, nil
}

// drains asks that the flows which are a power of one species take from the pool
// at least a small multiple of that species' weight.
func (n *net) drains(bounded []bool) (constraints []lp.Constraint) {
	for i := range n.names {
		if bounded[i] {
			continue
		}
		row := lp.Vector{{Index: i, Value: rat.New(1, 1<<30)}}
		for _, j := range n.neededBy[i] {
			if f := n.flows[j]; len(f.uses) == 1 && n.isMonomial(f) {
				row = lp.AddScaled(row, rat.Int(1), f.counts)
			}
		}
		constraints = append(constraints, lp.Constraint{Row: row, Relation: lp.AtMost})
	}
	return constraints
}

// isMonomial reports whether a rate is a constant times positive whole powers of species.
func (n *net) isMonomial(f flow) bool {
	return !slices.ContainsFunc(n.table.Term(f.term), func(p poly.Power) bool {
		return n.table.Factors()[p.Var].Varies && (int(p.Var) >= len(n.names) || p.Exp < 0)
	})
}

// isBoundedTerm lets a denominator cancel one of its own terms, as K + x does x.
func (n *net) isBoundedTerm(term int, bounded []bool) bool {
	grows := expr.Mentions(func(name string) bool { i, isSpecies := n.index[name]; return isSpecies && !bounded[i] })
	growing := func(m poly.Monomial) poly.Monomial {
		return slices.DeleteFunc(slices.Clone(m), func(p poly.Power) bool { return p.Exp < 0 || !grows(n.table.FactorExpr(int(p.Var))) })
	}
	above := growing(n.table.Term(term))
	for _, p := range n.table.Term(term) {
		sum := n.table.Factors()[p.Var].Value
		if p.Exp > 0 || !grows(n.table.FactorExpr(int(p.Var))) {
			continue
		}
		if sum == nil || slices.ContainsFunc(sum, n.mayBeNegative) {
			return false
		}
		for range -p.Exp {
			var best poly.Monomial
			for _, e := range sum {
				varying := slices.DeleteFunc(slices.Clone(n.table.Term(e.Index)), func(q poly.Power) bool { return !n.table.Factors()[q.Var].Varies })
				if varying.Equal(growing(varying)) && varying.Divides(above) && varying.Degree() > best.Degree() {
					best = varying
				}
			}
			above = above.Quo(best)
		}
	}
	return len(above) == 0
}

func (n *net) mayBeNegative(e terms.Entry) bool {
	return n.signs(n.table.Expr(terms.Sum{e}), marking(nil, 0, function.Positive)) != function.Positive
}

// canBePositive returns which of some forms are positive somewhere on a cone on
// which none is negative. It asks for each to be 1, and pays for the shortfall.
func (n *net) canBePositive(cone lp.Problem, forms []lp.Vector) (positive []int, err error) {
	first, one := cone.Variables, rat.Int(1)
	cone.Variables, cone.Work = first+len(forms), linearWork
	cone.Cost = append(make([]rat.Rat, first), slices.Repeat([]rat.Rat{one}, len(forms))...)
	for k, form := range forms {
		row := append(slices.Clone(form), lp.Entry{Index: first + k, Value: one})
		cone.Constraints = append(cone.Constraints, lp.Constraint{Row: row, Relation: lp.AtLeast, Bound: one})
	}
	solution, err := lp.Solve(n.ctx, cone)
	if errors.Is(err, lp.ErrTooMuchWork) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	for k, form := range forms {
		if lp.Dot(form, solution.Point).Sign() > 0 {
			positive = append(positive, k)
		}
	}
	return positive, nil
}

// dyingSets looks for a quantity y·x that no flow raises and that is bounded
// below, as it is if only bounded species have negative weights. The rate of a
// flow that lowers it has a finite integral, so a species that the flow needs
// cannot stay away from 0. It returns the minimal such sets of species.
func (n *net) dyingSets(bounded []bool) (sets [][]int, err error) {
	cone := lp.Problem{Variables: len(n.names), Free: bounded}
	var forms []lp.Vector
	var needs [][]int
	for _, f := range n.flows {
		cone.Constraints = append(cone.Constraints, lp.Constraint{Row: f.counts, Relation: lp.AtMost})
		if len(f.needs) > 0 && (n.isMonomial(f) || !slices.ContainsFunc(f.uses, func(i int) bool { return !bounded[i] })) {
			forms, needs = append(forms, lp.Scale(f.counts, rat.Int(-1))), append(needs, slices.Sorted(slices.Values(f.needs)))
		}
	}
	lowering, err := n.canBePositive(cone, forms)
	slices.SortStableFunc(lowering, func(a, b int) int { return len(needs[a]) - len(needs[b]) })
	for _, k := range lowering {
		if !slices.ContainsFunc(sets, func(set []int) bool { return isSubset(set, needs[k]) }) {
			sets = append(sets, needs[k])
		}
	}
	return sets, err
}
