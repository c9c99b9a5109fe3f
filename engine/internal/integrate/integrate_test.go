package integrate

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
)

const plenty = 1e9

func solver(t testing.TB, rates ...string) *Solver {
	t.Helper()
	formulas := make([]*expr.Expr, len(rates))
	for i, text := range rates {
		var err error
		if formulas[i], err = expr.Parse(text); err != nil {
			t.Fatal(err)
		}
	}
	return New(formulas, []string{"x", "y", "z"}[:len(rates)], "t")
}

func TestClosedForms(t *testing.T) {
	for _, c := range []struct {
		rate         string
		start, until float64
		exact        func(t float64) float64
	}{
		{"-x", 1, 15, func(t float64) float64 { return math.Exp(-t) }},
		{"x*(1 - x)", 1e-12, 40, func(t float64) float64 { return 1 / (1 + (1e12-1)*math.Exp(-t)) }},
		{"-1000000*(x - 2 - sin(t)) + cos(t)", 2, 10, func(t float64) float64 { return 2 + math.Sin(t) }},
		{"x*cos(t)", 1, 20, func(t float64) float64 { return math.Exp(math.Sin(t)) }},
		{"piecewise(1000, and(gt(t, 500), lt(t, 500.001)), 0)", 1, 1000, func(t float64) float64 { return 1 + min(max(1000*(t-500), 0), 1) }},
		{"piecewise(100, lt(t - 24*floor(t/24), 0.01), 0)", 1, 230, func(t float64) float64 { return 1 + math.Floor(t/24) + min(100*math.Mod(t, 24), 1) }},
		{"piecewise(1, lt(x, 2), 5)", 1, 3, func(t float64) float64 { return max(1+t, 5*t-3) }},
		{"piecewise(1, gt(t, 0), 0)", 1, 3, func(t float64) float64 { return 1 + t }},
		{"exp(-(t - 30)^2)", 1, 100, func(t float64) float64 { return 1 + math.Sqrt(math.Pi)/2*(1+math.Erf(t-30)) }},
	} {
		path, err := solver(t, c.rate).Solve(t.Context(), []float64{c.start}, c.until, plenty)
		if err != nil || path.End() != c.until {
			t.Fatalf("%s: %v at %g", c.rate, err, path.End())
		}
		for _, at := range path.Sample(0, c.until, 100) {
			if got, want := path.At(at)[0], c.exact(at); math.Abs(got/want-1) > 5e-5 {
				t.Errorf("%s at %g: got %g, want %g", c.rate, at, got, want)
				break
			}
		}
	}
}

func TestOrderIsFour(t *testing.T) {
	errorWith := func(step float64) float64 {
		s := solver(t, "x^2*cos(t)")
		s.Tolerance = 1
		if err := s.Start(0, []float64{0.5}); err != nil {
			t.Fatal(err)
		}
		for s.Time() < 1 {
			if s.h = step; s.Step(1) != nil {
				t.Fatal("a step failed")
			}
		}
		return math.Abs(s.State()[0] - 1/(2-math.Sin(1)))
	}
	if order := math.Log2(errorWith(1.0/16) / errorWith(1.0/32)); math.Abs(order-4) > 0.4 {
		t.Errorf("the order is %g", order)
	}
}

func robertson(t testing.TB) *Solver {
	return solver(t, "-0.04*x + 1e4*y*z", "0.04*x - 1e4*y*z - 3e7*y^2", "3e7*y^2")
}

func TestRobertson(t *testing.T) {
	path, err := robertson(t).Solve(t.Context(), []float64{1, 0, 0}, 1e11, plenty)
	if err != nil || len(path.Times) > 2000 {
		t.Fatal(err, len(path.Times))
	}
	for at, want := range map[float64][]float64{40: {0.7158271, 9.185535e-6, 0.2841637}, 1e11: {2.083340e-8, 8.333361e-14, 1}} {
		x := path.At(at)
		for i := range want {
			if math.Abs(x[i]/want[i]-1) > 1e-4 || math.Abs(x[0]+x[1]+x[2]-1) > 1e-10 {
				t.Errorf("at %g: got %v, want %v", at, x, want)
			}
		}
	}
}

func TestInvariantSurvivesDeepTroughs(t *testing.T) {
	path, err := solver(t, "x*(1 - y)", "y*(x - 1)").Solve(t.Context(), []float64{20, 1}, 200, plenty)
	if err != nil {
		t.Fatal(err)
	}
	for k := range path.Times {
		x := path.State(k)
		if energy := x[0] + x[1] - math.Log(x[0]*x[1]); !(math.Abs(energy-21+math.Log(20)) < 2e-3) {
			t.Fatalf("the invariant is %g at %g", energy, path.Times[k])
		}
	}
}

func TestRealPowersSurviveDecay(t *testing.T) {
	path, err := solver(t, "-x", "x^2.5 + sqrt(x) - y").Solve(t.Context(), []float64{1, 0}, 1e9, 1e6)
	if err != nil {
		t.Fatal(err, path.End())
	}
}

func TestFailuresAreNamed(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for rate, want := range map[string]error{"x^2": ErrStalled, "ln(-x)": ErrUndefined, "sqrt(1 - t)": ErrUndefined, "cos(1000*t)": ErrWork} {
		if path, err := solver(t, rate).Solve(t.Context(), []float64{1}, 1000, 5e6); !errors.Is(err, want) || path.End() > 100 {
			t.Errorf("%s: got %v at %g, want %v", rate, err, path.End(), want)
		}
	}
	if _, err := solver(t, "-x").Solve(cancelled, []float64{1}, 1, plenty); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestStepDoesNotAllocate(t *testing.T) {
	s := solver(t, "y + piecewise(1, gt(sin(t), 0), 0)", "-x + piecewise(1, gt(x, 0), 0)")
	if err := s.Start(0, []float64{1, 0}); err != nil {
		t.Fatal(err)
	}
	if n := testing.AllocsPerRun(300, func() { _ = s.Step(math.Inf(1)) }); n > 0 {
		t.Errorf("%g allocations a step", n)
	}
}

func BenchmarkRobertson(b *testing.B) {
	s := robertson(b)
	for b.Loop() {
		if _, err := s.Solve(b.Context(), []float64{1, 0, 0}, 1e11, math.MaxInt64); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(s.Work), "ns/work")
}
