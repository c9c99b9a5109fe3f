package multistationarity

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
func (m *model) ask(ctx context.Context, solver logic.Solver) (*Result, error) {
	// A bound on the size of the question, not tuned: real algebra takes time
	// that is exponential in the symbols.
	const mostSymbols = 48
	if solver == nil || m.call() != nil || m.problem.Named+m.n > mostSymbols {
		return nil, nil
	}
	query, err := m.query(ctx)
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
		return &Result{Verdict: No, Method: BySolver, Solver: decision.Solver}, nil
	case len(decision.Model) < m.problem.Named+m.n:
		return nil, nil
	}
	return yes(cmp.Or(m.offer(ctx, decision.Model, decision.Model[m.problem.Named:]), m.degenerate)), nil
}

// query has the symbols of the equations, and then the variables of the second state.
func (m *model) query(ctx context.Context) (logic.Formula, error) {
	ring, newName, moved := poly.NewRing(), m.sys.Namer(), map[string]*expr.Expr{}
	var parts, differences []logic.Formula
	for v, sign := range m.problem.Source.Signs {
		parts = append(parts, logic.Compare(poly.Var(ring.Intern(m.table.FactorExpr(v))).Scale(rat.Int(int64(sign))), logic.Gt))
	}
	for v, variable := range m.sys.Variables {
		moved[variable.Name] = expr.Sym(newName("second"))
		second := poly.Var(ring.Intern(moved[variable.Name]))
		parts = append(parts, logic.Compare(second, logic.Gt))
		differences = append(differences, logic.Compare(second.Sub(poly.Var(v)), logic.Ne))
	}
	move := expr.Substituter(moved)
	formulas := m.pairEquations(move)
	equations := len(formulas)
	for _, d := range m.problem.Divisors {
		if e := m.table.Expr(d); m.sign(e) == 0 {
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
