package pde

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

const (
	tx         = "independent t, x\n"
	kdv        = tx + "u_t = -u*u_x - u_xxx"
	boussinesq = tx + "u_t = -v_x\nv_t = -u_x + 3*u*u_x + u_xxx"
	sineGordon = tx + "u_t = -v\nv_t = -u_xx - s\ns_x = c*u_x\nc_x = -s*u_x\ns_t = c*u_t\nc_t = -s*u_t"
	eikonal    = "independent x, y\nu_y^2 + u_x^2 - 1 = 0"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func named(variables string, degree int) Ansatz {
	return Ansatz{Variables: strings.Split(variables, ","), Order: -1, Degree: degree}
}

func solve(t *testing.T, text string, a Ansatz) *Result {
	t.Helper()
	result, err := Laws(t.Context(), must(Parse(text)), a)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func densities(r *Result) (found []string) {
	for _, law := range r.Laws {
		if law.Essential {
			found = append(found, law.Fluxes[0].String())
		}
	}
	return found
}

func TestCountsOfThePaper(t *testing.T) {
	for _, c := range []struct {
		system string
		ansatz Ansatz
		want   int
	}{
		{"independent x, y\nu_xx = u_yy", named("u_x,u_y", 2), 3},
		{eikonal, named("u,u_x,u_y", 3), 2},
		{kdv, named("t,x,u,u_x,u_xx,u_xxx,u_xxxx", 4), 29},
		{boussinesq, named("t,x,u,u_x,u_xx,u_xxx,v,v_x", 3), 20},
		{sineGordon, named("t,x,u,u_x,u_xx,v,v_x,c", 3), 32},
	} {
		if got := len(solve(t, c.system, c.ansatz).Laws); got != c.want {
			t.Errorf("%s\nin %v: %d laws, want %d", c.system, c.ansatz, got, c.want)
		}
	}
}

// The densities are those of the textbooks, scaled for this form of each equation.
func TestEssentialLawsComeInTheirSimplestForm(t *testing.T) {
	for _, c := range []struct {
		system string
		ansatz Ansatz
		want   []string
	}{
		{kdv, Ansatz{Order: 4, Degree: 5}, []string{"u", "u^2", "u^3 - 3*u_x^2", "5*u^4 - 60*u*u_x^2 + 36*u_xx^2"}},
		{kdv, Ansatz{Variables: []string{"t", "x", "u_t"}, Order: 2, Degree: 4}, []string{"u", "u^2", "u^3 - 3*u_x^2", "t*u^2 - 2*x*u"}},
		{tx + "constant nu\nu_t + u*u_x = u_xx/nu", Ansatz{Order: 3, Degree: 3}, []string{"u"}},
		{tx + "u_t = u_xx", named("t,x,u,u_x", 3), []string{"u", "x*u", "x^2*u - 2*t*u"}},
		{tx + "u_txx = u_t + u_x + u*u_x", Ansatz{Order: 2, Degree: 3}, []string{"u", "u^2 + u_x^2"}},
		{"independent t\nu_t = v\nv_t = -u^3", Ansatz{Degree: 4}, []string{"u^4 + 2*v^2"}},
	} {
		if diff := cmp.Diff(c.want, densities(solve(t, c.system, c.ansatz))); diff != "" {
			t.Errorf("%s\n%s", c.system, diff)
		}
	}
}

// divergenceOn evaluates a law's divergence on a solution u(t, x) at one point,
// by differentiating rational functions, with no jets and no rewriting.
func divergenceOn(ctx context.Context, solution string) func(Law) rat.Rat {
	ring, point := poly.NewRing("t", "x"), []rat.Rat{rat.New(2, 7), rat.New(5, 3)}
	known := map[string]poly.Fraction{"u_": must(ring.Fraction(ctx, must(expr.Parse(solution)))), "t": poly.Var(0).Fraction(), "x": poly.Var(1).Fraction()}
	var function func(name string) poly.Fraction
	function = func(name string) poly.Fraction {
		if name == "u" {
			name = "u_"
		}
		if _, ok := known[name]; !ok {
			known[name] = must(function(name[:len(name)-1]).Derivative(ctx, strings.IndexByte("tx", name[len(name)-1])))
		}
		return known[name]
	}
	value := func(f poly.Fraction) rat.Rat { return f.Num.Eval(point).Quo(f.Den.Eval(point)) }
	return func(law Law) (sum rat.Rat) {
		for axis, flux := range law.Fluxes {
			names := expr.Symbols(flux)
			p, values := must(poly.NewRing(names...).Poly(ctx, flux)), make([]rat.Rat, len(names))
			for v, name := range names {
				values[v] = value(function(name))
			}
			for v, name := range names {
				sum = sum.Add(p.Derivative(v).Eval(values).Mul(value(must(function(name).Derivative(ctx, axis)))))
			}
		}
		return sum
	}
}

func TestLawsHoldOnARationalSolution(t *testing.T) {
	laws := solve(t, kdv, Ansatz{Variables: []string{"t", "x"}, Order: 4, Degree: 4}).Laws
	// This is 12·(ln τ)_xx for the Adler-Moser polynomial τ = x³ + 12t.
	on, off := divergenceOn(t.Context(), "36*x*(24*t - x^3)/(x^3 + 12*t)^2"), divergenceOn(t.Context(), "36*x*(24*t - x^3)/(x^3 + 11*t)^2")
	for _, law := range laws {
		if !on(law).IsZero() || off(law).IsZero() {
			t.Errorf("%v has the divergence %v on a solution, and %v off", law.Fluxes, on(law), off(law))
		}
	}
}

// Saying an equation twice makes the rules abnormal, so that trivial laws are
// found as curls and not by their characteristics.
func TestBothTestsOfTrivialityAgree(t *testing.T) {
	for _, system := range []string{kdv, boussinesq, tx + "u_tt = u_xx + u^3", "independent t, x, y\nu_t = u*u_x + v_y\nv_t = u_y"} {
		a := Ansatz{Variables: []string{"x"}, Order: 2 - strings.Count(system, ", y"), Degree: 3}
		once, twice := solve(t, system, a), solve(t, system+system[strings.LastIndexByte(system, '\n'):], a)
		if once.PotentialDegree >= 0 || twice.PotentialDegree < 0 || len(densities(once)) == 0 {
			t.Errorf("%s\nthe potentials' degrees are %d and %d, with %v", system, once.PotentialDegree, twice.PotentialDegree, densities(once))
		}
		if diff := cmp.Diff(once.Laws, twice.Laws, cmp.Transformer("text", (*expr.Expr).String)); diff != "" {
			t.Errorf("%s\n%s", system, diff)
		}
	}
}

func TestConstantsActLikeGenericNumbers(t *testing.T) {
	for _, system := range []string{tx + "(a + 1)*u_t + u*u_x/(b + 1/a) + b*u_xxx = 0", "independent x, y\na*u_y^2 + u_x^2/b = 1"} {
		a := Ansatz{Order: 2, Degree: 3}
		symbolic, numeric := solve(t, "constant a, b\n"+system, a), solve(t, strings.NewReplacer("a", "17", "b", "23").Replace(system), a)
		if len(symbolic.Laws) != len(numeric.Laws) || len(densities(symbolic)) != len(densities(numeric)) || len(numeric.Laws) == 0 {
			t.Errorf("%s\nhas %v of %d laws, but with numbers %v of %d", system, densities(symbolic), len(symbolic.Laws), densities(numeric), len(numeric.Laws))
		}
	}
}

func TestCompleteness(t *testing.T) {
	a := Ansatz{Degree: 1}
	for system, want := range map[string][]string{
		kdv:        {"u_xxx"},
		boussinesq: {"v_x", "u_xxx"},
		sineGordon: {"u_t", "v_t", "s_x", "c_x", "s_t", "c_t"},
		// Kovalevskaya's example, in a form that cannot be solved for u_xx.
		tx + "u_t = u*u_xx": nil,
	} {
		if r := solve(t, system, a); !r.Complete() || !slices.Equal(r.AnalyticLeaders, want) {
			t.Errorf("%s\nis complete: %v, and analytic with %v, want %v", system, r.Complete(), r.AnalyticLeaders, want)
		}
	}
	r := solve(t, tx+"dependent u, v, w\nu_t = u*v\nu_x = u*w", a)
	if r.Complete() || len(r.Missing) != 1 || r.Missing[0].Derivative != "u_tx" || r.Missing[0].Difference.String() != "u*v_x - u*w_t" {
		t.Errorf("the missing conditions are %v", r.Missing)
	}
	if solve(t, eikonal, a).Complete() {
		t.Error("the eikonal equation is no Riquier basis")
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Laws(ctx, must(Parse(kdv)), Ansatz{Order: 10, Degree: 8}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkKdVHierarchy(b *testing.B) {
	for b.Loop() {
		if found := densities(must(Laws(b.Context(), must(Parse(kdv)), Ansatz{Order: 8, Degree: 6}))); len(found) != 5 {
			b.Fatal(found)
		}
	}
}
