package complete

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// opener returns a function that writes a sum as a polynomial in which short
// brackets are multiplied out, for solvers suffer from every further variable.
func (f *form) opener() func(poly.Poly) poly.Poly {
	const mostTerms = 12
	values := map[int]poly.Poly{}
	for v, s := range f.Symbols {
		if s.Used && f.IsBracket(v) && len(s.Value) <= mostTerms && !slices.ContainsFunc(poly.New(slices.Clone(s.Value)...).Vars(), f.IsBracket) {
			values[v] = poly.New(slices.Clone(s.Value)...)
		}
	}
	size := func(t poly.Term) int {
		size := 1
		for _, p := range t.Mono {
			for n := int32(0); n < p.Exp && size < 1<<20; n++ {
				size *= max(1, values[int(p.Var)].Len())
			}
		}
		return size
	}
	for _, p := range f.Rows {
		if slices.ContainsFunc(f.Cleared(p)[0].Terms(), func(t poly.Term) bool { return size(t) > 200 }) {
			clear(values)
		}
	}
	return func(p poly.Poly) poly.Poly { return p.Substitute(values) }
}

// query returns the formula that the symbols are a steady state at which a
// condition holds, which may use further variables.
func (f *form) query(condition func(open func(poly.Poly) poly.Poly) logic.Formula) logic.Formula {
	open := f.opener()
	var parts []logic.Formula
	for v, s := range f.Symbols {
		relation := map[int]logic.Relation{1: logic.Gt, -1: logic.Lt, 0: logic.Ne}[f.Signs[v]]
		if (s.Used || v < f.Variables) && !s.MayVanish && (!f.IsBracket(v) || f.Signs[v] == 0) {
			parts = append(parts, logic.Compare(open(poly.Var(v)), relation))
		}
	}
	for _, row := range f.Rows {
		parts = append(parts, logic.Compare(open(f.Cleared(row)[0]), logic.Eq))
	}
	return logic.And(append(parts, condition(open))...)
}

// steadyAnd is query for a condition without brackets.
func (f *form) steadyAnd(condition logic.Formula) logic.Formula {
	return f.query(func(func(poly.Poly) poly.Poly) logic.Formula { return condition })
}

// kernelQuery asks for a steady state at which the Jacobian has a kernel vector.
func (f *form) kernelQuery() logic.Formula {
	return f.query(func(open func(poly.Poly) poly.Poly) logic.Formula {
		first := len(f.Symbols)
		var equations, scale []logic.Formula
		for _, row := range f.stack() {
			var along newton.Sum
			for c, v := range f.Columns {
				along = append(along, f.derivative(row, v).Times(equilibrium.Unit(poly.VarPower(first+c, 1)))...)
			}
			equations = append(equations, logic.Compare(open(f.Cleared(along)[0]), logic.Eq))
		}
		for c := range f.Variables {
			scale = append(scale, logic.Compare(poly.Var(first+c).Sub(poly.Int(1)), logic.Eq))
		}
		return logic.And(append(equations, logic.Or(scale...))...)
	})
}

// minorQuery asks for a steady state at which an open block is singular. A no
// proves completeness; a yes refutes it if exact.
func (l *ladder) minorQuery(ctx context.Context) (query logic.Formula, exact, ok bool, err error) {
	if _, err := l.minor.settle(ctx, glance, true); err != nil || l.minor.singular() {
		return query, false, false, err
	}
	exact = l.form.lawsMakeRowsRedundant() && l.form.minorIsExact(ctx, l.minor.rows)
	var minors []poly.Poly
	for _, b := range l.minor.open {
		det, ok, err := l.form.determinant(ctx, b.Block, 20_000)
		if !ok {
			return query, false, false, err
		}
		minors = append(minors, l.form.Cleared(det)[0])
	}
	return l.form.query(func(open func(poly.Poly) poly.Poly) logic.Formula {
		var singular []logic.Formula
		for _, minor := range minors {
			singular = append(singular, logic.Compare(open(minor), logic.Eq))
		}
		return logic.Or(singular...)
	}), exact, true, nil
}

// minorIsExact reports whether the stacked rows that a minor leaves out are
// combinations of its own at every steady state, if the laws are conserved.
func (f *form) minorIsExact(ctx context.Context, rows []int) bool {
	laws := indices.Span(len(f.Columns), len(f.Columns)+len(f.Laws))
	dropped := indices.Without(indices.Below(f.Variables), rows)
	if len(dropped) != len(laws) {
		return false
	}
	det, ok, _ := f.determinant(ctx, pencil.Block{Rows: laws, Columns: dropped}, 20_000)
	return ok && f.Sign(det) != 0
}

// degenerateQuery returns a formula that holds just at the degenerate steady states.
func (l *ladder) degenerateQuery(ctx context.Context) (logic.Formula, error) {
	query, exact, ok, err := l.minorQuery(ctx)
	if ok && exact || err != nil {
		return query, err
	}
	if l.shortRank != nil {
		return l.form.steadyAnd(*l.shortRank), nil
	}
	return l.form.kernelQuery(), nil
}

func (f *form) countSymbols() (count int) {
	for v, s := range f.Symbols {
		if (s.Used || v < f.Variables) && !f.IsBracket(v) {
			count++
		}
	}
	return count
}

// solverIsWorthAsking records the obstacle if it is not.
func (l *ladder) solverIsWorthAsking() bool {
	switch {
	case l.solver == nil:
		l.obstacle("no solver was asked")
	case l.form.countSymbols() > mostSymbolsToDecide:
		l.obstacle("with %d symbols the model is too large for a solver", l.form.countSymbols())
	default:
		return true
	}
	return false
}

func (l *ladder) bySolver(ctx context.Context) (*Result, error) {
	l.obstacle("%s", l.minor.obstacle())
	if l.search.steady.Landed > 0 {
		l.obstacle("a search found no degenerate steady state")
	} else if l.search.steady.Starts > 0 {
		l.obstacle("a search found no positive steady state")
	}
	if !l.solverIsWorthAsking() {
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
	ctx, cancel := context.WithTimeout(ctx, solverTime(timeLeft(ctx), l.form.countSymbols()))
	defer cancel()
	decision, err := l.solver.Decide(ctx, query)
	if err != nil {
		return nil, err
	}
	result := &Result{Verdict: l.property.fails, Method: BySolver, Evidence: Evidence{Solver: decision.Solver}}
	switch {
	case decision.Verdict == logic.Unknown:
		l.obstacle("%s", decision.Reason)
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
	ctx, cancel := aside(ctx)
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
	ctx, cancel := aside(ctx)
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
	positive := slices.DeleteFunc(indices.Below(l.form.Named), func(v int) bool { return l.form.Signs[v] < 0 })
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
