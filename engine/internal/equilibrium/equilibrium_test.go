package equilibrium

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// system reads equations with semicolons between them.
func system(t *testing.T, text string) *ode.System {
	t.Helper()
	sys, err := ode.Parse("test.ode", strings.ReplaceAll(text, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

func problem(t *testing.T, text string) *Problem {
	t.Helper()
	p, err := New(t.Context(), Of(system(t, text)))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func formulas(t *testing.T, texts ...string) (list []*expr.Expr) {
	t.Helper()
	for _, text := range texts {
		e, err := expr.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		list = append(list, e)
	}
	return list
}

// point reads "x=1 k=1/2".
func point(t *testing.T, text string) map[string]rat.Rat {
	t.Helper()
	values := map[string]rat.Rat{}
	for field := range strings.FieldsSeq(text) {
		name, number, _ := strings.Cut(field, "=")
		value, err := rat.Parse(number)
		if err != nil {
			t.Fatal(err)
		}
		values[name] = value
	}
	return values
}

func TestEveryViewExcludesAPoleThatCancels(t *testing.T) {
	const text = "x' = (x^2 - 2*x + 1)/(x - 1)"
	p := problem(t, text)
	if p.Source.CheckSteady(t.Context(), point(t, "x=1")) == nil {
		t.Error("the check admits x = 1")
	}
	if values, _ := p.FindExact(t.Context(), map[string]float64{"x": 1}, 8); values != nil {
		t.Errorf("the search finds %v", values)
	}
	ideal, err := p.Source.Ideal(t.Context(), system(t, text).Ring())
	if err != nil || len(ideal.Poles) != 1 || !ideal.Poles[0].Equal(ideal.Numerators[0]) {
		t.Errorf("%+v, %v", ideal, err)
	}
}

func TestPolesOfAnIdeal(t *testing.T) {
	for text, want := range map[string][2]string{
		"x' = a - x":                       {"", ""},
		"x' = a/(1 + x/K) - x":             {"x + K", ""},
		"x' = (V*a - V*x)/V":               {"", ""},
		"x' = (a - x)/V":                   {"", "V"},
		"x' = (a^2 - b^2)/(a - b) - x":     {"", "a - b"},
		"x' = 1/(x^2 - 1) + 1/(2 - 2*x)":   {"x + 1, x - 1", ""},
		"x' = 1/(1 + 1/x) + 1/(V*x + V*V)": {"x, x + 1, x + V", "V"},
	} {
		sys := system(t, text)
		ideal, err := Of(sys).Ideal(t.Context(), sys.Ring())
		if err != nil {
			t.Fatal(err)
		}
		list := func(polys []poly.Poly) string {
			var texts []string
			for _, p := range polys {
				texts = append(texts, ideal.Ring.Format(p))
			}
			slices.Sort(texts)
			return strings.Join(texts, ", ")
		}
		if got := [2]string{list(ideal.Poles), list(ideal.ConstantPoles)}; got != want {
			t.Errorf("%s: %q, want %q", text, got, want)
		}
	}
}

func TestOnlyASteadyStatePassesTheCheck(t *testing.T) {
	e := Of(system(t, "x' = a + b*x^2; y' = (x - y)*(y - 3)/(2*y - 6); b = -1"))
	for values, steady := range map[string]bool{
		"x=2 y=2 a=4 b=-1": true,
		"x=2 y=2 a=4.000000000000000000000000001 b=-1": false,
		"x=2 y=1 a=4 b=-1":     false,
		"x=2 y=3 a=4 b=-1":     false,
		"x=-2 y=-2 a=4 b=-1":   false,
		"x=2 y=2 a=-4 b=1":     false,
		"x=0 y=0 a=0 b=-1":     false,
		"x=2 y=2 a=4 b=-1 c=1": false,
		"x=2 y=2 a=4":          false,
	} {
		if err := e.CheckSteady(t.Context(), point(t, values)); (err == nil) != steady {
			t.Errorf("%s: %v", values, err)
		}
	}
}

func TestTheRankIsExact(t *testing.T) {
	e := Of(system(t, "x' = x*y - a; y' = x + y^2/2 - a/x"))
	// The determinant is y² − x − a/x.
	for values, want := range map[string]int{
		"x=1 y=2 a=3": 1,
		"x=1 y=2 a=3.000000000000000000000000000001": 2,
		"x=1 y=2 a=4": 2,
	} {
		if rank, err := e.Rank(t.Context(), e.Zero, point(t, values)); err != nil || rank != want {
			t.Errorf("%s: %d, %v", values, rank, err)
		}
	}
}

func TestAPlainListOfEquationsIsSolved(t *testing.T) {
	e := Equations{
		Zero:      formulas(t, "a - b*x + x^2", "a - b*r*x + r^2*x^2", "r - 4", "2*r - 8"),
		Variables: []string{"r"}, Constants: []string{"x", "a", "b"}, Signs: []int{1, 1, 1, 1},
	}
	p, err := New(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	values, err := p.FindExact(t.Context(), nil, 4)
	if err != nil || values == nil || !values["b"].Equal(values["x"].Mul(rat.Int(5))) {
		t.Errorf("%v, %v", values, err)
	}
}

func TestRefusalsSayThatTheAnalysisDoesNotApply(t *testing.T) {
	for _, text := range []string{"x' = 1/((x + 1)^2 - x^2 - 2*x - 1)", "x' = nan() - x"} {
		if _, err := New(t.Context(), Of(system(t, text))); !errors.Is(err, limit.ErrNotApplicable) {
			t.Errorf("%s: %v", text, err)
		}
	}
}
