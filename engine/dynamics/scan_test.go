package dynamics_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/dynamics"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// scanInput reads a model with semicolons for line breaks, and a sweep such as "p 0 10".
func scanInput(t testing.TB, model, vary string) (*ode.System, dynamics.Sweep) {
	t.Helper()
	sys, err := ode.Parse("model", strings.ReplaceAll(model, "; ", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	words := append(strings.Fields(vary), "0", "0")
	sweep := dynamics.Sweep{Name: words[0]}
	sweep.Low, _ = rat.Parse(words[1])
	sweep.High, _ = rat.Parse(words[2])
	return sys, sweep
}

func scanOf(t testing.TB, model, vary string) *dynamics.Diagram {
	t.Helper()
	sys, sweep := scanInput(t, model, vary)
	d, err := dynamics.Scan(t.Context(), sys, sweep)
	if err != nil {
		t.Fatalf("%s: %v", model, err)
	}
	if err := dynamics.CheckScan(t.Context(), sys, sweep, d.Points, d.Stretches); err != nil {
		t.Errorf("%s: %v", model, err)
	}
	return d
}

// outline writes each stretch as states/stable, and between them the points, to ten
// digits. A question mark follows what is not proved.
func outline(d *dynamics.Diagram) string {
	var words []string
	for _, s := range d.Stretches {
		for _, p := range d.Points {
			if math.Abs(p.At-s.From) <= 1e-9*math.Abs(p.At) {
				words = append(words, fmt.Sprintf("%s@%.10g%s", p.Kind, p.At, map[bool]string{false: "?"}[p.Proved]))
			}
		}
		stable := slices.DeleteFunc(slices.Clone(s.States), func(x dynamics.State) bool { return x.Stability != dynamics.Stable })
		words = append(words, fmt.Sprintf("%d/%d", len(s.States)+s.Unproved, len(stable)))
	}
	if !d.Exhaustive {
		words = append(words, "?")
	}
	return strings.Join(words, " ")
}

const (
	brusselator = "x' = a - (b + 1)*x + x^2*y; y' = b*x - x^2*y; a = 2; b = 1; x(0) = 1; y(0) = 1"
	toggle      = "x' = p/(1 + y^2) - x; y' = p/(1 + x^2) - y; x(0) = 1; y(0) = 2"
	sShaped     = "x' = p - 9*x + 6*x^2 - x^3; p = 1; x(0) = 1"
)

func TestDiagramsThatAreKnownInClosedForm(t *testing.T) {
	for _, c := range []struct{ name, model, vary, want string }{
		{"an S", "x' = p - 24*x + 9*x^2 - x^3", "p 1 30", "1/1 fold@16 3/2 fold@20 1/1"},
		{"the default range", sShaped, "p", "3/2 fold@4 1/1"},
		{"a Hopf point", brusselator, "b 1 9", "1/1 hopf@5 1/0"},
		{"a small closed branch", "x' = 1/10^8 - (x - 5)^2 - (p - 7)^2; x(0) = 1", "p 0 100", "0/0 fold@6.9999 2/1 fold@7.0001 0/0"},
		{"a closed branch beside another", "x' = (1 - x)*((x - 5)^2 + (p - 7)^2 - 1/100); x(0) = 1", "p 1 100", "1/1 fold@6.9 3/2 fold@7.1 1/1"},
		{"an invasion", "s' = 1 - s - p*s*i; i' = p*s*i - 3*i", "p 1 10", "1/1 branch@3 2/1"},
		{"an exit through zero", "size x = 1; x' = p - 2 - x", "p 1 5", "0/0 boundary@2 1/1"},
		{"an escape to infinity", "x' = p - 3*x/(1 + x)", "p 1 10", "1/1 boundary@3? 0/0 ?"},
		{"a pitchfork", toggle, "p 1 10", "1/1 branch@2? 3/2"},
		{"two branches that cross", "x' = (x - p)*(2 - x); x(0) = 1", "p 1 3", "2/1 branch@2? 2/1"},
		{"a total", "a' = 2*b - a*b; b' = a*b - 2*b; a(0) = 1; b(0) = 1/2", "a(0) 1/10 10", "1/1 branch@1.5 2/1 ?"},
		{"a negative range", "x' = p + 3*x - x^3; x(0) = -1", "p -5 5", "1/1 fold@-2 3/2 fold@2 1/1"},
		{"a value that follows another", "x' = q - 24*x + 9*x^2 - x^3; q = 2*p; p = 1", "p 1 30", "1/1 fold@8 3/2 fold@10 1/1"},
		{"an exponential", "x' = p*exp(x) - x", "p 1/10 1", "2/1 fold@0.3678794412 0/0 ?"},
		{"a corner", "x' = p - min(x, 4 - x); x(0) = 1", "p 1 3", "2/1 fold@2? 0/0 ?"},
		{"tiny values", "x' = p - 24e-9*x + 9*x^2 - 1e9*x^3", "p 1e-18 3e-17", "1/1 fold@1.6e-17 3/2 fold@2e-17 1/1"},
	} {
		if d := scanOf(t, c.model, c.vary); outline(d) != c.want {
			t.Errorf("%s: got %s (%s), want %s", c.name, outline(d), d.Reason, c.want)
		}
	}
}

// Each of these has a feature too small or too far for the continuation to see. A
// diagram may lack it, but must not be called complete then.
func TestWhatIsHiddenIsFoundOrNotCalledComplete(t *testing.T) {
	for _, c := range []struct {
		name, model string
		points      int
	}{
		{"two close Hopf points", "x' = m*x - y; y' = x; let m = 1/10^8 - (p - 7)^2; x(0) = -1; y(0) = -1", 2},
		{"a brief visit to the region", "size x = 1; x' = 1/10^8 - (p - 7)^2 - x", 2},
		{"a branch from infinity to infinity", "x' = 1 - x*(1/10^8 - (p - 7)^2)", 2},
		{"a branch from a pole to a pole", "size x, y = 1; x' = (1 - x/(x + y))*(1/10^8 - (p - 7)^2) - x; y' = x - y; x(0) = 1; y(0) = 1", 2},
		{"a narrow S", "x' = p - 7 + (x - 5)/10^4 - (x - 5)^3", 2},
		{"a brief invasion", "x' = x*(1/10^8 - (p - 7)^2 - x)", 2},
	} {
		if d := scanOf(t, c.model, "p 1 100"); d.Exhaustive && len(d.Points) != c.points {
			t.Errorf("%s: %s is called complete", c.name, outline(d))
		}
	}
}

// The normal form z′ = (p − 1 + iω)·z + c·z·|z|² keeps its criticality under any change of coordinates.
func TestCriticalityOfPlantedHopfPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 12 {
		c, omega := random.IntN(3)-1, 1+random.IntN(4)
		draw := func() int { return random.IntN(9) - 4 }
		a, b, twist := draw(), draw(), draw()
		// The coordinates are x = u + 5, y = v + a·u² + 5 and w = s + b·u·v + 5, where s decays.
		model := fmt.Sprintf(`let u = x - 5; let v = y - 5 - (%[1]d)*u^2; let s = w - 5 - (%[2]d)*u*v; let r = u^2 + v^2
let du = (p - 1)*u - %[3]d*v + r*((%[4]d)*u/100 - (%[5]d)*v); let dv = %[3]d*u + (p - 1)*v + r*((%[4]d)*v/100 + (%[5]d)*u)
x' = du; y' = dv + 2*(%[1]d)*u*du; w' = -3*s + (%[2]d)*(du*v + u*dv); x(0) = 5; y(0) = 5; w(0) = 5`, a, b, omega, c, twist)
		sys, sweep := scanInput(t, model, "p 0.9 1.2")
		sweep.Work = dynamics.DefaultWork / 20
		d, err := dynamics.Scan(t.Context(), sys, sweep)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.ContainsFunc(d.Points, func(p dynamics.Point) bool {
			return p.Kind == "hopf" && p.Proved && math.Abs(p.At-1) < 1e-12 && p.Lyapunov == c && math.Abs(p.Period*float64(omega)-2*math.Pi) < 1e-10
		}) {
			t.Errorf("c = %d, ω = %d: %+v in\n%s", c, omega, d.Points, model)
		}
	}
}

func TestFalseScansAreRefuted(t *testing.T) {
	sys, sweep := scanInput(t, brusselator, "b 1 9")
	for name, tamper := range map[string]func(*dynamics.Diagram){
		"place":       func(d *dynamics.Diagram) { d.Points[0].At += 1e-7 },
		"kind":        func(d *dynamics.Diagram) { d.Points[0].Kind = "fold" },
		"period":      func(d *dynamics.Diagram) { d.Points[0].Period *= 1.0001 },
		"criticality": func(d *dynamics.Diagram) { d.Points[0].Lyapunov = 1 },
		"stability":   func(d *dynamics.Diagram) { d.Stretches[1].States[0].Stability = dynamics.Stable },
		"state":       func(d *dynamics.Diagram) { d.Stretches[0].States[0].Values["y"] *= 1.0001 },
		"count":       func(d *dynamics.Diagram) { d.Stretches[0].States = slices.Repeat(d.Stretches[0].States, 2) },
		"sample":      func(d *dynamics.Diagram) { d.Stretches[0].To = 1.0001 },
	} {
		d := scanOf(t, brusselator, "b 1 9")
		if tamper(d); dynamics.CheckScan(t.Context(), sys, sweep, d.Points, d.Stretches) == nil {
			t.Errorf("another %s passes", name)
		}
	}
}

func TestABadScanSaysWhy(t *testing.T) {
	const model = sShaped + "; waste' = idle*x; idle = 1; zero = 0; y' = zero - y"
	for vary, want := range map[string]string{
		"idel":      "did you mean idle?",
		"idle":      "idle has no effect",
		"x":         "'x(0)' varies",
		"x(0)":      "part of no conserved total",
		"zero":      "try a range",
		"p 2 1":     "write 'p=1:2'",
		"p 2 2":     "empty",
		"p 1 1e200": "beyond",
	} {
		sys, sweep := scanInput(t, model, vary)
		if _, err := dynamics.Scan(t.Context(), sys, sweep); !errors.Is(err, dynamics.ErrBadScan) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v; want %q", vary, err, want)
		}
	}
}

