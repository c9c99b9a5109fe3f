package complete

import (
	"context"
	"slices"
	"time"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/share"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/rat"
)

func (f *form) countSymbols() (count int) {
	for v, s := range f.Symbols {
		if (s.Used || v < f.Variables) && !f.IsBracket(v) {
			count++
		}
	}
	return count
}

// formIsSmooth reports whether the Jacobian exists at every steady state.
func (l *ladder) formIsSmooth() bool { return len(l.form.Kinks) == 0 }

// solverIsWorthAsking records the obstacle if it is not.
func (l *ladder) solverIsWorthAsking() bool {
	switch {
	case l.solver == nil:
		l.obstacle("no solver was asked")
	case !l.form.IsRational() && l.form.countSymbols() > fewSymbols:
		l.obstacle("solvers know only polynomials")
	case l.form.countSymbols() > mostSymbolsToDecide:
		l.obstacle("with %d symbols the model is too large for a solver", l.form.countSymbols())
	default:
		return true
	}
	return false
}

func (l *ladder) bySolver(ctx context.Context) (*Result, error) {
	for _, m := range l.minors {
		if obstacle := m.obstacle(); obstacle != "" {
			l.obstacle("%s", obstacle)
			break
		}
	}
	switch searches := l.search(ctx); {
	case searches.landed():
		l.obstacle("a search found no degenerate steady state that it could prove")
	case searches.started():
		l.obstacle("a search found no steady state")
	}
	if len(l.minors) == 0 || !l.formIsSmooth() || !l.solverIsWorthAsking() {
		return nil, nil
	}
	query, err := l.degenerateQuery(ctx)
	if err != nil {
		return nil, err
	}
	return l.ask(ctx, query)
}

// ask has the solver look for a counterexample, and checks any that it gives.
func (l *ladder) ask(ctx context.Context, query logic.Formula) (*Result, error) {
	ctx, cancel := share.Of(ctx, l.solver, func(budget time.Duration) time.Duration { return solverTime(budget, l.form.countSymbols()) })
	defer cancel()
	decision, err := l.solver.Decide(ctx, query)
	if err != nil {
		return nil, err
	}
	result := &Result{Verdict: l.property.fails, Method: BySolver, Evidence: Evidence{Solver: decision.Solver}}
	switch {
	case decision.Verdict == logic.Unknown:
		l.obstacle("%s", decision.Reason)
		l.outOfTime = ctx.Err() != nil
		return nil, nil
	case decision.Verdict == logic.Unsat:
		result.Verdict = l.property.holds
	case len(l.form.Calls()) > 0:
		l.obstacle("the solver's counterexample treats %s as a free symbol", l.form.Table.FactorExpr(l.form.Calls()[0]).Brief(60))
		return nil, nil
	case decision.Model != nil:
		result.Method, result.Witness = ByWitness, l.form.ByName(decision.Model)
		if err := l.property.refutedBy(context.WithoutCancel(ctx), result.Witness); err != nil {
			l.obstacle("the solver's counterexample is none: %v", err)
			return nil, nil
		}
	}
	return result, nil
}

// askForSteadyState turns a verdict that holds for all steady states into
// Vacuous if the solver finds that there are none.
func (l *ladder) askForSteadyState(ctx context.Context, result *Result) (*Result, error) {
	result.Unreached = true
	if !l.solverIsWorthAsking() {
		return result, nil
	}
	ctx, cancel := share.Of(ctx, l.solver, aside)
	defer cancel()
	decision, err := l.solver.Decide(ctx, l.form.steadyAnd(logic.Bool(true)))
	if decision.Verdict == logic.Unsat {
		return &Result{Verdict: Vacuous, Method: BySolver, Evidence: Evidence{Solver: decision.Solver}}, err
	}
	result.Unreached = decision.Verdict != logic.Sat || len(l.form.Calls()) > 0
	return result, err
}

// failureRegion eliminates the variables from the condition of a degenerate
// steady state. It drops an answer that the verdict or its witness contradicts.
func (l *ladder) failureRegion(ctx context.Context, witness map[string]rat.Rat) (*Region, error) {
	if l.solver == nil || len(l.form.Calls()) > 0 || l.form.countSymbols() > mostSymbolsToEliminate || l.form.countSymbols() == l.form.Variables {
		return nil, nil
	}
	ctx, cancel := share.Of(ctx, l.solver, aside)
	defer cancel()
	if l.shortRank == nil {
		_, _ = l.rankIsFull(ctx) // its cases spare the solver a kernel vector
	}
	query, err := l.degenerateQuery(ctx)
	if err != nil {
		return nil, nil //nolint:nilerr // out of time, and the verdict stands
	}
	bound := slices.DeleteFunc(query.Vars(), func(v int) bool { return v >= l.form.Variables && v < l.form.Named })
	answer, err := l.solver.Eliminate(ctx, logic.Exists(bound, query))
	if !answer.Known {
		return nil, err
	}
	positive := slices.DeleteFunc(indices.Below(l.form.Named), func(v int) bool { return l.form.Signs[v] <= 0 })
	condition := answer.Formula.AssumePositive(positive)
	point := make([]rat.Rat, l.form.Named)
	for v := range point {
		point[v] = witness[l.form.Name(v)]
	}
	if value, constant := condition.Constant(); constant && !value || witness != nil && !condition.Holds(point) {
		return nil, err
	}
	return &Region{condition.Format(l.form.ring()), answer.Solver}, err
}
