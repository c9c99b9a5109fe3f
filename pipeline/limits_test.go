package pipeline

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/poly"
)

func TestNoLimitIsAFault(t *testing.T) {
	for _, cause := range []error{
		poly.ErrTooLarge, poly.ErrNotPolynomial, poly.ErrDivisionByZero,
		groebner.ErrTooLarge, laws.ErrTooMany, &laws.SizeError{}, network.ErrNotMassAction,
	} {
		outcome := outcomeOf(nil, fmt.Errorf("here: %w", cause), time.Second)
		if outcome.Status != Skipped || !strings.Contains(outcome.Reason, cause.Error()) {
			t.Errorf("%q ends a stage as %+v", cause, outcome)
		}
	}
}
