package identify

import (
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

func parsed(t *testing.T, text string) *expr.Expr {
	t.Helper()
	e, err := expr.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// studyOf reads runs such as "u=0 > u=1: x": the condition before, if any, the
// condition, and the output, which "rest" may follow.
func studyOf(t *testing.T, estimated string, runs ...string) Experiment {
	study := &ode.Study{Estimated: strings.Fields(estimated)}
	condition := func(text string) string {
		c := ode.Condition{Name: "[" + text + "]"}
		for _, assignment := range strings.Fields(text) {
			name, value, _ := strings.Cut(assignment, "=")
			c.Values = append(c.Values, ode.Quantity{Name: name, Expr: parsed(t, value)})
		}
		study.Conditions = append(study.Conditions, c)
		return c.Name
	}
	for _, text := range runs {
		conditions, output, _ := strings.Cut(text, ":")
		output, atRest := strings.CutSuffix(output, " rest")
		run := ode.Run{Outputs: []ode.Measurement{{Name: "y", Expr: parsed(t, output), Until: 10, AtRest: atRest}}}
		if before, after, both := strings.Cut(conditions, " > "); both {
			run.Before, conditions = condition(before), after
		}
		run.Condition = condition(conditions)
		study.Runs = append(study.Runs, run)
	}
	return Experiment{Study: study}
}

func TestStudiesSolvedInClosedForm(t *testing.T) {
	const (
		supply  = "x' = a + b*u - d*x; x(0) = 0; u = 0"
		binding = "A' = -on*A*B + off*C; B' = -on*A*B + off*C; C' = on*A*B - off*C; A(0) = 1; B(0) = 2; C(0) = 0"
		cycle   = "A' = -f*u*A + r*B; B' = f*u*A - r*B; A(0) = total; B(0) = 0; u = 1"
	)
	for _, c := range []struct {
		why, model string
		experiment Experiment
		want       string
	}{
		{"one dose shows a sum", supply, studyOf(t, "a b d", "u=1: x"), "d /  /  / a,b / "},
		{"two show its terms", supply, studyOf(t, "a b d", "u=1: x", "u=2: x"), "a,b,d /  /  /  / "},
		{"so does the rest before", supply, studyOf(t, "a b d", "u=0 > u=1: x"), "a,b,d /  /  /  / "},
		{"unless the condition resets the variable", supply, studyOf(t, "a b d", "u=0 > u=1 x=0: x"), "d /  /  / a,b / "},
		{"an undisturbed rest shows a ratio", supply, studyOf(t, "a b d", "u=0 > u=0: x"), " /  /  / a,b,d / "},
		{"steady states have no time scale", supply, studyOf(t, "a b d", "u=0: x rest", "u=1: x rest"), " /  /  / a,b,d / "},
		{"a known rate gives them one", supply + "; d = 3", studyOf(t, "a b", "u=0: x rest", "u=1: x rest"), "a,b /  /  /  / "},
		{"a quadratic steady state", binding + "; on = 5", studyOf(t, "off", ": C rest"), "off /  /  /  / "},
		{"shows only the affinity", binding, studyOf(t, "on off", ": C rest", "B=3: C rest", "B=7: C rest"), " /  /  / off,on / "},
		{"a total survives the rest", cycle + "; f = 1; r = 2", studyOf(t, "total", ": B rest"), "total /  /  /  / "},
		{"and scales with a gain", cycle + "; parameter g", studyOf(t, "total f r g", "u=1 > u=2: g*B"), "f,r /  /  / g,total / "},
		{"what runs out is 0 at rest", cycle + "; r = 0", studyOf(t, "total f", ": B rest"), "total /  /  / f / "},
		{"a law with a parameter", "A' = -A; B' = v*A; A(0) = 1; B(0) = 0", studyOf(t, "v", ": B rest"), " /  / v /  / "},
		{"a step after the last measurement", "time t; x' = piecewise(a, lt(t, 20), b); x(0) = 0", studyOf(t, "a b", ": x"), "a /  /  / b / "},
		{"an epidemic's final size", "S' = -b*S*I; I' = b*S*I - I; S(0) = 9; I(0) = 1", studyOf(t, "b", ": S rest"), " /  /  /  / b"},
		{"growth for ever", "x' = a; x(0) = 0", studyOf(t, "a", ": x rest"), " /  /  /  / a"},
	} {
		if got := allVerdicts(t, localOf(t, c.model, c.experiment)); got != c.want {
			t.Errorf("%s: %q, want %q", c.why, got, c.want)
		}
	}
}