func TestAScanThatIsCutShortKeepsItsBranchesAndClaimsNothing(t *testing.T) {
	sys, sweep := scanInput(t, sShaped, "p")
	kept := false
	for polls := 1; ; polls += 1 + polls/4 {
		d, err := dynamics.Scan(testenv.Countdown(t.Context(), polls), sys, sweep)
		if err == nil {
			break
		}
		if !errors.Is(err, context.DeadlineExceeded) || d != nil && d.Exhaustive {
			t.Fatalf("after %d polls: %+v, %v", polls, d, err)
		}
		kept = kept || d != nil && len(d.Arcs) > 0
	}
	if !kept {
		t.Error("no partial result has a branch")
	}
}

func TestRanking(t *testing.T) {
	sys, _ := scanInput(t, brusselator+"; z' = c - z; c = 1; waste' = idle*x; idle = 1", "b")
	r, err := dynamics.Rank(t.Context(), sys, 0)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, m := range r.Margins {
		got = append(got, fmt.Sprintf("%s %.10g", m.Name, m.Factor))
	}
	// The Hopf points lie at b = 1 + a², which no positive a meets while b is 1.
	if want := []string{"b 5", "a +Inf", "c +Inf"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// In the plane the coefficient has a closed form (Guckenheimer and Holmes, "Nonlinear
// Oscillations, Dynamical Systems, and Bifurcations of Vector Fields"). Here the
// quadratic terms give it 4 and the cubic one 6·e, so it changes sign at e = −2/3.
func TestCriticalityWhereQuadraticAndCubicTermsCancel(t *testing.T) {
	for want := -1; want <= 1; want++ {
		model := fmt.Sprintf("x' = (p - 1)*x - y + x^2 + 3*x*y + (%d/1000 - 2/3)*x^3; y' = x + (p - 1)*y + y^2 + x^2/2; x(0) = -1; y(0) = -1", want)
		d := scanOf(t, model, "p 0.9 1.2")
		if !slices.ContainsFunc(d.Points, func(p dynamics.Point) bool {
			return p.Kind == "hopf" && p.Proved && math.Abs(p.At-1) < 1e-12 && p.Lyapunov == want
		}) {
			t.Errorf("%+v; want the sign %d", d.Points, want)
		}
	}
}
