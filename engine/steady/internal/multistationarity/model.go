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
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

var one, two = rat.Int(1), rat.Int(2)

// A Scope says which steady states count.
type Scope struct {
	System *ode.System // without the time
	// Region is empty for the positive states.
	Region ode.Region
}

// A model is a system with what the criteria and the searches know about it.
type model struct {
	sys         *ode.System
	region      ode.Region
	problem     *equilibrium.Problem // in amounts
	table       *terms.Table         // that of the problem
	n           int                  // the number of variables
	laws        []laws.Law
	lawFormulas []*expr.Expr
	sign        func(*expr.Expr) int // where all variables are positive; 0 if unknown

	network     *network.Network // see readNetwork
	networkRead bool

	solved bool // whether solveBinomials has filled in the relations and balances
	// relations are the exponents of monomials that have one value at all positive
	// steady states, for generic parameters and, if universal, for all.
	relations []lp.Vector
	universal bool
	// The equations as they are written, and what is left beside the relations.
	written, reduced []balance
	rates            *rateSystem // once asked for

	own          *ownStates           // once asked for
	landed       []map[string]float64 // own steady states, in floating point
	expectations []equilibrium.Expectation
	completeness *complete.Result // once asked for
	// fallback is the best witness so far that is degenerate, or has an oddity.
	fallback *Witness
	obstacle string // to the criteria
}

func newModel(ctx context.Context, scope Scope) (*model, error) {
	sys := scope.System
	problem, err := equilibrium.New(ctx, equilibrium.InAmounts(sys).In(scope.Region))
	if err != nil {
		return nil, err
	}
	m := &model{
		sys: sys, region: scope.Region, problem: problem, table: problem.Table, n: problem.Variables,
		sign: formula.Signer(sys.ParameterNames(), sys.Signs()),
	}
	m.expectations = equilibrium.Expectations(sys)
	m.laws, err = laws.Linear(ctx, sys)
	if err != nil {
		return nil, err
	}
	for _, law := range m.laws {
		m.lawFormulas = append(m.lawFormulas, law.Expr)
	}
	return m, nil
}

// solveBinomials finds the relations and the balances, unless it has done so.
func (m *model) solveBinomials(ctx context.Context) error {
	if m.solved {
		return nil
	}
	m.solved = true
	_, err := lazy.Retry(func(seed int) (struct{}, error) { return struct{}{}, m.findBalances(ctx, seed) })
	if isRefusal(err) {
		return nil
	}
	return err
}

// degeneracy says whether some steady state is degenerate.
func (m *model) degeneracy(ctx context.Context) (*complete.Result, error) {
	if m.completeness != nil {
		return m.completeness, nil
	}
	result, err := complete.Model{System: m.sys, Laws: m.lawFormulas, Region: m.region}.IsComplete(ctx, nil)
	if isRefusal(err) {
		result, err = &complete.Result{Verdict: complete.Unknown}, nil
	}
	m.completeness = result
	return result, err
}

func isRefusal(err error) bool {
	return errors.Is(err, limit.ErrNotApplicable) || errors.Is(err, limit.ErrTooLarge)
}

// hasCalls reports whether the equations have a function, or a power that is not
// whole. A state can then not be checked in fractions.
func (m *model) hasCalls() bool { return len(m.problem.Calls()) > 0 }

// isPositive reports whether no variable ranges over negative numbers.
func (m *model) isPositive() bool { return len(m.region.Real) == 0 }

// inOrder lists the values of the variables.
func (m *model) inOrder(values map[string]float64) []float64 {
	state := make([]float64, m.n)
	for v, name := range m.problem.Source.Variables {
		state[v] = values[name]
	}
	return state
}
