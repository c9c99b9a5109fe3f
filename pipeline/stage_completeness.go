package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A RankResult is a verdict on the rank of a Jacobian at the positive steady
// states, with its evidence: the result of Completeness or Independence.
type RankResult struct {
	complete.Result
	Laws []TestedLaw `json:"laws"`
}

// A TestedLaw is one of the laws that a RankResult is about.
type TestedLaw struct {
	Expr string `json:"expr"`
}

// Completeness decides whether the laws leave every positive steady state non-degenerate.
var Completeness = define(stageSpec[RankResult]{
	Name:     "completeness",
	Doc:      "decide whether the laws leave every positive steady state non-degenerate",
	Requires: []Node{Linear, Monomial},
	Default:  always,
	Run:      decideRank(complete.IsComplete),
	Verify:   verifyRank(complete.Complete, complete.Incomplete),
	Properties: map[string]func(*RankResult) bool{
		"complete": holdsOrVacuous(complete.Complete),
	},
})

func holdsOrVacuous(verdict complete.Verdict) func(*RankResult) bool {
	return func(r *RankResult) bool { return r.Verdict == verdict || r.Verdict == complete.Vacuous }
}

// testedLaws returns the linear and monomial laws, and the polynomial ones if
// that stage was asked for.
func testedLaws(p *pass) []*expr.Expr {
	var tested []*expr.Expr
	for _, law := range slices.Concat(Linear.in(p).laws, Monomial.in(p).laws) {
		tested = append(tested, law.Expr)
	}
	return tested
}

func decideRank(
	decide func(context.Context, *ode.System, []*expr.Expr, logic.Solver) (*complete.Result, error),
) func(context.Context, *pass) (*RankResult, error) {
	return func(ctx context.Context, p *pass) (*RankResult, error) {
		if err := p.needClass(ode.Rational); err != nil {
			return nil, err
		}
		if err := p.needWholeModel(); err != nil {
			return nil, err
		}
		if len(p.System.Variables) == 0 {
			return nil, skip("the model has no variables")
		}
		tested := testedLaws(p)
		result, err := decide(ctx, p.System, tested, p.solver())
		if unsupported, ok := errors.AsType[*complete.UnsupportedError](err); ok {
			return nil, skip("%v", unsupported)
		} else if err != nil {
			return nil, err
		}
		stored := &RankResult{*result, make([]TestedLaw, len(tested))}
		for i, law := range tested {
			stored.Laws[i].Expr = law.String()
		}
		return stored, nil
	}
}

func verifyRank(holds, fails complete.Verdict) func(context.Context, *audit, *RankResult) error {
	return func(ctx context.Context, a *audit, r *RankResult) error {
		if !slices.Contains([]complete.Verdict{holds, fails, complete.Vacuous, complete.Unknown}, r.Verdict) {
			return fmt.Errorf("%q is no verdict of this stage", r.Verdict)
		}
		tested, err := r.readLaws(ctx, a)
		if err != nil {
			return err
		}
		if err := complete.Verify(ctx, a.System, tested, &r.Result); err != nil {
			return err
		}
		switch r.Method {
		case complete.NoMethod:
			a.unchecked("there is no verdict to check")
		case complete.BySolver:
			a.trusted("%s, says %s", r.Verdict, r.Solver)
		default:
			a.confirmed("%s: %s", r.Verdict, evidenceChecked[r.Method])
		}
		if r.FailsWhere != nil {
			a.trusted("the parameters at which it fails, says %s", r.FailsWhere.Solver)
		}
		return nil
	}
}

var evidenceChecked = map[complete.Method]string{
	complete.ByFarkas:      "a combination of the right-hand sides is positive everywhere",
	complete.ByDeterminant: "a maximal minor, expanded again, vanishes at no positive steady state",
	complete.ByWitness:     "the witness is an exact steady state, and the rank is short there",
	complete.ByBox:         "an exact contraction test puts a degenerate steady state next to the point given",
}

// readLaws checks that the tested laws are laws, and omit none that the report has as linear or monomial.
func (r *RankResult) readLaws(ctx context.Context, a *audit) ([]*expr.Expr, error) {
	for _, found := range []*LawsResult{Linear.Result(a.Report), Monomial.Result(a.Report)} {
		if found == nil {
			return nil, errors.New("the report lacks the stages whose laws were tested")
		}
		for _, law := range found.Laws {
			if !slices.Contains(r.Laws, TestedLaw{law.Expr}) {
				return nil, fmt.Errorf("the law %.80s was left out of the test", law.Expr)
			}
		}
	}
	tested := make([]*expr.Expr, len(r.Laws))
	for i, law := range r.Laws {
		var err error
		if tested[i], err = a.parse(law.Expr); err != nil {
			return nil, err
		}
	}
	return tested, laws.Check(ctx, a.System, tested)
}
