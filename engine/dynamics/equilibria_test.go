package dynamics

import (
	"errors"
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
)

func systemOf(t *testing.T, lines string) *ode.System {
	t.Helper()
	sys, err := ode.Parse("model.ode", strings.ReplaceAll(lines, " | ", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

// describeStates gives x and the stability at each state.
func describeStates(e *Equilibria) string {
	var parts []string
	for _, s := range e.States {
		parts = append(parts, fmt.Sprintf("%.6g %s %d", s.Values["x"], s.Stability, s.UnstableDirections))
	}
	return strings.Join(parts, ", ")
}

const switchWithWaste = "0 -> x [8] | x -> w [14] | 2 x <-> 3 x [7, 1] | x(0) = 0"

func TestStatesAndTheirStability(t *testing.T) {
	for model, want := range map[string]string{
		switchWithWaste:                           "1 stable 0, 2 unstable 1, 4 stable 0",
		"x' = x*(2 - y) | y' = y*(x - 3)":         "0 unstable 1, 3 unknown -1",
		"x' = -x^3":                               "0 unknown -1",
		"x' = sqrt(x) - x":                        "0 unknown -1, 1 stable 0",
		"x' = 2 - delay(x, 5)":                    "2 unknown -1",
		"time t | x' = 4*(1 - exp(-t)) - x":       "4 stable 0",
		"x' = 1 - 4*x + x^2*y | y' = 3*x - x^2*y": "1 unstable 2",
		// The totals: in amounts, with an irrational size, and of 0.
		"x' = y - 2*x | y' = (2*x - y)/ln(3) | x(0) = 1 + 2*ln(3) | y(0) = 0":    "1 stable 0",
		"x + e <-> c [1, 1] | c -> e [1] | 0 <-> x [3, 1] | e(0) = 0 | c(0) = 0": "3 stable 0",
		"x + y -> 2 x [1] | x -> y [2] | x(0) = 1 | y(0) = 4":                    "0 unstable 1, 3 stable 0",
		"x + y -> 2 x [1] | x -> y [2] | x(0) = 1 | y(0) = 1/2":                  "0 stable 0",
		"x' = k*y - x | y' = leak*x | k = 2 | leak = 0 | y(0) = 5":               "10 stable 0",
		"x' = (x + 3)*(x + 1)*(2 - x) | x(0) = -2":                               "-3 stable 0, -1 unstable 1, 2 stable 0",
	} {
		sys := systemOf(t, model)
		e, err := FindEquilibria(t.Context(), sys, 0)
		if err != nil {
			t.Errorf("%s: %v", model, err)
			continue
		}
		if got := describeStates(e); got != want || !e.Exhaustive || len(e.Families) > 0 {
			t.Errorf("%s: got %s (%s), want %s", model, got, e.Reason, want)
		}
		if checked, err := CheckEquilibria(t.Context(), sys, e); err != nil || checked.Stabilities != len(e.States) {
			t.Errorf("%s: checked %+v, %v", model, checked, err)
		}
	}
}

func TestWhatIsSetAsideHasItsRate(t *testing.T) {
	e, err := FindEquilibria(t.Context(), systemOf(t, "x' = 1/3 - x | w' = 6*x | still' = 3*x - 1 | area' = w"), 0)
	if err != nil || !maps.Equal(e.States[0].Growth, map[string]float64{"w": 2, "still": 0}) {
		t.Errorf("got %+v, %v", e, err)
	}
}

func TestAMissingValueIsNamedWithItsRemedy(t *testing.T) {
	for model, remedy := range map[string]string{
		"x' = a - b*x | a = 2*c | b = 1":          "c=VALUE",
		"x <-> y [1, 2] | x(0) = 1":               "y(0)=VALUE",
		"x <-> y [1, 2] | x(0) = 1 | y(0) = 3*y0": "y0=VALUE",
	} {
		sys := systemOf(t, model)
		_, err := FindEquilibria(t.Context(), sys, 0)
		if !errors.Is(err, ode.ErrNotApplicable) || !strings.HasSuffix(err.Error(), "--set '"+remedy+"'") {
			t.Errorf("%s: got %v", model, err)
			continue
		}
		if sys, err = sys.Set([]string{strings.ReplaceAll(remedy, "VALUE", "1")}); err != nil {
			t.Fatal(err)
		}
		if e, err := FindEquilibria(t.Context(), sys, 0); err != nil || len(e.States) != 1 {
			t.Errorf("%s with %s: got %+v, %v", model, remedy, e, err)
		}
	}
}

func TestForgedStatesAreRefuted(t *testing.T) {
	sys := systemOf(t, switchWithWaste+" | a <-> b [1, 1] | a(0) = 2 | b(0) = 0")
	for name, forge := range map[string]func(*Equilibria){
		"a value off in its ninth digit": func(e *Equilibria) { e.States[0].Values["x"] *= 1 + 1e-9 },
		"other totals":                   func(e *Equilibria) { e.States[0].Values["a"], e.States[0].Values["b"] = 2, 2 },
		"a variable left out":            func(e *Equilibria) { delete(e.States[0].Values, "a") },
		"a false stability":              func(e *Equilibria) { e.States[1].Stability = Stable },
		"a false count":                  func(e *Equilibria) { e.States[1].UnstableDirections = 2 },
		"a state twice":                  func(e *Equilibria) { e.States = append(e.States, e.States[0]) },
		"a state twice, rounded apart": func(e *Equilibria) {
			twin := e.States[0]
			twin.Values = maps.Clone(twin.Values)
			twin.Values["x"] *= 1 + 3e-13
			e.States = append(e.States, twin)
		},
		"a false continuum": func(e *Equilibria) {
			e.Families = []Family{{Example: map[string]float64{"x": 3, "a": 1, "b": 1}}}
		},
	} {
		e, err := FindEquilibria(t.Context(), sys, 0)
		if err != nil {
			t.Fatal(err)
		}
		forge(e)
		if _, err := CheckEquilibria(t.Context(), sys, e); err == nil {
			t.Errorf("%s passes", name)
		}
	}
}

func TestARateWithoutAValueIsNoProofOfNoState(t *testing.T) {
	e, err := FindEquilibria(t.Context(), systemOf(t, "x' = 1/(1 + x/K) - x | K = 0"), 0)
	if err != nil || e.Exhaustive || !strings.Contains(e.Reason, "rate of x") {
		t.Errorf("got %+v, %v", e, err)
	}
}
