package ode

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/rat"
)

func parsedModel(t *testing.T, lines string) *System {
	t.Helper()
	s, err := Parse("model.ode", strings.ReplaceAll(lines, "; ", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAModelIsReadAsWritten(t *testing.T) {
	for model, want := range map[string]string{
		"x' = 1 - x; w' = x; area' = w":                       "aside [area w], real [], positive []",
		"v' = u - v; u' = -u - 1; v(0) = 1; u(0) = 1":         "aside [], real [v u], positive []",
		"v' = -v; v(0) = -2":                                  "aside [], real [v], positive []",
		"A -> 0 [k/A - 1]; k = 1; A(0) = 1":                   "aside [], real [], positive []",
		"x' = (1 - x)/(3/2 - x) - x; x(0) = 0":                "aside [], real [], positive [3/2 - x]",
		"x' = x/(3/2 - x); x(0) = 2":                          "aside [], real [], positive [-(3/2 - x)]",
		"x' = (x^2 - 1)/(x - 1) - x; x(0) = 2":                "aside [], real [], positive []",
		"v' = (v + 4)/(1 - exp(-(v + 4)/3)) - 2*v; v(0) = -9": "aside [], real [v], positive []",
	} {
		r, err := parsedModel(t, model).AsWritten(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		aside := System{Variables: r.SetAside}
		if got := fmt.Sprintf("aside %v, real %v, positive %v", aside.VariableNames(), r.Region.Real, r.Region.Positive); got != want {
			t.Errorf("%s: got %s, want %s", model, got, want)
		}
	}
}

func TestTimeSettlesOrIsFrozen(t *testing.T) {
	r, err := parsedModel(t, "time t; x' = k*(1 - exp(-k*t)) - delay(x, 2)").AsWritten(t.Context())
	if err != nil || !r.Settled || !r.Delayed || r.System.Variables[0].RHS.String() != "k - x" {
		t.Fatalf("got %+v, %v", r, err)
	}
	forced := parsedModel(t, "time t; x' = 2 + sin(t) - x")
	if _, err := forced.AsWritten(t.Context()); !errors.Is(err, ErrNotApplicable) || !strings.Contains(err.Error(), "sin(t); --at-time") {
		t.Fatalf("got %v", err)
	}
	if r, err = forced.AtTime(rat.Int(0)).AsWritten(t.Context()); err != nil || r.System.Variables[0].RHS.String() != "2 - x" {
		t.Fatalf("got %+v, %v", r, err)
	}
}

func TestOwnValuesFollowTheirFormulas(t *testing.T) {
	s := parsedModel(t, "x' = a - b*x - c*x^2; a = 2*b; b = 1/3; x(0) = a").AtOwnValues()
	if got := fmt.Sprint(s.Variables[0].RHS, "; ", s.Variables[0].Initial, "; ", s.ParameterNames()); got != "2/3 - x/3 - c*x^2; 2/3; [c]" {
		t.Errorf("got %s", got)
	}
}
