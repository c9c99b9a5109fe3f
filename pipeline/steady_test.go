package pipeline

import (
	"strings"
	"testing"
)

// The first equation is x' = 0, so taking sqrt(k) for a free symbol would wrongly rule out x > 0.
func TestTiedFunctionsGiveNoGenericVerdict(t *testing.T) {
	const model = "x' = sqrt(k)^2*x - k*x\ny' = 1 - y"
	options := Options{Stages: []string{"binomiality", "basis", "core", "invariants"}, Measure: []string{"x"}, Solvers: []string{"none"}}
	report := checkText(t, "tied.ode", model, options)
	for _, stage := range []Node{Binomiality, Basis, Core, Invariants} {
		if outcome := report.Outcome(stage); outcome.Status != Skipped || !strings.Contains(outcome.Reason, "k^(1/2)") {
			t.Errorf("%s: %+v", stage.Name(), outcome)
		}
	}
	if notes := report.System.Notes; len(notes) != 1 || !strings.Contains(notes[0].Text, "k^(1/2)") {
		t.Errorf("the notes are %v", notes)
	}
	options.Set = []string{"k=4"}
	if r := Binomiality.Result(checkText(t, "tied.ode", model, options)); r == nil || !r.Strict || len(r.Generators) != 1 {
		t.Errorf("with k fixed: %+v", r)
	}
}
