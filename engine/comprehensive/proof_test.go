package comprehensive

import (
	"testing"

	"github.com/moiety-crn/moiety/engine/cases"
)

func TestAFlawThatMayHaveNoPointLeavesACaseUnproved(t *testing.T) {
	// The coefficient has no positive zero, which only a solver would see.
	basis := parse("(a^2 - a*b + b^2)*x - y")
	evidence, err := Check(t.Context(), Ideal{Ring: grevlex, Generators: basis}, cases.Whole(positive), Case{Basis: basis, Verdict: Strict})
	if err != nil || evidence.Proved || !evidence.Sampled {
		t.Errorf("got %+v, %v", evidence, err)
	}
}
