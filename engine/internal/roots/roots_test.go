package roots

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/examples/testenv"
)

func parseAll(t *testing.T, texts []string) (formulas []*expr.Expr) {
	t.Helper()
	for _, text := range texts {
		e, err := expr.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		formulas = append(formulas, e)
	}
	return formulas
}

func problemOf(t *testing.T, equations ...string) Problem {
	t.Helper()
	n := len(equations)
	return Problem{
		Unknowns: []string{"x", "y", "z"}[:n], Real: make([]bool, n), Equations: parseAll(t, equations),
		Start: slices.Repeat([]float64{1}, n), Work: 30_000_000,
	}
}

func find(t *testing.T, p Problem) *Result {
	t.Helper()
	r, err := Find(t.Context(), p)
	if err != nil || r.Obstacle == Conflict {
		t.Fatalf("%v: obstacle %d, %v", p.Equations, r.Obstacle, err)
	}
	return r
}

// plant returns equations in x and y whose solutions are known. Each of
// u = x and v = y·w(x), with w > 0, runs through a list of values, and the two
// products that say so are mixed by a matrix that is regular everywhere.
func plant(t *testing.T, rng *rand.Rand) (Problem, [][]float64) {
	lists := [][]string{{"2"}, {"0", "3/2"}, {"1", "1 + 10^-6"}, {"1/1000", "40", "-1"}, {"0", "1/2", "1/2 + 10^-9"}, {"-2"}, {"1/3", "1", "7"}}
	weight := []string{"1", "1 + x", "1/(2 + x^2)", "exp(x/50)", "(1 + x)^(1/3)", "1 + x^(5/2)"}[rng.IntN(6)]
	us, vs := lists[rng.IntN(len(lists))], lists[rng.IntN(len(lists))]
	product := func(of string, values []string) string {
		return "(" + of + " - (" + strings.Join(values, "))*("+of+" - (") + "))"
	}
	f, g := product("x", us), product("y*("+weight+")", vs)
	equations := []string{f, g}
	switch rng.IntN(3) {
	case 0:
		equations = []string{fmt.Sprintf("%s/(1 + y)", f), fmt.Sprintf("%s + %d*%s", g, 1+rng.IntN(3), f)}
	case 1:
		equations = []string{f + " - " + g, f + " + 2*" + g}
	}
	var planted [][]float64
	for _, u := range parseAll(t, us) {
		for _, v := range parseAll(t, vs) {
			if x, v := expr.Float(u, nil), expr.Float(v, nil); x >= 0 && v >= 0 {
				planted = append(planted, []float64{x, v / expr.Float(parseAll(t, []string{weight})[0], map[string]float64{"x": x})})
			}
		}
	}
	return problemOf(t, equations...), planted
}

func TestPlantedRootsAreListed(t *testing.T) {
	const systems = 60
	rng, complete := rand.New(rand.NewPCG(1, 1)), 0
	for range systems {
		p, planted := plant(t, rng)
		p.Work = 10_000_000
		r := find(t, p)
		for _, root := range slices.Concat(r.Roots, r.Doubtful) {
			at := slices.IndexFunc(planted, func(x []float64) bool { return isNear(root.Values(), x, 1e-12) })
			if at < 0 {
				t.Fatalf("%v: %v is no root, or is listed twice", p.Equations, root.Values())
			}
			planted = slices.Delete(planted, at, at+1)
		}
		if len(r.Families) > 0 || r.Complete && len(planted) > 0 {
			t.Fatalf("%v: the list is called complete, but lacks %v; families: %v", p.Equations, planted, r.Families)
		}
		if r.Complete {
			complete++
		}
	}
	if complete < systems*3/4 {
		t.Errorf("only %d of %d lists are complete", complete, systems)
	}
}

func TestHardCasesAreCountedRight(t *testing.T) {
	for _, c := range []struct {
		equations, positive []string
		isReal              bool
		want                string
	}{
		{equations: []string{"(x - 1)^2*(3 - x)"}, want: "[[1] [3]]"},
		{equations: []string{"(x - 1)^2 + 10^-30"}, want: "[]"},
		{equations: []string{"(x^2 - 2)^2"}, want: "[[1.41421]]"},
		{equations: []string{"(x^2 - 2*x + 1)/(x - 1)"}, want: "[]"},
		{equations: []string{"x*ln(2/x)"}, want: "[[2]]"},
		{equations: []string{"piecewise(3, gt(x, 2), 1) - x"}, want: "[[1] [3]]"},
		{equations: []string{"piecewise(1, gt(x, 2), 3) - x"}, want: "[]"},
		{equations: []string{"piecewise(2, geq(x, 2), 1) - x"}, want: "[[1] [2]]"},
		{equations: []string{"piecewise(2, gt(x, 2), 1) - x"}, want: "[[1]]"},
		{equations: []string{"piecewise(piecewise(4, gt(ln(x - 2), 0), 5), gt(x, 2), 1) - x"}, want: "[[1] [4]]"},
		{equations: []string{"piecewise(x^2 - 4, geq(x, 2), x - 1)"}, want: "[[1] [2]]"},
		{equations: []string{"piecewise((x - 1)^2*(x - 2)^2*(x - 3)^2, gt(x, 2), x - 1/2)"}, want: "[[0.5] [3]]"},
		{equations: []string{"x*y", "x + y - 1"}, want: "[[0 1] [1 0]]"},
		{equations: []string{"abs(x - 3) - 1"}, want: "[[2] [4]]"},
		{equations: []string{"max(1, 2*x - 3, x/2) - x"}, want: "[[1] [3]]"},
		{equations: []string{"piecewise(4, and(gt(x, 2), gt(ln(x - 2), 0)), 1) - x"}, want: "[[1] [4]]"},
		{equations: []string{"max(x - 1, 0) - min(x, 2)/4"}, want: "[[0] [1.33333]]"},
		{equations: []string{"(1 - x)/(5/4 - x) - 2*x/(1/4 + x)"}, positive: []string{"5/4 - x"}, want: "[[0.15693]]"},
		{equations: []string{"x^2 + 5*x + 4 - y", "-x - y - 4"}, isReal: true, want: "[[-4 0] [-2 -2]]"},
		{equations: []string{"x*(1 - y)", "y*(x - 1)"}, want: "[[0 0] [1 1]]"},
		{equations: []string{"y - x", "x*(2 - z) - y", "x*y - z"}, isReal: true, want: "[[-1 -1 1] [0 0 0] [1 1 1]]"},
		{equations: []string{"x - 1 - sqrt(x^2 - 4*x + 5)/2"}, want: "[[1.54858]]"},
		{equations: []string{"1 + tanh(x - 60) - y", "x - 1"}, want: "[[1 1.13313e-51]]"},
	} {
		p := problemOf(t, c.equations...)
		p.Positive, p.Real = parseAll(t, c.positive), slices.Repeat([]bool{c.isReal}, len(c.equations))
		r := find(t, p)
		var got [][]float64
		for _, root := range r.Roots {
			got = append(got, root.Values())
		}
		if text := strings.ReplaceAll(fmt.Sprintf("%.6g", got), "-0 ", "0 "); !r.Complete || text != c.want {
			t.Errorf("%q: got %s, obstacle %d; want %s", c.equations, text, r.Obstacle, c.want)
		}
	}
}

