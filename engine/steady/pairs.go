package steady

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// searchPairs looks in floating point for a steady state of a system of twice
// the size, in the first state and the ratios of the second to it. Fixing one
// ratio keeps the two apart.
func (q *question) searchPairs(ctx context.Context) (*Witness, error) {
	const mostVariables, mostSystems, starts = 80, 8, 6
	if q.n > mostVariables {
		return nil, nil
	}
	varying := slices.DeleteFunc(span(0, q.n), func(v int) bool {
		return slices.ContainsFunc(q.relations, func(r lp.Vector) bool { return len(r) == 1 && r[0].Index == v })
	})
	for i := 0; i < mostSystems && len(varying) > 0 && q.degenerate == nil; i++ {
		fixed := varying[i*max(1, len(varying)/mostSystems)%len(varying)]
		pair, ratios := q.pairSystem(fixed, rat.Int(int64(4+5*(i/len(varying)))))
		values, err := complete.FindSteadyState(ctx, pair, starts)
		if _, unsupported := errors.AsType[*complete.UnsupportedError](err); unsupported || errors.Is(err, poly.ErrTooLarge) {
			return nil, nil
		} else if err != nil {
			return nil, err
		} else if values == nil {
			continue
		}
		first, second := make([]rat.Rat, q.named), make([]rat.Rat, q.n)
		for v := range first {
			first[v] = values[q.name(v)]
		}
		for v, e := range ratios {
			ratio, _ := expr.Exact(e, values)
			second[v] = ratio.Mul(first[v])
		}
		if w := q.offer(ctx, first, second); w != nil {
			return w, nil
		}
	}
	return nil, nil
}

// pairSystem has the ratios as variables, and the first state among its parameters.
func (q *question) pairSystem(fixed int, ratio rat.Rat) (*ode.System, []*expr.Expr) {
	pair := &ode.System{Time: q.sys.Time, Parameters: slices.Clone(q.sys.Parameters), Inputs: q.sys.Inputs}
	newName, moved := q.sys.Namer(), map[string]*expr.Expr{}
	ratios := make([]*expr.Expr, q.n)
	names := make([]string, 2*q.n+len(q.laws)) // one for each equation, though only n-1 occur
	for i := range names {
		names[i] = newName("ratio")
	}
	for v, variable := range q.sys.Variables {
		if ratios[v] = expr.Sym(names[v]); v == fixed {
			ratios[v] = expr.Num(ratio)
		}
		moved[variable.Name] = expr.Mul(ratios[v], expr.Sym(variable.Name))
		pair.Parameters = append(pair.Parameters, ode.Parameter{Name: variable.Name})
	}
	for i, e := range q.pairEquations(expr.Substituter(moved)) {
		pair.Variables = append(pair.Variables, ode.Variable{Name: names[i], RHS: e})
	}
	return pair, ratios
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
