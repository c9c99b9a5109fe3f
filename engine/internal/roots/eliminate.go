package roots

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A reduction is a system in positive unknowns, some of which have been solved
// for. Wherever the original formulas are defined, it has the same solutions.
type reduction struct {
	solver     *solver
	table      *terms.Table
	signer     *signer
	unknowns   []int // those that are left
	equations  []terms.Sum
	implied    []terms.Sum
	conditions []condition
	solved     []solution
	empty      bool // whether it is proved to have no solution

	supports [][]int // by factor: the unknowns inside it
	pivots   map[*terms.Entry][]pivot
}

type condition struct {
	sum   terms.Sum
	signs function.Signs
}

type solution struct {
	unknown int
	value   *expr.Expr
}

// A pivot says that an unknown is −rest/factor, which is positive by its form.
type pivot struct {
	unknown      int
	factor, rest terms.Sum
}

// mostFractionWork, about 0.1 s, gives a piece up where nested powers make numbers
// so long that one step of elimination would take seconds.
const mostFractionWork = 30_000_000

// newReduction takes the problem's equations and then its implied ones.
func (s *solver) newReduction(signs []int, zeros []*expr.Expr, sides []side) reduction {
	r := reduction{solver: s, table: terms.NewTable(s.ctx, s.Unknowns, nil), pivots: map[*terms.Entry][]pivot{}}
	r.table.MostFractionWork = mostFractionWork
	r.signer = newPositiveSigner(r.table, s.Unknowns)
	r.unknowns = slices.DeleteFunc(indices.Below(len(signs)), func(j int) bool { return signs[j] == 0 })
	var rows []terms.Sum
	for _, e := range zeros {
		rows = append(rows, r.table.Open(e))
		s.spent += int64(150 * len(rows[len(rows)-1]))
	}
	given := s.basis(rows[:len(s.Equations)], indices.Below(len(s.Equations)))
	shortestFirst := indices.Below(len(rows))
	slices.SortStableFunc(shortestFirst, func(i, j int) int { return len(rows[i]) - len(rows[j]) })
	chosen := s.basis(rows, shortestFirst)
	if len(chosen) != len(given) {
		chosen = given
	}
	r.equations, r.implied = indices.Pick(rows, chosen), indices.Pick(rows, indices.Without(indices.Below(len(rows)), chosen))
	for _, side := range sides {
		if sum := r.table.Expand(side.formula); side.signs == function.Zero {
			r.equations = append(r.equations, sum)
		} else {
			r.conditions = append(r.conditions, condition{sum: sum, signs: side.signs})
		}
	}
	for _, divisor := range expr.Divisors(zeros...) {
		if sum := r.table.Expand(divisor); r.signer.sum(sum).Has(function.Zero) {
			r.conditions = append(r.conditions, condition{sum: sum, signs: function.NonZero})
		}
	}
	return r
}

// A policy says which eliminations are made.
type policy struct {
	mostGrowth int  // in terms, for each
	monomials  bool // whether only those that give a single term
}

// No one policy suits all models. Fewer unknowns mean fewer boxes, but longer
// formulas are enclosed more loosely.
var (
	withoutGrowth = policy{}
	withGrowth    = policy{mostGrowth: 12}
	byMonomials   = policy{monomials: true}
)

// reduce eliminates unknowns for as long as the policy allows.
func (r *reduction) reduce(allowed policy) {
	fresh := indices.Below(len(r.equations))
	for r.table.Err() == nil && !r.empty && r.solver.within(1) {
		r.solver.shorten(r.equations, fresh)
		if r.empty = r.isContradicted(); r.empty {
			break
		}
		row, best, growth := r.bestPivot(allowed)
		if row >= 0 && growth <= allowed.mostGrowth {
			r.equations[row] = nil
			fresh = r.eliminate(best)
		} else if fresh = slices.Concat(r.flatten(), r.dropRedundant()); len(fresh) == 0 {
			break
		}
	}
	r.empty = r.empty && r.table.Err() == nil
	isEmpty := func(row terms.Sum) bool { return len(row) == 0 }
	r.equations, r.implied = slices.DeleteFunc(r.equations, isEmpty), slices.DeleteFunc(r.implied, isEmpty)
}

func (r *reduction) isContradicted() bool {
	return slices.ContainsFunc(slices.Concat(r.equations, r.implied), func(row terms.Sum) bool {
		r.solver.spent += int64(6 * len(row))
		return !r.signer.sum(row).Has(function.Zero)
	}) || slices.ContainsFunc(r.conditions, func(c condition) bool { return !r.signer.sum(c.sum).Has(c.signs) })
}

// support returns the unknowns on which a factor depends.
func (r *reduction) support(factor int) []int {
	for f := len(r.supports); f <= factor; f++ {
		var unknowns []int
		if value := r.table.Factors()[f].Value; value != nil {
			for _, e := range value {
				for _, p := range r.table.Term(e.Index) {
					unknowns = append(unknowns, r.supports[p.Var]...)
				}
			}
		} else {
			for _, name := range expr.Symbols(r.table.FactorExpr(f)) {
				unknowns = append(unknowns, r.signer.index[name])
			}
		}
		slices.Sort(unknowns)
		r.supports = append(r.supports, slices.Compact(unknowns))
	}
	return r.supports[factor]
}

