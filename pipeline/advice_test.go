package pipeline

import (
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
)

func TestAdviceIsGivenOnlyIfItApplies(t *testing.T) {
	for text, want := range map[string]string{
		"x' = 1 - exp(x)":                   "exp(x)",
		"x' = 1 - exp(k*x)\nk = 2":          "exp(k*x)",
		"x' = 1 - x*exp(k*x)\nk = 0":        "; try --set all",
		"x' = 1 - x^n\nn = 5/2":             "; try --set with a whole number for n",
		"x' = 1 - x^n + sin(x)\nn = 5/2":    "x^n",
		"time t\nx' = t - x":                "; try --at-time 1, which freezes the time",
		"time t\nx' = t - exp(x)":           "t",
		"A -> B [exp(B)]":                   "; try --kinetics mass-action, which replaces the rate laws",
		"A -> B [exp(y)]\ny' = 1 - ln(y)*A": "exp(y)",
	} {
		s, err := ode.Parse("m", text)
		if err != nil {
			t.Fatal(err)
		}
		if got := (&pass{System: s}).needRational(); got == nil || !strings.HasSuffix(got.Error(), want) {
			t.Errorf("%q: got %v, want it to end in %q", text, got, want)
		}
	}
}
