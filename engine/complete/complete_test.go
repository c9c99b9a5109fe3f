package complete

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A model is equations with semicolons between them, and laws.
type model struct {
	equations string
	laws      []string
}

func (m model) read(t testing.TB) (*ode.System, []*expr.Expr) {
	t.Helper()
	sys, err := ode.Parse("test.ode", strings.ReplaceAll(m.equations, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	laws := make([]*expr.Expr, len(m.laws))
	for i, text := range m.laws {
		if laws[i], err = expr.Parse(text); err != nil {
			t.Fatal(err)
		}
	}
	return sys, laws
}

func with(equations string, laws ...string) model { return model{equations, laws} }

// The examples are those of Desoeuvres et al.
var (
	example21 = with("x1' = -k1*x1*x3 + k2*x2; x2' = k1*x1*x3 - k2*x2; x3' = -k1*x1*x3 + k2*x2", "x1 + x2", "x2 + x3")
	example22 = with("x1' = 1 - x1 - x2; x2' = x1 + x2 - 1", "x1 + x2")
	example27 = with("x1' = -k1*x1 - k2*x1 - 2*k3*x1^2; x2' = 2*k3*x1^2 + 2*k2*x1; x3' = k3*x1^2 + k1*x1", "2*x1 + x2 + 2*x3")
	example30 = "x1' = x1*(x2 - x1); x2' = x2*(x1 - x2)"
	example31 = "x1' = x1*(x3 - x2); x2' = x2*(x1 - x3); x3' = x3*(x2 - x1)"

	quadratic  = with("x' = a - b*x + x^2")
	irrational = with("x' = x^3 - 6*x + k")
	withCalls  = with("x' = exp(-k) - b*x + ln(2)*x^2")
	// The rank is short only at x = 3/2, which is no steady state.
	byCases = with("x' = 2 - 3*x + x^2")
)

func TestCompleteness(t *testing.T) {
	for name, c := range map[string]struct {
		model
		verdict Verdict
		method  Method // any, if empty
	}{
		"Example 21":                       {example21, Complete, ByDeterminant},
		"Example 21 with a law left out":   {with(example21.equations, "x1 + x2"), Incomplete, ByWitness},
		"Example 22":                       {example22, Incomplete, ByWitness},
		"Example 27":                       {example27, Vacuous, ByFarkas},
		"Example 30":                       {with(example30, "x1*x2"), Complete, ""},
		"Example 30 without its law":       {with(example30), Incomplete, ByWitness},
		"Example 31 with its linear law":   {with(example31, "x1 + x2 + x3"), Complete, ""},
		"Example 31 with its monomial law": {with(example31, "x1*x2*x3"), Complete, ""},
		"Example 31 with both":             {with(example31, "x1 + x2 + x3", "x1*x2*x3"), Complete, ""},
		"a fold":                           {quadratic, Incomplete, ByWitness},
		"an irrational fold":               {irrational, Incomplete, ByBox},
		"a fold that numbers rule out":     {with("x' = 2 - 3*x + x^2"), Complete, ""},
		"a shared constant":                {with("x' = 2*k^2 - 3*k*x + x^2"), Complete, ""},
		"a negative parameter":             {with("x' = a - b*x + c*x^2; c = -1"), Complete, ByDeterminant},
		"saturation":                       {with("s' = k - V*s/(K + s); p' = V*s/(K + s) - d*p"), Complete, ByDeterminant},
		"substrate inhibition":             {with("s' = k - V*s/(K + s + s^2)"), Incomplete, ""},
		"a switch":                         {with("x' = a/(1 + y^2) - x; y' = b/(1 + x^2) - y"), Incomplete, ""},
		"a denominator of either sign":     {with("x' = V*(1 - x)/(K + 1 - x) - d*x"), Complete, ByDeterminant},
		"a fold beyond a pole":             {with("x' = k - x + V/(1 - x)"), Incomplete, ""},
		"a pole is no steady state":        {with("x' = k/(1 - x)^2"), Vacuous, ByFarkas},
		"a factor that can vanish":         {with("x' = (a - b)*(k - x)"), Incomplete, ByWitness},
		"a call that can vanish":           {with("x' = ln(a)*(k - x)"), Unknown, NoMethod},
		"calls":                            {withCalls, Incomplete, ByBox},
		"a call that is not free":          {with("x' = 1 - exp(-k)*x + x^2"), Unknown, NoMethod},
		"a positive call":                  {with("x' = K^n - exp(k)*x"), Complete, ByDeterminant},
		"an input":                         {with("input u; x' = u - k*x^2"), Complete, ByDeterminant},
		"nothing changes":                  {with("x' = 0", "x"), Complete, ByDeterminant},
	} {
		t.Run(name, func(t *testing.T) {
			sys, laws := c.read(t)
			r, err := IsComplete(t.Context(), sys, laws, nil)
			if err != nil {
				t.Fatal(err)
			}
			if r.Verdict != c.verdict || c.method != "" && r.Method != c.method {
				t.Errorf("%s by %s (%s), want %s by %q", r.Verdict, r.Method, r.Why, c.verdict, c.method)
			}
			if r.Verdict == Unknown && r.Why == "" {
				t.Error("no reason is given")
			}
			if err := VerifyComplete(t.Context(), sys, laws, r); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestIndependence(t *testing.T) {
	for name, c := range map[string]struct {
		model
		verdict Verdict
	}{
		"Example 21":           {example21, Independent},
		"Example 22":           {example22, Independent},
		"Example 27":           {example27, Vacuous},
		"Example 30":           {with(example30, "x1*x2"), Independent},
		"Example 31":           {with(example31, "x1 + x2 + x3", "x1*x2*x3"), Dependent},
		"a law and its square": {with(example22.equations, "x1 + x2", "(x1 + x2)^2"), Dependent},
		"no law":               {quadratic, Independent},
		"a centre":             {with("x' = y - 1; y' = 1 - x", "(x - 1)^2 + (y - 1)^2"), Dependent},
		"a gradient that vanishes only off the steady states": {
			with("x' = (y - 1)*(x + y - 3); y' = (1 - x)*(x + y - 3); z' = x - 2", "(x - 1)^2 + (y - 1)^2"), Independent,
		},
	} {
		t.Run(name, func(t *testing.T) {
			sys, laws := c.read(t)
			r, err := IsIndependent(t.Context(), sys, laws, nil)
			if err != nil || r.Verdict != c.verdict {
				t.Fatalf("%+v, %v; want %s", r, err, c.verdict)
			}
			if err := VerifyIndependent(t.Context(), sys, laws, r); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestWhatHasNoSteadyStatesToTestIsRefused(t *testing.T) {
	for _, m := range []model{with("time t; x' = t - x"), with("x' = 1 - x", "1/(x - 2)"), with("x' = nan() - x")} {
		sys, laws := m.read(t)
		_, err := IsComplete(t.Context(), sys, laws, nil)
		if _, ok := errors.AsType[*UnsupportedError](err); !ok {
			t.Errorf("%v: the error is %v", m, err)
		}
	}
}

func TestAnEndedContextGivesNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	sys, laws := irrational.read(t)
	if r, err := IsComplete(ctx, sys, laws, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("%+v, %v", r, err)
	}
}
