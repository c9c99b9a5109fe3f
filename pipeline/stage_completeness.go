package pipeline

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A RankResult is a verdict on the rank of a Jacobian at the positive steady
// states, with its evidence: the result of Completeness or Independence.
type RankResult struct {
	complete.Result
	Laws []TestedLaw `json:"laws"`
	// AsWritten is nil where reading the model as written makes no difference.
	AsWritten *WrittenRankResult `json:"as_written,omitempty"`
	// Caveats is nil if there are none.
	Caveats *ode.Caveats `json:"caveats,omitempty"`
}

// A rankQuestion is completeness or independence.
type rankQuestion struct {
	holds  complete.Verdict // which is also the name of the property
	decide func(complete.Model, context.Context, logic.Solver) (*complete.Result, error)
	verify func(complete.Model, context.Context, *complete.Result) error
}

var completeness = rankQuestion{holds: complete.Complete, decide: complete.Model.IsComplete, verify: complete.Model.VerifyComplete}

// A TestedLaw is one of the laws that a RankResult is about.
type TestedLaw struct {
	Expr string `json:"expr"`
}

// Completeness decides whether the laws leave every positive steady state non-degenerate.
var Completeness = define(stageSpec[RankResult]{
	Name:     "completeness",
	Doc:      "decide whether, for all parameter values, the totals pin down each positive steady state: none is at a fold or on a continuum",
	Requires: []Node{Linear, Monomial},
	Uses:     []Node{Polynomial},
	Default:  always,
	Run:      completeness.run,
	Verify:   completeness.check,
	Properties: map[string]func(*RankResult) bool{
		"complete": completeness.isMet,
	},
})

func (q rankQuestion) isMet(r *RankResult) bool {
	return r.Verdict == q.holds || r.Verdict == complete.Vacuous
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

func storeLaws(tested []*expr.Expr) []TestedLaw {
	stored := make([]TestedLaw, len(tested))
	for i, law := range tested {
		stored[i].Expr = law.String()
	}
	return stored
}

func (q rankQuestion) run(ctx context.Context, p *pass) (*RankResult, error) {
	senses, err := newReadings(ctx, p.System)
	if err != nil {
		return nil, err
	}
	if err := (&pass{System: senses.whole}).needWholeModel(); err != nil {
		return nil, err
	}
	if len(p.System.Variables) == 0 {
		return nil, skip("the model has no variables")
	}
	whole := complete.Model{System: senses.whole, Laws: testedLaws(p)}
	result, err := q.decide(whole, ctx, p.solver())
	if err != nil {
		return nil, err
	}
	r := &RankResult{Result: *result, Laws: storeLaws(whole.Laws), Caveats: senses.caveats}
	p.assumeNoZero(r.Caveats)
	if err := q.decideAsWritten(ctx, p, senses, whole, r); err != nil {
		return r, err
	}
	q.warnOfRequirement(p, r)
	if r.OutOfTime || r.AsWritten != nil && r.AsWritten.OutOfTime {
		return r, context.DeadlineExceeded
	}
	return r, nil
}

// warnOfRequirement says so if a required property holds only for want of a case,
// or only in the papers' sense.
func (q rankQuestion) warnOfRequirement(p *pass, r *RankResult) {
	if !slices.Contains(p.Options.Require, string(q.holds)) || !q.isMet(r) {
		return
	}
	var asWritten string
	if w := r.AsWritten; w != nil && w.Verdict != r.Verdict {
		asWritten = fmt.Sprintf("; for the model as written the verdict is %q", w.Verdict)
	}
	switch {
	case r.Verdict == complete.Vacuous:
		p.warn("%q holds only vacuously: there is no positive steady state%s", q.holds, asWritten)
	case asWritten != "":
		p.warn("%q holds with every variable positive and every equation binding%s", q.holds, asWritten)
	case r.Unreached:
		p.warn("%q may hold only vacuously: no positive steady state was found", q.holds)
	}
}
