// Package complete decides whether conservation laws are complete: whether, for
// all values of the parameters, the Jacobian of the right-hand sides and the
// laws has full rank at every positive steady state. It also decides whether
// they are independent there. The definitions are those of Desoeuvres et al.,
// "A Computational Approach to Polynomial Conservation Laws", section 4.
//
// Variables and inputs are positive, and parameters have the signs that
// ode.System.Signs gives. A point at which a denominator is zero is no steady state.
package complete

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/ode"
)

// IsComplete decides whether laws are complete for a polynomial or rational
// system. It climbs a ladder of exact methods, each with a fixed amount of
// work, and then asks the solver, which may be nil. Its errors are an
// *UnsupportedError, poly.ErrTooLarge, that of the context, and a disagreement
// among solvers.
func IsComplete(ctx context.Context, sys *ode.System, laws []*expr.Expr, solver logic.Solver) (*Result, error) {
	f, err := newForm(ctx, sys, laws)
	if err != nil {
		return nil, err
	}
	l := newLadder(f, f.completeness(), solver)
	result, err := l.climb(ctx,
		l.byFarkas,
		l.byDeterminant(glance),
		l.bySearch(4),
		l.byWiderFarkas,
		l.bySearch(16),
		l.byDeterminant(earnest),
		l.bySearch(60),
		l.byRank,
		l.bySolver,
	)
	if err == nil && result.Verdict == Incomplete {
		result.FailsWhere, err = l.failureRegion(ctx, result.Witness)
	}
	if err != nil {
		return nil, err
	}
	return l.conclude(ctx, result)
}

// A property says that the Jacobian of some rows has full rank at every positive steady state.
type property struct {
	rows         []newton.Sum
	full         int
	holds, fails Verdict
	refutedBy    equilibrium.Goal
}

func (f *form) completeness() property {
	return property{
		rows: slices.Concat(f.Rows[:f.Variables], f.Laws), full: f.Variables,
		holds: Complete, fails: Incomplete, refutedBy: f.checkDegenerate,
	}
}

// A ladder holds what its rungs share.
type ladder struct {
	form      *form
	property  property
	search    *search
	solver    logic.Solver
	minor     *minor
	shortRank *logic.Formula // the cases in which the rank is not full, if they are known
	obstacles []string
}

func newLadder(f *form, p property, solver logic.Solver) *ladder {
	return &ladder{form: f, property: p, search: newSearch(f), solver: solver}
}

// conclude adds what goes with a verdict. If time runs out here, the verdict stands.
func (l *ladder) conclude(ctx context.Context, result *Result) (_ *Result, err error) {
	if result.Verdict == l.property.holds {
		if result, err = l.unlessVacuous(ctx, result); err != nil {
			return nil, err
		}
	}
	brief, cancel := aside(ctx)
	defer cancel()
	result.Ranks, _ = l.describeRanks(brief)
	return result, nil
}

// A rung returns nil if it does not decide.
type rung func(context.Context) (*Result, error)

func (l *ladder) climb(ctx context.Context, rungs ...rung) (*Result, error) {
	for _, try := range rungs {
		if result, err := try(ctx); result != nil || err != nil {
			return result, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return &Result{Verdict: Unknown, Method: NoMethod, Why: strings.Join(l.obstacles, "; ")}, nil
}

func (l *ladder) obstacle(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(l.obstacles, text) {
		l.obstacles = append(l.obstacles, text)
	}
}

func (l *ladder) byFarkas(ctx context.Context) (*Result, error) {
	growth, err := l.form.FindGrowth(ctx)
	return vacuous(growth), err
}

func (l *ladder) byWiderFarkas(ctx context.Context) (*Result, error) {
	if l.search.steady.Landed > 0 {
		return nil, nil
	}
	growth, err := l.form.FindWiderGrowth(ctx)
	return vacuous(growth), err
}

func vacuous(growth *equilibrium.Growth) *Result {
	if growth == nil {
		return nil
	}
	return &Result{Verdict: Vacuous, Method: ByFarkas, Evidence: Evidence{Growth: (*Growth)(growth)}}
}

// unlessVacuous looks for a steady state to go with a verdict that holds for all of them.
func (l *ladder) unlessVacuous(ctx context.Context, result *Result) (*Result, error) {
	for l.search.steady.Landed == 0 && l.search.steady.Starts < 12 {
		l.search.steady.Land(ctx)
	}
	if l.search.steady.Landed > 0 {
		return result, nil
	}
	if none, _ := l.byWiderFarkas(ctx); none != nil {
		return none, nil
	}
	return l.askForSteadyState(ctx, result)
}

func (l *ladder) byDeterminant(e effort) rung {
	return func(ctx context.Context) (result *Result, err error) {
		if l.minor == nil {
			if l.minor, err = l.form.newMinor(ctx); err != nil {
				return nil, err
			}
		}
		if done, err := l.minor.settle(ctx, e, false); !done {
			return nil, err
		}
		evidence, err := l.minor.describe(ctx)
		return &Result{Verdict: Complete, Method: ByDeterminant, Evidence: Evidence{Determinant: evidence}}, err
	}
}

// obstacle says why a minor is not known to be regular.
func (m *minor) obstacle() string {
	switch {
	case m.singular():
		return "any positive steady state seems to be degenerate"
	case m.open[0].outcome == pencil.TooLarge:
		return fmt.Sprintf("a determinant of size %d is too large to expand", len(m.open[0].Rows))
	}
	return fmt.Sprintf("a determinant of size %d has terms of both signs", len(m.open[0].Rows))
}

func (l *ladder) bySearch(starts int) rung {
	return func(ctx context.Context) (*Result, error) {
		switch evidence := l.search.run(ctx, starts); {
		case evidence == nil:
			return nil, nil
		case evidence.Box != nil:
			return &Result{Verdict: Incomplete, Method: ByBox, Evidence: *evidence}, nil
		default:
			return &Result{Verdict: Incomplete, Method: ByWitness, Evidence: *evidence}, nil
		}
	}
}
