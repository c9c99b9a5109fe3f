package multistationarity

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

var one, two = rat.Int(1), rat.Int(2)

// A model is a system with what the criteria and the searches know about it.
type model struct {
	sys         *ode.System
	problem     *equilibrium.Problem // in amounts
	table       *terms.Table         // that of the problem
	n           int                  // the number of variables
	laws        []laws.Law
	lawFormulas []*expr.Expr
	sign        func(*expr.Expr) int // 0 if unknown

	// relations are the exponents of monomials that have one value at all positive
	// steady states, for generic parameters and, if universal, for all.
	relations []lp.Vector
	universal bool
	// The equations as they are written, and what is left beside the relations.
	written, reduced []balance

	completeness *complete.Result // once asked for
	// degenerate is a witness to fall back on, whose states are not both isolated.
	degenerate *Witness
	obstacle   string // to the criteria
}

func newModel(ctx context.Context, sys *ode.System) (*model, error) {
	if class, term := sys.Class(); class == ode.Other {
		return nil, limit.NotApplicable("the term %s is not rational in the variables", term.Brief(60))
	}
	problem, err := equilibrium.New(ctx, equilibrium.InAmounts(sys))
	if err != nil {
		return nil, err
	}
	m := &model{sys: sys, problem: problem, table: problem.Table, n: problem.Variables, sign: formula.Signer(sys.ParameterNames(), sys.Signs())}
	m.laws, err = laws.Linear(ctx, sys)
	if err != nil {
		return nil, err
	}
	for _, law := range m.laws {
		m.lawFormulas = append(m.lawFormulas, law.Expr)
	}
	_, err = lazy.Retry(func(seed int) (struct{}, error) { return struct{}{}, m.findBalances(ctx, seed) })
	if err != nil && !errors.Is(err, limit.ErrTooLarge) {
		return nil, err
	}
	return m, nil
}

// degeneracy says whether some positive steady state is degenerate, or there is none at all.
func (m *model) degeneracy(ctx context.Context) (*complete.Result, error) {
	if m.completeness != nil {
		return m.completeness, nil
	}
	result, err := complete.IsComplete(ctx, m.sys, m.lawFormulas, nil)
	if isRefusal(err) {
		result, err = &complete.Result{Verdict: complete.Unknown}, nil
	}
	m.completeness = result
	return result, err
}

func isRefusal(err error) bool {
	return errors.Is(err, limit.ErrNotApplicable) || errors.Is(err, limit.ErrTooLarge)
}

// call returns a function of parameters that the equations use, or nil.
func (m *model) call() *expr.Expr {
	if calls := m.problem.Calls(); len(calls) > 0 {
		return m.table.FactorExpr(calls[0])
	}
	return nil
}
