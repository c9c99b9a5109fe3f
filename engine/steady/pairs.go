package steady

import (
	"context"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A pair is a system of twice the size, whose steady states are two of the
// model's with the same totals. Its variables are the ratios of the second state
// to the first, which is among its parameters. One ratio is fixed, to keep the
// two apart.
type pair struct {
	*ode.System
	ratios []*expr.Expr
}

func (q *question) newPair(fixed int, ratio rat.Rat) pair {
	p := pair{&ode.System{Time: q.sys.Time, Parameters: slices.Clone(q.sys.Parameters), Inputs: q.sys.Inputs}, make([]*expr.Expr, q.n)}
	newName, moved := q.sys.Namer(), map[string]*expr.Expr{}
	// Each equation needs a variable, though only n-1 of them occur.
	p.Variables = make([]ode.Variable, 2*q.n+len(q.laws))
	for i := range p.Variables {
		p.Variables[i].Name = newName("ratio" + strconv.Itoa(i))
	}
	for v, variable := range q.sys.Variables {
		if p.ratios[v] = expr.Sym(p.Variables[v].Name); v == fixed {
			p.ratios[v] = expr.Num(ratio)
		}
		moved[variable.Name] = expr.Mul(p.ratios[v], expr.Sym(variable.Name))
		p.Parameters = append(p.Parameters, ode.Parameter{Name: variable.Name})
	}
	for i, e := range q.pairEquations(expr.Substituter(moved)) {
		p.Variables[i].RHS = e
	}
	return p
}

// searchPairs tries random starts in floating point.
func (q *question) searchPairs(ctx context.Context) (*Witness, error) {
	const mostVariables, mostSystems, starts = 60, 8, 4
	if result, err := q.degeneracy(ctx); err != nil || result.Verdict == complete.Complete || result.Verdict == complete.Vacuous || q.n > mostVariables {
		return nil, err
	}
	varying := slices.DeleteFunc(span(0, q.n), func(v int) bool {
		return slices.ContainsFunc(q.relations, func(r lp.Vector) bool { return len(r) == 1 && r[0].Index == v })
	})
	for i := 0; i < mostSystems && len(varying) > 0 && q.degenerate == nil; i++ {
		fixed, root := varying[i*max(1, len(varying)/mostSystems)%len(varying)], rat.Int(int64(2+i/len(varying)))
		if w, err := q.solvePair(ctx, q.newPair(fixed, root.Pow(2)), nil, starts); w != nil || err != nil {
			return w, err
		}
	}
	return nil, nil
}

func (q *question) solvePair(ctx context.Context, p pair, near map[string]float64, starts int) (*Witness, error) {
	values, err := complete.FindSteadyState(ctx, p.System, near, starts)
	if isObstacle(err) {
		return nil, nil
	} else if err != nil || values == nil {
		return nil, err
	}
	first, second := make([]rat.Rat, q.named), make([]rat.Rat, q.n)
	for v := range first {
		first[v] = values[q.name(v)]
	}
	for v, e := range p.ratios {
		ratio, _ := expr.Exact(e, values)
		second[v] = ratio.Mul(first[v])
	}
	return q.offer(ctx, first, second), nil
}

// pairEquations say that a state and the one that move makes of it are steady, with the same totals.
func (q *question) pairEquations(move func(*expr.Expr) *expr.Expr) []*expr.Expr {
	equations := amountRates(q.sys)
	for _, rate := range equations {
		equations = append(equations, move(rate))
	}
	for _, law := range q.laws {
		equations = append(equations, expr.Sub(move(law.Expr), law.Expr))
	}
	return equations
}
