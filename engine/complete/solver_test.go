package complete

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/internal/share"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A parrot gives the same answers whatever it is asked.
type parrot struct {
	decision  logic.Decision
	condition logic.Formula
	err       error
}

func (p parrot) Decide(context.Context, logic.Formula) (logic.Decision, error) {
	return p.decision, p.err
}

func (p parrot) Eliminate(context.Context, logic.Formula) (logic.Elimination, error) {
	return logic.Elimination{Known: true, Formula: p.condition, Solver: "parrot"}, p.err
}

// Only a solver shows that the first rate is positive. With six variables the
// model is too large for the rank by cases.
var needsSolver = with("x' = (x - a)^2 + (x - a)*(y - b) + (y - b)^2 + c; y' = 1 - y; p' = 1 - p; q' = 1 - q; r' = 1 - r; s' = 1 - s")

func TestASolversFaultsGiveNoVerdict(t *testing.T) {
	sys, laws := needsSolver.read(t)
	for reason, decision := range map[string]logic.Decision{
		"it crashed":             {Reason: "it crashed"},
		"counterexample is none": {Verdict: logic.Sat, Solver: "parrot", Model: []rat.Rat{rat.Int(1)}},
	} {
		r, err := IsComplete(t.Context(), sys, laws, parrot{decision: decision})
		if err != nil || r.Verdict != Unknown || !strings.Contains(r.Why, reason) {
			t.Errorf("%+v, %v; want unknown because %s", r, err, reason)
		}
	}
	if r, err := IsComplete(t.Context(), sys, laws, parrot{err: logic.ErrDisagreement}); !errors.Is(err, logic.ErrDisagreement) {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestASolverMayNotChooseTheValueOfACall(t *testing.T) {
	sys, laws := with("x' = 1 - exp(-k)*x + x^2").read(t)
	r, err := IsComplete(t.Context(), sys, laws, parrot{decision: logic.Decision{Verdict: logic.Sat, Solver: "parrot"}})
	if err != nil || r.Verdict != Unknown {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestARegionMustHoldTheWitness(t *testing.T) {
	sys, laws := quadratic.read(t)
	discriminant := poly.Var(2).Pow(2).Sub(poly.Var(1).Scale(rat.Int(4)))
	for relation, want := range map[logic.Relation]bool{logic.Eq: true, logic.Gt: false} {
		r, err := IsComplete(t.Context(), sys, laws, parrot{condition: logic.Compare(discriminant, relation)})
		if err != nil || r.Verdict != Incomplete || (r.FailsWhere != nil) != want {
			t.Errorf("with b^2 %v 4*a: %+v, %v", relation, r, err)
		}
	}
}

// A row with one term says that a coordinate of the kernel vector is zero, and
// not that there is no such vector.
func TestAKernelVectorMayHaveZeros(t *testing.T) {
	point := func(values ...int64) (p []rat.Rat) {
		for _, value := range values {
			p = append(p, rat.Int(value))
		}
		return p
	}
	if question := ladderOf(t, with("x' = (x - 1)^2; y' = 0", "y")).form.kernelQuery(); !question.Holds(point(1, 1, 1, 0)) {
		t.Errorf("%v misses the kernel vector (1, 0)", question)
	}
	if question := ladderOf(t, with("x' = 0; y' = 0", "x", "y", "2*y")).form.dependenceQuery(); !question.Holds(point(1, 1, 0, -2, 1)) {
		t.Errorf("%v misses the combination (0, -2, 1)", question)
	}
}

func TestLargeQuestionsGetLittleOfAUsualBudget(t *testing.T) {
	small, large, patient := solverTime(share.UsualBudget, fewSymbols), solverTime(share.UsualBudget, fewSymbols+1), solverTime(time.Hour, fewSymbols+1)
	if small < share.UsualBudget*9/10 || small >= share.UsualBudget || large > share.UsualBudget/4 || patient < 55*time.Minute {
		t.Error(small, large, patient)
	}
}
