package steady

import (
	"cmp"
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// ask puts the question to a solver, and returns nil unless that settles it.
func (q *question) ask(ctx context.Context, solver logic.Solver) (*Multistationarity, error) {
	const mostSymbols = 48 // beyond which asking only uses up the budget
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
	return yes(cmp.Or(q.offer(ctx, decision.Model, decision.Model[q.named:]), q.degenerate)), nil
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
