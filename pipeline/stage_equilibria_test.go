package pipeline

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/dynamics"
	"github.com/moiety-crn/moiety/examples/testenv"
)

func equilibriaOf(t *testing.T, folder string, number int) *EquilibriaResult {
	t.Helper()
	path := testenv.Corpus(t, folder, fmt.Sprintf("BIOMD%010d.xml", number))
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	checker, err := NewChecker(Options{Stages: []string{Equilibria.Name()}, Solvers: []string{"none"}, Timeout: testenv.Patience})
	if err != nil {
		t.Fatal(err)
	}
	defer checker.Close()
	report := checker.CheckFile(t.Context(), path, data)
	r := Equilibria.Result(report)
	if r == nil || !r.Exhaustive {
		t.Fatalf("model %d: %+v, %+v", number, report.Outcome(Equilibria), r)
	}
	return r
}

func TestTheTextbookSwitchHasThreeStates(t *testing.T) {
	r := equilibriaOf(t, "biomodels", 26)
	want := map[float64]dynamics.Stability{37.1012829: dynamics.Stable, 234.973599: dynamics.Unstable, 367.569969: dynamics.Stable}
	for _, state := range r.States {
		for value, stability := range want {
			if math.Abs(state.Values["Mpp"]/value-1) < 3e-9 && state.Stability == string(stability) {
				delete(want, value)
			}
		}
	}
	if len(r.States) != 3 || len(want) > 0 {
		t.Errorf("%v are not among %+v", want, r.States)
	}
	if n := len(equilibriaOf(t, "biomodels", 28).States); n != 1 {
		t.Errorf("its variant has %d states, not 1", n)
	}
}

func TestTheTextbookOscillatorsOscillate(t *testing.T) {
	for number, folder := range map[int]string{3: "biomodels", 10: "biomodels", 12: "more"} {
		r := equilibriaOf(t, folder, number)
		if len(r.States) != 1 || r.States[0].Stability != string(dynamics.Unstable) || r.Course.Fate != string(dynamics.Oscillates) {
			t.Errorf("model %d has the states %+v, and the fate %s", number, r.States, r.Course.Fate)
		}
	}
}

func TestTheEventsThatCouldChangeASteadyStateAreNamed(t *testing.T) {
	const model = `time t
parameter dose, bolus, last, flow, unused
x' = dose + bolus*exp(last - t) - x
waste' = flow*x
x(0) = 1
waste(0) = 0
dose = 0
bolus = 1
last = 0
flow = 0
unused = 0
event treat when gt(t, 5): dose = 1
event again when gt(t, last + 24): last = t
event drain when gt(t, 5): flow = 1
event empty when gt(waste, 5): waste = 0
event idle when gt(t, 5): unused = 1`
	report := checkText(t, "dosed.ode", model, Options{Stages: []string{Equilibria.Name()}, Solvers: []string{"none"}})
	if r := Equilibria.Result(report); r == nil || !slices.Equal(r.Events, []string{"treat", "again", "drain"}) {
		t.Errorf("got %+v, %+v", r, report.Outcome(Equilibria))
	}
}

func TestTotalsThatTimeOrDelaysShiftAreNamed(t *testing.T) {
	const rest = "\ntime t\nk = 1\nx(0) = 1\ny(0) = 0\ne(0) = 0"
	for equations, want := range map[string][]string{
		"x' = piecewise(1, lt(t, 5), 0) - k*x + y\ny' = k*x - y\ne' = -e": {"x + y"},
		"x' = y - k*x\ny' = k*delay(x, 2) - y\ne' = -e":                   {"x + y"},
		"x' = k + e - x\ny' = x - y\ne' = exp(-t)":                        {"e"},
		"x' = y - k*(1 + exp(-t))*x\ny' = k*(1 + exp(-t))*x - y\ne' = -e": nil,
		"x' = y - k*x + e*exp(-t)\ny' = k*x - y + e*y\ne' = 0":            nil,
		"x' = y - k*x\ny' = k*x - y\ne' = piecewise(1, lt(t, 5), 0) - e":  nil,
	} {
		options := Options{Stages: []string{Equilibria.Name(), Scan.Name()}, Solvers: []string{"none"}, Scan: ScanOptions{Vary: "k=1/2:2"}}
		report := checkText(t, "pulse.ode", equations+rest, options)
		states, scan := Equilibria.Result(report), Scan.Result(report)
		if states == nil || scan == nil || !slices.Equal(states.Shifted, want) || !slices.Equal(scan.Shifted, want) {
			t.Errorf("%s\ngot %+v and %+v, want %v", equations, states, report.Outcome(Scan), want)
		}
	}
}

// x keeps 1 below a pole, which steps down to below where x began.
func TestADenominatorKeepsTheSignThatItHasBeforeAStep(t *testing.T) {
	for _, gap := range []string{
		"piecewise(5, lt(t, 50), 4.5) - x", "4.5 + exp(-t/50)/2 - x", "piecewise(5 - x, lt(t, 50), x*(4.5 - x)/3.5)", "piecewise(5, lt(t, 50), 4.5) - held*x",
	} {
		model := fmt.Sprintf("time t\nx' = (%[1]s - 1)/(%[1]s)\nheld' = 0\nheld(0) = 1\nx(0) = 4.75", gap)
		r := Equilibria.Result(checkText(t, "step.ode", model, Options{Stages: []string{Equilibria.Name()}, Solvers: []string{"none"}}))
		if r == nil || r.Course.State == nil || r.States[*r.Course.State].Values["x"] != 3.5 {
			t.Errorf("%s: got %+v", gap, r)
		}
	}
}

func TestAVariableThatFallsBelowZeroOnlyAtALargeScaleMayBeNegative(t *testing.T) {
	const model = "x' = 1000000 - y - x\ny' = 1000001 - y\nx(0) = 1\ny(0) = 0"
	r := Equilibria.Result(checkText(t, "far.ode", model, Options{Stages: []string{Equilibria.Name()}, Solvers: []string{"none"}}))
	if r == nil || len(r.States) != 1 || r.States[0].Values["x"] != -1 {
		t.Errorf("got %+v", r)
	}
}