// pivotsOf returns the unknowns that a row gives as positive formulas.
func (r *reduction) pivotsOf(raw terms.Sum) []pivot {
	pivots, known := r.pivots[&raw[0]]
	if known {
		return pivots
	}
	row := r.tidy(raw)
	var bare, enclosed []int
	for _, e := range row {
		for _, p := range r.table.Term(e.Index) {
			if int(p.Var) < len(r.signer.unknowns) {
				bare = append(bare, int(p.Var))
			} else {
				enclosed = append(enclosed, r.support(int(p.Var))...)
			}
		}
	}
	slices.Sort(bare)
	for _, unknown := range indices.Without(slices.Compact(bare), enclosed) {
		if found, ok := r.pivotOn(row, unknown); ok {
			pivots = append(pivots, found)
		}
	}
	r.pivots[&raw[0]] = pivots
	return pivots
}

func (r *reduction) pivotOn(row terms.Sum, unknown int) (pivot, bool) {
	r.solver.spent += int64(20 * len(row))
	lowest := r.table.Term(row[0].Index).Exp(unknown)
	for _, e := range row {
		lowest = min(lowest, r.table.Term(e.Index).Exp(unknown))
	}
	p := pivot{unknown: unknown}
	for _, e := range row {
		switch r.table.Term(e.Index).Exp(unknown) - lowest {
		case 0:
			p.rest = append(p.rest, e)
		case 1:
			p.factor = append(p.factor, e)
		default:
			return p, false
		}
	}
	if r.signer.sum(p.factor).Strict()*r.signer.sum(p.rest).Strict() >= 0 {
		return p, false
	}
	p.factor = r.table.Divide(p.factor, poly.VarPower(unknown, lowest+1))
	p.rest = r.table.Divide(p.rest, poly.VarPower(unknown, lowest))
	return p, true
}

// bestPivot returns the elimination that is likely to add the fewest terms. The row is -1 if there is none.
func (r *reduction) bestPivot(allowed policy) (row int, best pivot, growth int) {
	bare, enclosed := make([]int, len(r.signer.unknowns)), make([]int, len(r.signer.unknowns))
	for _, equation := range r.equations {
		r.solver.spent += int64(10 + 6*len(equation))
		for _, e := range equation {
			for _, p := range r.table.Term(e.Index) {
				if int(p.Var) < len(bare) {
					bare[p.Var] += int(max(p.Exp, -p.Exp))
					continue
				}
				for _, unknown := range r.support(int(p.Var)) {
					enclosed[unknown]++
				}
			}
		}
	}
	row = -1
	for i, equation := range r.equations {
		if len(equation) == 0 {
			continue
		}
		for _, p := range r.pivotsOf(equation) {
			if allowed.monomials && len(p.rest)+len(p.factor) > 2 {
				continue
			}
			elsewhere := max(0, bare[p.unknown]-len(p.factor))
			cost := elsewhere*(len(p.rest)-1) + enclosed[p.unknown]*(len(p.rest)+len(p.factor)-2) - len(equation)
			if len(p.factor) > 1 {
				cost += len(p.factor) + elsewhere
			}
			if row < 0 || cost < growth {
				row, best, growth = i, p, cost
			}
		}
	}
	return row, best, growth
}

// eliminate substitutes a pivot's formula, and returns the equations that changed.
func (r *reduction) eliminate(p pivot) (changed []int) {
	defer func(before int64) { r.solver.spent += r.table.FractionWork - before }(r.table.FractionWork)
	quotient := r.table.Expand(expr.Div(expr.Neg(r.table.Expr(p.rest)), r.table.Expr(p.factor)))
	value := r.table.Expr(quotient)
	r.solved = append(r.solved, solution{unknown: p.unknown, value: value})
	r.unknowns = indices.Without(r.unknowns, []int{p.unknown})
	substitute := expr.Substituter(map[string]*expr.Expr{r.solver.Unknowns[p.unknown]: value})
	images := map[int]terms.Sum{}
	rewrite := func(row *terms.Sum) bool {
		result, touched := r.table.Replace(*row, func(term int) (terms.Sum, bool) {
			if !slices.ContainsFunc(r.table.Term(term), func(q poly.Power) bool { return slices.Contains(r.support(int(q.Var)), p.unknown) }) {
				return nil, false
			}
			if _, known := images[term]; !known {
				formula := substitute(r.table.Expr(terms.Sum{{Index: term, Value: rat.Int(1)}}))
				images[term] = r.table.Open(formula)
				r.solver.spent += int64(500*len(images[term]) + 30*min(formula.Size(), 1000))
			}
			return images[term], true
		})
		*row = result
		return touched
	}
	for i := range r.equations {
		if rewrite(&r.equations[i]) {
			changed = append(changed, i)
		}
	}
	for i := range r.implied {
		rewrite(&r.implied[i])
	}
	for i := range r.conditions {
		rewrite(&r.conditions[i].sum)
	}
	return changed
}
