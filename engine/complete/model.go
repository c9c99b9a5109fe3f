package complete

import (
	"context"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Model is what completeness and independence are asked of.
type Model struct {
	// System must not depend on the time: see ode.System.AsWritten.
	System *ode.System
	Laws   []*expr.Expr
	// Region says which steady states count. Its zero value means all positive ones.
	Region ode.Region
}

// IsComplete decides whether laws are complete for a system. It climbs a ladder
// of exact methods, each with a fixed amount of work, and then asks the solver,
// which may be nil. Its errors are an *UnsupportedError, poly.ErrTooLarge, that
// of the context, and a disagreement among solvers.
func IsComplete(ctx context.Context, sys *ode.System, laws []*expr.Expr, solver logic.Solver) (*Result, error) {
	return Model{System: sys, Laws: laws}.IsComplete(ctx, solver)
}

// IsIndependent decides whether the gradients of the laws are linearly
// independent at every positive steady state, for all values of the parameters.
// The solver and the errors are as for IsComplete.
func IsIndependent(ctx context.Context, sys *ode.System, laws []*expr.Expr, solver logic.Solver) (*Result, error) {
	return Model{System: sys, Laws: laws}.IsIndependent(ctx, solver)
}

// VerifyComplete checks a result of IsComplete, with no search and no solver.
// It returns nil if the evidence proves the verdict. An Unknown verdict claims
// nothing, and one BySolver has only the solver's name to show; for both the
// error is nil too.
func VerifyComplete(ctx context.Context, sys *ode.System, laws []*expr.Expr, r *Result) error {
	return Model{System: sys, Laws: laws}.VerifyComplete(ctx, r)
}

// VerifyIndependent is VerifyComplete for a result of IsIndependent.
func VerifyIndependent(ctx context.Context, sys *ode.System, laws []*expr.Expr, r *Result) error {
	return Model{System: sys, Laws: laws}.VerifyIndependent(ctx, r)
}

// IsComplete is the function of that name, for the steady states in m's region.
func (m Model) IsComplete(ctx context.Context, solver logic.Solver) (*Result, error) {
	l, err := newLadder(ctx, m, (*form).completeness, solver)
	if err != nil {
		return nil, err
	}
	result, err := l.climb(ctx, l.completenessRungs()...)
	if err == nil && result.Verdict == Incomplete {
		result.FailsWhere, err = l.failureRegion(ctx, result.Witness)
	}
	if err != nil {
		return nil, err
	}
	return l.conclude(ctx, result)
}

func (l *ladder) completenessRungs() []rung {
	return []rung{
		l.byComponents,
		l.ifLarge(l.byBalance),
		l.byFarkas,
		l.ifLarge(l.byFreeRates),
		l.byDeterminant(glance),
		l.byBalance,
		l.bySearch(4, 0),
		l.byWiderFarkas,
		l.byEnumeration,
		l.bySearch(12, 8),
		l.byFactors,
		l.byDeterminant(earnest),
		l.byLumping,
		l.bySearch(40, 40),
		l.byRank,
		l.byCancellation,
		l.bySolver,
	}
}

// IsIndependent is the function of that name, for the steady states in m's region.
func (m Model) IsIndependent(ctx context.Context, solver logic.Solver) (*Result, error) {
	l, err := newLadder(ctx, m, (*form).independence, solver)
	if err != nil {
		return nil, err
	}
	result, err := l.climb(ctx, l.byFarkas, l.byLawMinor, l.byDependentSample, l.byWiderFarkas, l.byRank, l.dependenceBySolver)
	if err != nil {
		return nil, err
	}
	return l.conclude(ctx, result)
}

// VerifyComplete is the function of that name, for a result of m.IsComplete.
func (m Model) VerifyComplete(ctx context.Context, r *Result) error {
	return verify(ctx, m, (*form).completeness, r)
}

// VerifyIndependent is the function of that name, for a result of m.IsIndependent.
func (m Model) VerifyIndependent(ctx context.Context, r *Result) error {
	return verify(ctx, m, (*form).independence, r)
}
