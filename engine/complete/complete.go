// Package complete decides whether conservation laws are complete: whether, for
// all values of the parameters, the Jacobian of the right-hand sides and the
// laws has full rank at every positive steady state. It also decides whether
// they are independent there. The definitions are those of Desoeuvres et al.,
// "A Computational Approach to Polynomial Conservation Laws", section 4.
//
// Variables and inputs are positive, and parameters have the signs that
// ode.System.Signs gives. A point at which a denominator is zero is no steady
// state. The kinetics may be of any kind; the rank is then tested where the rates
// have derivatives, and so not at a switch, nor where a root is zero.
package complete

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/logic"
)

// A property says that the Jacobian of some rows has full rank at every steady state.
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

// A ladder tries methods in turn, its rungs, and holds what they share.
type ladder struct {
	model Model
	// form has all steady states, also those at which a rate has no derivative.
	form     *form
	property property
	solver   logic.Solver

	minors    []*minor       // one for each smooth piece, once asked for
	searches  *searches      // once asked for
	shortRank *logic.Formula // the cases in which the rank is not full, if they are known
	reached   bool           // whether the components are known to have steady states that go together
	obstacles []string
	outOfTime bool // whether the clock ended a solver's turn
}

func newLadder(ctx context.Context, m Model, of func(*form) property, solver logic.Solver) (*ladder, error) {
	f, err := newForm(ctx, m)
	if err != nil {
		return nil, err
	}
	return &ladder{model: m, form: f, property: of(f), solver: solver}, nil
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
	return &Result{Verdict: Unknown, Method: NoMethod, Why: strings.Join(l.obstacles, "; "), OutOfTime: l.outOfTime}, nil
}

func (l *ladder) obstacle(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(l.obstacles, text) {
		l.obstacles = append(l.obstacles, text)
	}
}

// conclude adds what goes with a verdict.
func (l *ladder) conclude(ctx context.Context, result *Result) (_ *Result, err error) {
	if result.Verdict == l.property.holds {
		if result, err = l.unlessVacuous(ctx, result); err != nil {
			return nil, err
		}
	}
	result.Ranks, _ = l.describeRanks(ctx) // the verdict stands without them
	result.Oddities = oddities(l.model.System, result.point())
	result.Kinks, result.Exponents = l.kinks(result), l.exponents(result)
	return result, nil
}

// kinks returns the calls at whose kinks a verdict has not tested the rank.
func (l *ladder) kinks(result *Result) (calls []string) {
	if result.Verdict == Complete {
		for _, v := range l.form.Kinks {
			calls = append(calls, l.form.Table.FactorExpr(v).Brief(80))
		}
	}
	return calls
}

// exponents returns the parameters in exponents of variables, for a verdict that holds for all their values.
func (l *ladder) exponents(result *Result) []string {
	var exponents []*expr.Expr
	for _, v := range l.form.Columns {
		if call := l.form.Table.FactorExpr(v); result.Verdict == Complete && l.form.IsCall(v) && call.Kind() == expr.KindPower {
			exponents = append(exponents, call.Args()[1])
		}
	}
	return slices.DeleteFunc(expr.Symbols(exponents...), func(name string) bool { return !slices.Contains(l.form.Source.Constants, name) })
}

func (l *ladder) byFarkas(ctx context.Context) (*Result, error) {
	growth, err := l.form.FindGrowth(ctx)
	return vacuous(growth), err
}

func (l *ladder) byWiderFarkas(ctx context.Context) (*Result, error) {
	if l.search(ctx).landed() {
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
	if l.reached || result.Method.showsSteadyState() || l.search(ctx).land(ctx) {
		return result, nil
	}
	if none, err := l.byWiderFarkas(ctx); none != nil || err != nil {
		return none, err
	}
	return l.askForSteadyState(ctx, result)
}

// smoothMinors returns a minor for each piece that may have a steady state, or
// none if the pieces are too many, or one has a jump.
func (l *ladder) smoothMinors(ctx context.Context) ([]*minor, error) {
	if l.minors != nil {
		return l.minors, nil
	}
	l.minors = []*minor{}
	if n := len(l.form.Columns); n > mostColumnsToSearch && !l.form.IsRational() {
		l.obstacle("with %d variables, denominators and functions the model is too large", n)
		return nil, nil
	}
	pieces, err := l.form.pieces(ctx)
	if errors.Is(err, limit.ErrTooLarge) || errors.Is(err, limit.ErrNotApplicable) {
		l.obstacle("%v", err)
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	for _, piece := range pieces {
		l.minors = append(l.minors, &minor{form: piece})
	}
	return l.minors, nil
}

func (l *ladder) byDeterminant(e effort) rung {
	return func(ctx context.Context) (*Result, error) {
		minors, err := l.smoothMinors(ctx)
		if len(minors) == 0 {
			return nil, err
		}
		for _, m := range minors {
			if regular, err := m.prove(ctx, e); !regular {
				return nil, err
			}
		}
		evidence := &Determinant{Blocks: []Block{}, Pieces: len(minors)}
		if len(minors) == 1 {
			evidence, err = minors[0].describe(ctx)
		}
		return &Result{Verdict: Complete, Method: ByDeterminant, Evidence: Evidence{Determinant: evidence}}, err
	}
}

// bySearch makes so many further starts where the model behaves as its author
// expects, and so many anywhere.
func (l *ladder) bySearch(expected, anywhere int) rung {
	return func(ctx context.Context) (*Result, error) {
		return incomplete(l.search(ctx).run(ctx, expected, anywhere)), nil
	}
}

// incomplete returns the result of a search, which is nil without evidence.
func incomplete(evidence *Evidence) *Result {
	switch {
	case evidence == nil:
		return nil
	case evidence.Box != nil:
		return &Result{Verdict: Incomplete, Method: ByBox, Evidence: *evidence}
	default:
		return &Result{Verdict: Incomplete, Method: ByWitness, Evidence: *evidence}
	}
}
