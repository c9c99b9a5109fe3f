// Package infixtest tests the readers of solvers that answer with a formula.
package infixtest

import (
	"context"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/logic"
)

// FuzzReader feeds a reader outputs in two variables. Each of the replies must give
// the formula that it maps to, or an error with those words; and no output may
// give a formula in other variables.
func FuzzReader(f *testing.F, read func(context.Context, string, int) (logic.Formula, error), replies map[string]string) {
	for output := range replies {
		f.Add(output)
	}
	f.Fuzz(func(t *testing.T, output string) {
		answer, err := read(t.Context(), output, 2)
		want, known := replies[output]
		if known && (err == nil && answer.String() != want || err != nil && !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: got %v, %v; want %s", output, answer, err, want)
		}
		if vars := answer.Vars(); err == nil && len(vars) > 0 && vars[len(vars)-1] > 1 {
			t.Errorf("%q gives %v", output, answer)
		}
	})
}
