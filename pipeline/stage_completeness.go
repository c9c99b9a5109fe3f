package pipeline

import (
	"context"
	"errors"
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
	Uses:     []Node{Polynomial},
	Default:  always,
	Run:      decideRank(complete.IsComplete),
	Verify:   verifyRank(complete.VerifyComplete),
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
	if polynomial := Polynomial.in(p); polynomial != nil {
		for i, law := range polynomial.laws {
			if polynomial.Laws[i].adds(law.Expr) {
				tested = append(tested, law.Expr)
			}
		}
	}
	return tested
}

// adds reports whether a law, with the given formula, is neither linear nor a
// single term, and so goes beyond the linear and monomial laws.
func (l PolynomialLaw) adds(e *expr.Expr) bool { return l.New && e.Kind() == expr.KindSum }

func decideRank(
	decide func(context.Context, *ode.System, []*expr.Expr, logic.Solver) (*complete.Result, error),
) func(context.Context, *pass) (*RankResult, error) {
	return func(ctx context.Context, p *pass) (*RankResult, error) {
		if err := p.needRational(); err != nil {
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

func verifyRank(
	verify func(context.Context, *ode.System, []*expr.Expr, *complete.Result) error,
) func(context.Context, *audit, *RankResult) error {
	return func(ctx context.Context, a *audit, r *RankResult) error {
		tested, err := r.readLaws(ctx, a)
		if err != nil {
			return err
		}
		if err := verify(ctx, a.System, tested, &r.Result); err != nil {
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
	complete.ByRank:        "no case in which the rank is short has a positive steady state",
	complete.ByWitness:     "the witness is an exact steady state, and the rank is short there",
	complete.ByBox:         "an exact contraction test puts a degenerate steady state next to the point given",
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
	tested := make([]*expr.Expr, len(r.Laws))
	for i, law := range r.Laws {
		if tested[i], err = a.parse(law.Expr); err != nil {
			return nil, err
		}
	}
	return tested, laws.Check(ctx, a.System, tested)
}
