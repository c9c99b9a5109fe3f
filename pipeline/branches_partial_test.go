package pipeline

import (
	"context"
	"errors"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
)

func TestBranchesFoundBeforeADeadlineAreKeptAndTrue(t *testing.T) {
	const model = "x' = a*b*x - c\ny' = d*e*y - f*x"
	options := Options{Stages: []string{"branches"}, Domain: Complex, Solvers: []string{"none"}}
	report := checkText(t, "chain.ode", model, options)
	system, _ := Load("chain.ode", []byte(model))
	solvers, _ := openBackEnds(options)
	defer solvers.close()
	partial := 0
	for polls := 1; ; polls *= 2 {
		found, err := Branches.run(testenv.Countdown(t.Context(), polls), &pass{System: system, Whole: system, Options: options, backEnds: solvers})
		if err == nil {
			break
		}
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("after %d polls: %v", polls, err)
		}
		if found == nil || !found.(*BranchesResult).outlivesSkip() {
			continue
		}
		partial++
		report.setOutcome(Branches, outcomeOf(found, err, 0))
		findings, err := Verify(t.Context(), report, testenv.Patience)
		if err != nil || len(findings) == 0 || !Branches.Result(report).Partial {
			t.Fatalf("after %d polls: %v, %v", polls, findings, err)
		}
		for _, f := range findings {
			if f.Standing == Refuted {
				t.Errorf("after %d polls: %s", polls, f.Text)
			}
		}
	}
	if partial == 0 {
		t.Error("no deadline left a branch")
	}
}
