package pipeline

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

func (q rankQuestion) check(ctx context.Context, a *audit, r *RankResult) error {
	senses, err := newReadings(ctx, a.System)
	if err != nil {
		return err
	}
	// Reports of earlier versions have no caveats.
	if r.Caveats != nil && !reflect.DeepEqual(r.Caveats, senses.caveats) {
		return errors.New("the caveats are not those of the model")
	}
	tested, err := r.readLaws(ctx, a)
	if err != nil {
		return err
	}
	if err := q.verifyVerdict(ctx, a, complete.Model{System: senses.whole, Laws: tested}, &r.Result, ""); err != nil || r.AsWritten == nil {
		return err
	}
	return q.verifyAsWritten(ctx, a, senses, tested, r.AsWritten)
}

func (q rankQuestion) verifyVerdict(ctx context.Context, a *audit, m complete.Model, r *complete.Result, sense string) error {
	if err := q.verify(m, ctx, r); err != nil {
		return fmt.Errorf("%s%w", sense, err)
	}
	switch r.Method {
	case complete.NoMethod:
		a.unchecked("%sthere is no verdict to check", sense)
	case complete.BySolver:
		a.trusted("%s%s, says %s", sense, r.Verdict, r.Solver)
	default:
		checked := evidenceChecked[r.Method]
		if r.Determinant != nil && r.Determinant.Lumped {
			checked = "the variables were lumped again, and each block has full rank at every positive steady state"
		}
		a.confirmed("%s%s: %s", sense, r.Verdict, checked)
	}
	if r.FailsWhere != nil {
		a.trusted("%sthe parameters at which it fails, says %s", sense, r.FailsWhere.Solver)
	}
	return nil
}

var evidenceChecked = map[complete.Method]string{
	complete.ByFarkas:          "a combination of the right-hand sides is positive everywhere",
	complete.ByDeterminant:     "a maximal minor, expanded again, vanishes at no positive steady state",
	complete.ByRank:            "no case in which the rank is short has a positive steady state",
	complete.ByDeficiency:      "the network is weakly reversible, and has deficiency zero",
	complete.ByDetailedBalance: "the network is detailed balanced, whatever its parameters",
	complete.ByEnumeration:     "all steady states were listed again, and none is degenerate",
	complete.ByComponents:      "the model was split again into parts that share no variable, and they were decided again",
	complete.ByWitness:         "the witness is an exact steady state, and the rank is short there",
	complete.ByBox:             "an interval test puts a degenerate steady state next to the point given",
}

// dueLaws returns the laws of a report that testedLaws takes.
func dueLaws(a *audit) ([]Law, error) {
	linear, monomial := Linear.Result(a.Report), Monomial.Result(a.Report)
	if linear == nil || monomial == nil {
		return nil, errors.New("the report lacks the stages whose laws were tested")
	}
	due := slices.Concat(linear.Laws, monomial.Laws)
	if a.Report.Outcome(Polynomial).Status == OK {
		for _, law := range Polynomial.Result(a.Report).Laws {
			if e, err := a.parse(law.Expr); err != nil || law.adds(e) {
				due = append(due, law.Law)
			}
		}
	}
	return due, nil
}

// readLaws checks that the tested laws are laws, and are just those that the report has found.
func (r *RankResult) readLaws(ctx context.Context, a *audit) ([]*expr.Expr, error) {
	due, err := dueLaws(a)
	if err != nil {
		return nil, err
	}
	if !slices.EqualFunc(due, r.Laws, func(found Law, tested TestedLaw) bool { return found.Expr == tested.Expr }) {
		return nil, errors.New("the laws that were tested are not those that the report has found")
	}
	return readTestedLaws(ctx, a, a.System, r.Laws)
}

// readTestedLaws also checks that they are laws of a system.
func readTestedLaws(ctx context.Context, a *audit, system *ode.System, stored []TestedLaw) (_ []*expr.Expr, err error) {
	tested := make([]*expr.Expr, len(stored))
	for i, law := range stored {
		if tested[i], err = a.parse(law.Expr); err != nil {
			return nil, err
		}
	}
	return tested, laws.Check(ctx, system, tested)
}

func (q rankQuestion) verifyAsWritten(ctx context.Context, a *audit, senses *readings, tested []*expr.Expr, stored *WrittenRankResult) error {
	written, _, err := senses.written(ctx, tested)
	if err != nil {
		return err
	}
	due := senses.describe(written, stored.Result)
	if !slices.Equal(due.SetAside, stored.SetAside) || !slices.Equal(due.Real, stored.Real) || len(due.Positive) != len(stored.Positive) {
		return errors.New("the region, or the variables set aside, are not those of the model")
	}
	if len(stored.Laws) != len(due.Laws) {
		return fmt.Errorf("the model as written has %d laws to test, not %d", len(due.Laws), len(stored.Laws))
	}
	if written.Laws, err = readTestedLaws(ctx, a, written.System, stored.Laws); err != nil {
		return err
	}
	return q.verifyVerdict(ctx, a, written, &stored.Result, "as written, ")
}
