package multistationarity

import (
	"context"
	"errors"
	"slices"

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
	if solver == nil || m.hasCalls() || m.problem.Named+m.n > mostSymbols {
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
	return m.yes(ctx, m.exactWitness(ctx, decision.Model, decision.Model[m.problem.Named:])), nil
}

// query has the symbols of the equations, and then the variables of the second state.
func (m *model) query(ctx context.Context) (logic.Formula, error) {
	source := m.problem.Source
	ring, newName, moved := poly.NewRing(source.Names()...), m.sys.Namer(), map[string]*expr.Expr{}
	var parts, differences []logic.Formula
	for v, name := range source.Variables {
		moved[name] = expr.Sym(newName("second"))
		differences = append(differences, logic.Compare(poly.Var(ring.Intern(moved[name])).Sub(poly.Var(v)), logic.Ne))
	}
	for v, sign := range slices.Concat(source.Signs, source.Signs[:m.n]) {
		if sign != 0 {
			parts = append(parts, logic.Compare(poly.Var(v).Scale(rat.Int(int64(sign))), logic.Gt))
		}
	}
	move := expr.Substituter(moved)
	inBoth := func(formulas []*expr.Expr) (both []*expr.Expr) {
		for _, e := range formulas {
			both = append(both, e, move(e))
		}
		return both
	}
	divisors := slices.DeleteFunc(source.Divisors(), func(d *expr.Expr) bool { return m.isPositive() && m.sign(d) != 0 })
	for _, demand := range []struct {
		formulas []*expr.Expr
		relation logic.Relation
	}{
		{formulas: m.pairEquations(move), relation: logic.Eq},
		{formulas: inBoth(divisors), relation: logic.Ne},
		{formulas: inBoth(source.Positive), relation: logic.Gt},
	} {
		fractions, err := ring.Fractions(ctx, demand.formulas...)
		if err != nil {
			return logic.Formula{}, err
		}
		for _, f := range fractions {
			if demand.relation == logic.Gt {
				f.Num = f.Num.Mul(f.Den)
			}
			parts = append(parts, logic.Compare(f.Num, demand.relation))
		}
	}
	return logic.And(append(parts, logic.Or(differences...))...), nil
}
