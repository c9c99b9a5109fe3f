package steady

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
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

// ask puts the question to a solver, and returns nil unless that settles it.
func (q *question) ask(ctx context.Context, solver logic.Solver) (*Multistationarity, error) {
	const mostSymbols = 48 // solvers were not seen to answer beyond
	if solver == nil || q.call() != nil || q.named+q.n > mostSymbols {
		return nil, nil
	}
	query, err := q.query(ctx)
	if errors.Is(err, poly.ErrTooLarge) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	decision, err := solver.Decide(ctx, query)
	switch {
	case err != nil:
		return nil, err
	case decision.Verdict == logic.Unsat:
		return &Multistationarity{Verdict: No, Method: BySolver, Solver: decision.Solver}, nil
	case len(decision.Model) < q.named+q.n:
		return nil, nil
	}
	w := q.offer(ctx, decision.Model, decision.Model[q.named:])
	if w == nil {
		w = q.degenerate
	}
	if w == nil {
		return nil, nil
	}
	return &Multistationarity{Verdict: Yes, Method: ByWitness, Witness: w}, nil
}

// query has the symbols of the equations, and then the variables of the second state.
func (q *question) query(ctx context.Context) (logic.Formula, error) {
	ring, newName, moved := poly.NewRing(), q.sys.Namer(), map[string]*expr.Expr{}
	var parts, differences []logic.Formula
	for v, sign := range q.signs {
		parts = append(parts, logic.Compare(poly.Var(ring.Intern(q.FactorExpr(v))).Scale(rat.Int(int64(sign))), logic.Gt))
	}
	for v, variable := range q.sys.Variables {
		moved[variable.Name] = expr.Sym(newName("second"))
		second := poly.Var(ring.Intern(moved[variable.Name]))
		parts = append(parts, logic.Compare(second, logic.Gt))
		differences = append(differences, logic.Compare(second.Sub(poly.Var(v)), logic.Ne))
	}
	move := expr.Substituter(moved)
	formulas := q.pairEquations(move)
	equations := len(formulas)
	for _, d := range q.divisors {
		if e := q.Expr(d); q.sign(e) == 0 {
			formulas = append(formulas, e, move(e))
		}
	}
	fractions, err := ring.Fractions(ctx, formulas...)
	for i, f := range fractions {
		relation := logic.Eq
		if i >= equations {
			relation = logic.Ne
		}
		parts = append(parts, logic.Compare(f.Num, relation))
	}
	return logic.And(append(parts, logic.Or(differences...))...), err
}
