package identify

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
)

func TestFunctionsSolvedInClosedForm(t *testing.T) {
	for _, c := range []struct {
		model      string
		experiment Experiment
		want       string // ~ marks those with several values
	}{
		{"x' = -a*b*x; output y = x", Experiment{}, "x, a*b"},
		{"x' = a*x + c^2; output y = x", Experiment{}, "a, x, c^2"},
		{"x' = -(a + b)*x + c/d^2; output y = x", Experiment{}, "x, a + b, d^2/c"},
		{"m' = a - d*m; p' = b*m - e*p; m(0) = 0; p(0) = 0; output y = p", known("m", "p"), "a*b, d + e, d*e"},
		{"x' = a + k*b - k*x; output y = x", Experiment{}, "k, x, k*b + a"},
		{"x' = -a*b/(a + b)*x; output y = x", Experiment{}, "x, 1/a + 1/b"},
		{"x' = -k*exp(-E/T)*x; output y = x", known("T"), "x, k*exp(-E/T)"},
		{"x' = -cos(w)*x; output y = x", Experiment{}, "x, ~w"},
		{"x' = -a*x; z' = -b*z; w' = -c*w; x(0) = 1; z(0) = 1; w(0) = 1; output y = x + z + w", known("x", "z", "w"),
			"a + b + c, a*b*c, a^2 + b^2 + c^2"},
	} {
		l := localOf(t, c.model, c.experiment)
		g, err := l.Global(t.Context(), Race)
		if err != nil {
			t.Fatal(err)
		}
		f, err := l.Functions(t.Context(), true)
		if err == nil {
			err = f.Refine(t.Context(), g)
		}
		got := strings.Join(indices.Map(f.List, func(f Function) string { return map[bool]string{false: "~"}[f.Unique] + f.Expr.String() }), ", ")
		if err != nil || got != c.want || !f.Complete {
			t.Errorf("%s: %s, %v, %v; want %s", c.model, got, f.Complete, err, c.want)
		}
	}
}

func TestCheckRefusesWhatIsNotIdentifiable(t *testing.T) {
	l := localOf(t, "x' = -a*b*x; output y = x", Experiment{})
	for formulas, want := range map[string]string{"x a*b": "true 2 2", "x a+b": "false 2 2", "a*b (a*b)^2": "true 1 2", "q": "false 0 2"} {
		identifiable, independent, most := l.Check(indices.Map(strings.Fields(formulas), func(text string) *expr.Expr { return parsed(t, text) }))
		if got := fmt.Sprint(identifiable, independent, most); got != want {
			t.Errorf("%s: %s, want %s", formulas, got, want)
		}
	}
}

// Each piece of advice is followed, as a user would.
func TestAdviceWorks(t *testing.T) {
	for _, c := range []struct {
		model      string
		experiment Experiment
		fix        int
	}{
		{"x' = -(c + u)*x + r*z; z' = u*x - (r + b)*z; w' = b*z; output y = x", Experiment{}, 2},
		{"m' = a - d*m; p' = b*m - e*p; m(0) = 0; p(0) = 0; output y = g*p", known("m", "p"), 2},
		{"time t; x' = piecewise(a, lt(t, 5), b) - x; output y = g*x", Experiment{}, 1},
		{"x' = -k*x/V; z' = k*x/V; size x, z = V; output y = g*x", Experiment{}, 2},
	} {
		l := localOf(t, c.model, c.experiment)
		advice, err := l.Advise(t.Context())
		if err != nil || len(advice.Fix) != c.fix || len(advice.Measure) == 0 {
			t.Fatalf("%s: %+v, %v", c.model, advice, err)
		}
		fixed := localOf(t, c.model, known(slices.Concat(c.experiment.Known, advice.Fix)...))
		if !slices.Equal(fixed.Unidentifiable, l.WithoutEffect) {
			t.Errorf("%s: fixing %v leaves %v", c.model, advice.Fix, fixed.Unidentifiable)
		}
		for _, gain := range advice.Measure {
			more := localOf(t, c.model, Experiment{Known: c.experiment.Known, Observe: []string{gain.Variable}})
			if joined(more.Identifiable) != joined(slices.Concat(l.Identifiable, gain.Identifiable)) || len(l.kernel)-len(more.kernel) != gain.Freedom {
				t.Errorf("%s: %+v, but measuring it determines %v", c.model, gain, more.Identifiable)
			}
		}
		if want := map[bool]string{true: "k"}[strings.Contains(c.model, "size")]; joined(advice.Sizes) != want {
			t.Errorf("%s: known sizes would give %v", c.model, advice.Sizes)
		}
	}
}

func TestWhatIsMeasuredDirectlyNeedsNoBasis(t *testing.T) {
	p, err := problemOf("x' = a; z' = b; w' = c; v' = c; v(0) = 10^lg; output y1 = 2*x; output y2 = x*z + 1; output y3 = w^2; output y4 = ln(v)", Experiment{})
	if err != nil {
		t.Fatal(err)
	}
	if unique, others := p.Direct(); joined(unique) != "lg,v,x,z" || joined(others) != "a,b,c,w" {
		t.Errorf("%v, %v", unique, others)
	}
}