func TestAContinuumIsNoListOfRoots(t *testing.T) {
	for _, c := range []struct {
		equations        []string
		dimension, roots int
		complete         bool
	}{
		{equations: []string{"-x*y", "x*y - y"}, dimension: 1, complete: true},
		{equations: []string{"x - y", "2*y - 2*x"}, dimension: 1, complete: true},
		{equations: []string{"x*(3 - x - y)", "y*(3 - x - y)"}, dimension: 1, roots: 1, complete: true},
		{equations: []string{"x^2 + y^2 + z^2 - 4", "0", "0"}, dimension: 2},
		{equations: []string{"x^2 + y^2 - 4", "x*(x^2 + y^2 - 4)"}, dimension: 1},
	} {
		p := problemOf(t, c.equations...)
		r := find(t, p)
		if len(r.Families) == 0 || r.Families[0].Dimension != c.dimension || len(r.Roots) != c.roots || r.Complete != c.complete {
			t.Errorf("%q: got %+v", c.equations, r)
			continue
		}
		values := map[string]float64{}
		for j, name := range p.Unknowns {
			values[name] = r.Families[0].Example[j]
		}
		for _, e := range slices.Concat(p.Equations, r.Families[0].Equations) {
			if !(math.Abs(expr.Float(e, values)) < 1e-12) {
				t.Errorf("%q: %s is not 0 at the example %v", c.equations, e, values)
			}
		}
	}
}

func TestNothingIsClaimedWithoutProof(t *testing.T) {
	for _, equations := range [][]string{{"sin(x)"}, {"(exp(x) - 2)^2"}, {"exp(x)*(x - 1)^2 + 10^-40*ln(2)"}} {
		p := problemOf(t, equations...)
		p.Work = 2_000_000
		if r := find(t, p); r.Complete && len(r.Roots) != strings.Count(equations[0], "- 2") || len(r.Families) > 0 {
			t.Errorf("%q: got %+v", equations, r)
		}
	}
	p := problemOf(t, "(x - 1)*(x - 2)*(y + 1)", "y - x")
	p.Work = 1
	if r := find(t, p); r.Complete || r.Obstacle != OutOfWork {
		t.Errorf("with no work: got %+v", r)
	}
}

func TestProveKeepsToTheRegionAndTheZeros(t *testing.T) {
	p := problemOf(t, "(x + 1)*(x - 1)*(x - 3)", "y*(y - x) + x - 1")
	p.Positive = parseAll(t, []string{"2 - x"})
	for _, c := range []struct {
		near []float64
		want bool
	}{{[]float64{1, 1}, true}, {[]float64{1, 0}, true}, {[]float64{-1, 1}, false}, {[]float64{3, 2}, false}, {[]float64{0, 0}, false}} {
		if root := Prove(t.Context(), p, c.near); (root != nil) != c.want || Excludes(p, c.near, 1e-12) == c.want {
			t.Errorf("near %v: got %v", c.near, root)
		}
	}
}

func TestARootBeyondASwitchIsNotLostInAContinuum(t *testing.T) {
	r := find(t, problemOf(t, "piecewise(x + y - 2, gt(x, 0), y - 5)", "0"))
	if all := slices.Concat(r.Roots, r.Doubtful); len(r.Families) != 1 || len(all) == 0 || all[0].Values()[1] != 5 {
		t.Errorf("got %+v", r)
	}
}

func TestAnInterruptedSearchProvesNoListComplete(t *testing.T) {
	for polls := range 60 {
		ctx := testenv.Countdown(t.Context(), polls)
		if r, err := Find(ctx, problemOf(t, "10/(1 + y^2) - x", "10/(1 + x^2) - y")); r.Complete && len(r.Roots) != 3 {
			t.Fatalf("after %d polls: got %+v, %v", polls, r, err)
		}
	}
}
