package sbml

import (
	"maps"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/reduce"
)

// trajectory takes steps of the classical Runge–Kutta method up to time 2, with
// events between steps. It returns the variables and rules after each step.
func trajectory(s *ode.System) []map[string]float64 {
	const steps, h = 256, 1.0 / 128
	state, wasTrue := s.Values(), make([]bool, len(s.Events))
	state[s.Time] = 0
	ahead := func(slopes []float64, by float64) map[string]float64 {
		next := maps.Clone(state)
		for i, v := range s.Variables {
			next[v.Name] += by * slopes[i]
		}
		next[s.Time] += by
		return next
	}
	var path []map[string]float64
	for range steps {
		slopes, mean := make([]float64, len(s.Variables)), make([]float64, len(s.Variables))
		for stage, by := range []float64{0, h / 2, h / 2, h} {
			at := ahead(slopes, by)
			for i, v := range s.Variables {
				slopes[i] = expr.Float(v.RHS, at)
				mean[i] += slopes[i] * []float64{1, 2, 2, 1}[stage] / 6
			}
		}
		state = ahead(mean, h)
		for i, event := range s.Events {
			isTrue, before := expr.Float(event.Trigger, state) != 0, maps.Clone(state)
			for _, a := range event.Assignments {
				if isTrue && !wasTrue[i] {
					state[a.Name] = expr.Float(a.Expr, before)
				}
			}
			wasTrue[i] = isTrue
		}
		for _, rule := range s.Derived {
			state[rule.Name] = expr.Float(rule.Expr, state)
		}
		path = append(path, state)
	}
	return path
}

func TestReducedModelsFollowTheOriginal(t *testing.T) {
	example := func(name string) *ode.System { return load(t, filepath.Join("..", "examples", name)) }
	text := func(lines string) *ode.System {
		s, err := ode.Parse("m.ode", strings.ReplaceAll(lines, ";", "\n"))
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	const pools = "A <-> B [1, 2]; B + C <-> D [3, 1]; A(0) = 1; B(0) = A(0)/2; C(0) = 2; D(0) = 0; "
	all := map[string]*ode.System{}
	for _, c := range []struct {
		name       string
		whole      *ode.System
		truncation ode.Truncation
		variables  int
	}{
		{name: "enzyme", whole: example("michaelis-menten.crn"), variables: 2},
		{name: "compartments", whole: example("two-compartments.xml"), variables: 2},
		{name: "logarithm", whole: example("epidemic.xml"), variables: 1},
		{name: "product", whole: text("x' = x*(y - x); y' = y*(x - y); x(0) = 1; y(0) = 3"), variables: 1},
		{name: "parametric", whole: text("x' = -(g + m)*x; r' = g*x; d' = m*x; g = 2; m = 1; x(0) = 1; r(0) = 0; d(0) = 1"), variables: 1},
		{name: "slow", whole: example("quasi-equilibrium.ode"), truncation: ode.Truncation{Small: []string{"delta"}}, variables: 2},
		{name: "broken", whole: text(pools + "event dose when gt(t, 1): A = A + 1"), variables: 3},
		{name: "kept", whole: text(pools + "event split when gt(D, 1/3): D = 0, B = B + D, C = C + D"), variables: 2},
		{name: "trigger", whole: text(pools + "event swap when lt(C, 3/2): A = B, B = A"), variables: 2},
	} {
		var options reduce.Options
		products, _ := laws.Monomial(t.Context(), c.whole)
		logarithms, _ := laws.LogLinear(t.Context(), c.whole)
		for _, law := range append(products, logarithms...) {
			options.Nonlinear = append(options.Nonlinear, law.Expr)
		}
		if !c.truncation.IsZero() {
			options.Truncated, _ = c.whole.Truncate(t.Context(), c.truncation)
		}
		reduced, err := reduce.Eliminate(t.Context(), c.whole, options)
		if err != nil {
			t.Fatal(c.name, err)
		}
		all[c.name] = reduced
		fromXML, err := Parse("reduced.xml", written(t, reduced))
		if err != nil {
			t.Fatal(c.name, err)
		}
		lines, err := reduced.Text()
		if err != nil {
			t.Fatal(c.name, err)
		}
		fromText, err := ode.Parse("reduced.ode", lines)
		if err != nil {
			t.Fatal(c.name, err)
		}
		for _, again := range []*ode.System{fromXML, fromText} {
			if len(again.Variables) != c.variables {
				t.Errorf("%s: %v are left, want %d", c.name, again.VariableNames(), c.variables)
			}
			compareTrajectories(t, c.name, c.whole, again)
		}
	}
	t.Run("libSBML", func(t *testing.T) { validate(t, all) })
}

func compareTrajectories(t *testing.T, name string, whole, reduced *ode.System) {
	t.Helper()
	got := trajectory(reduced)
	for step, state := range trajectory(whole) {
		for _, v := range whole.VariableNames() {
			if value, ok := got[step][v]; !ok || !(math.Abs(value-state[v]) <= 1e-6*(1+math.Abs(state[v]))) {
				t.Errorf("%s: after step %d, %s is %g, want %g", name, step+1, v, value, state[v])
				return
			}
		}
	}
}
