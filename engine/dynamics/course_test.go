package dynamics_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/dynamics"
	"github.com/moiety-crn/moiety/engine/ode"
)

func follow(t *testing.T, model string, states []map[string]float64, work int64) (*dynamics.Course, error) {
	t.Helper()
	sys, err := ode.Parse("model.ode", strings.ReplaceAll(model, "; ", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return dynamics.Follow(t.Context(), sys.AtOwnValues(), states, work)
}

func TestFates(t *testing.T) {
	type states = []map[string]float64
	const circle = "x' = 0.1*x - y - x*(x^2 + y^2); y' = x + 0.1*y - y*(x^2 + y^2); y(0) = 0; "
	for name, c := range map[string]struct {
		model  string
		states states
		want   dynamics.Course
	}{
		"decay":           {"x' = 1 - x; w' = x; x(0) = 0", states{{"x": 1}}, dynamics.Course{Fate: dynamics.Reaches, Time: math.Log(100)}},
		"switch":          {"x' = -x*(x - 1)*(x - 2); x(0) = 1.001", states{{"x": 0}, {"x": 1}, {"x": 2}}, dynamics.Course{Fate: dynamics.Reaches, State: 2}},
		"unlisted":        {"x' = 3 - x; x(0) = 0", states{{"x": 1}}, dynamics.Course{Fate: dynamics.Rests}},
		"nothing named":   {"x' = piecewise(-x, lt(t, 1), 0); x(0) = 1; time t", states{{}}, dynamics.Course{Fate: dynamics.Rests, Time: 1}},
		"plateau":         {"x' = y - x; y' = x - y - y/10^8; x(0) = 2; y(0) = 0", states{{"x": 0, "y": 0}}, dynamics.Course{Fate: dynamics.Reaches, Time: 2e8 * math.Log(100)}},
		"algebraic decay": {"x' = -x^2; x(0) = 1", states{{"x": 0}}, dynamics.Course{Fate: dynamics.Reaches, Time: 99}},
		"late step":       {"x' = piecewise(2, gt(t, 5000), 1) - x; x(0) = 1; time t", states{{"x": 2}}, dynamics.Course{Fate: dynamics.Reaches, Time: 5004}},
		"on a face":       {"x' = 1 - x - x*y; y' = y*(2*x - 1); x(0) = 0; y(0) = 0", states{{"x": 0.5, "y": 1}, {"x": 1, "y": 0}}, dynamics.Course{Fate: dynamics.Reaches, State: 1}},
		"cycle":           {circle + "x(0) = 1", nil, dynamics.Course{Fate: dynamics.Oscillates, Period: 2 * math.Pi}},
		"beside a focus":  {"x' = 1 - 3.2*x + x^2*y; y' = 2.2*x - x^2*y; x(0) = 1.00000001; y(0) = 2.2", states{{"x": 1, "y": 2.2}}, dynamics.Course{Fate: dynamics.Oscillates, Period: 6.35}},
		"centre":          {"x' = y; y' = -4*x; x(0) = 1; y(0) = 0", nil, dynamics.Course{Fate: dynamics.Oscillates, Period: math.Pi}},
		"forced":          {"x' = 2 + sin(t) - x; x(0) = 0; time t", nil, dynamics.Course{Fate: dynamics.Oscillates, Period: 2 * math.Pi}},
		"damped":          {"x' = y; y' = -x - y/20; x(0) = 1; y(0) = 0", states{{"x": 0, "y": 0}}, dynamics.Course{Fate: dynamics.Reaches}},
		"slowly damped":   {"x' = y; y' = -x - y/5000; x(0) = 1; y(0) = 0", states{{"x": 0, "y": 0}}, dynamics.Course{Fate: dynamics.Damped, Period: 2 * math.Pi}},
		"chaos":           {"x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8*z/3; x(0) = -1; y(0) = 1; z(0) = 1", nil, dynamics.Course{Fate: dynamics.Oscillates}},
		"exponential":     {"x' = x; y' = 1 - y; x(0) = 1; y(0) = 0", nil, dynamics.Course{Fate: dynamics.Grows, Variables: []string{"x"}}},
		"linear":          {"x' = 2 - x/(1 + x); x(0) = 1", nil, dynamics.Course{Fate: dynamics.Grows, Variables: []string{"x"}}},
		"fed by a trace":  {"s' = 1 - s*z; z' = s*z; s(0) = 500; z(0) = 1", nil, dynamics.Course{Fate: dynamics.Grows, Variables: []string{"z"}}},
		"blow-up":         {"x' = x^2; x(0) = 1", nil, dynamics.Course{Fate: dynamics.Grows, Time: 1, Variables: []string{"x"}}},
		"after a step":    {"x' = piecewise(x^2, gt(t, 30), 0); x(0) = 1; time t", nil, dynamics.Course{Fate: dynamics.Grows, Time: 31, Variables: []string{"x"}}},
		"underflow":       {"x' = -x*(1 + y^4/(x^4*(1 + y^4/x^4))); y' = z; z' = 1 - y - z/100; x(0) = 1; y(0) = 1.5; z(0) = 0", nil, dynamics.Course{Fate: dynamics.Undecided}},
		"undefined":       {"x' = 1 + sqrt(2 - t); x(0) = 1; time t", nil, dynamics.Course{Fate: dynamics.Leaves, Time: 2}},
		"drained":         {"A -> 0 [1/A + 1]; A(0) = 1", nil, dynamics.Course{Fate: dynamics.Leaves, Time: math.Ln2, Variables: []string{"A"}}},
	} {
		got, err := follow(t, c.model, c.states, 1e7)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got.Fate != c.want.Fate || got.State != c.want.State || !slices.Equal(got.Variables, c.want.Variables) ||
			math.Abs(got.Period-c.want.Period) > 0.01*c.want.Period || c.want.Time > 0 && math.Abs(got.Time/c.want.Time-1) > 0.2 {
			got.Times, got.Series = nil, nil
			t.Errorf("%s: got %+v, want %+v", name, *got, c.want)
		} else if len(got.Series) == 0 || len(got.Series[0].Values) != len(got.Times) || !slices.IsSorted(got.Times) || len(got.Times) > 240 {
			t.Errorf("%s: %d series at %d times", name, len(got.Series), len(got.Times))
		}
	}
}

func TestFollowSaysWhatItLacks(t *testing.T) {
	for model, want := range map[string]string{"x' = -x": "x(0)", "x' = -k*x; x(0) = 1": "--set k="} {
		if _, err := follow(t, model, nil, 1e6); !errors.Is(err, ode.ErrNotApplicable) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", model, err)
		}
	}
	if got, err := follow(t, "x' = -x; x(0) = 1", nil, 1000); err != nil || got.Fate != dynamics.Undecided {
		t.Error(got, err)
	}
}
