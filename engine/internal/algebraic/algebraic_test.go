package algebraic

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

var names = []string{"x", "y", "z", "u", "v", "w"}

func parse(t testing.TB, list string) (polys []poly.Poly) {
	t.Helper()
	for text := range strings.SplitSeq(list, ",") {
		if strings.TrimSpace(text) == "" {
			continue
		}
		p, err := poly.NewRing(names...).Parse(t.Context(), text)
		if err != nil {
			t.Fatal(err)
		}
		polys = append(polys, p)
	}
	return polys
}

func mustSolve(t testing.TB, p Problem) *Result {
	t.Helper()
	result, err := Solve(t.Context(), p)
	if err != nil {
		t.Fatalf("%v: %v", p.Zero, err)
	}
	return result
}

// written returns the roots to six digits, sorted.
func written(t *testing.T, roots []*Root) string {
	t.Helper()
	var lines []string
	for _, r := range roots {
		box, err := r.Enclose(t.Context(), 100)
		if err != nil {
			t.Fatal(err)
		}
		var sides []string
		for _, side := range box {
			if !side.IsNarrow(100) && !interval.IsZero(side) {
				t.Errorf("the side %v is wide", side.Float())
			}
			x, _ := side.Mid().Float64()
			sides = append(sides, fmt.Sprintf("%.6g", x+0))
		}
		lines = append(lines, strings.Join(sides, " "))
	}
	slices.Sort(lines)
	return strings.Join(lines, "; ")
}

func TestKnownSystems(t *testing.T) {
	for _, c := range []struct {
		variables               int
		zero, nonzero, positive string
		dimension               int
		roots                   string
	}{
		{variables: 0},
		{variables: 0, zero: "1", dimension: -1},
		{variables: 1, zero: "x", nonzero: "0", dimension: -1},
		{variables: 2, nonzero: "x", dimension: 2},
		{variables: 1, zero: "(x-1)^2 + 1e-30"},
		{variables: 1, zero: "(x-1)^2 - 1e-30", roots: "1; 1"},
		{variables: 1, zero: "x^3*(x-1)^2*(x^2-2)", roots: "-1.41421; 0; 1; 1.41421"},
		{variables: 1, zero: "x^3*(x-1)^2*(x^2-2)", nonzero: "x^2-1", positive: "x", roots: "1.41421"},
		{variables: 1, zero: "x^2-2, x^4-4, x^3-2*x", roots: "-1.41421; 1.41421"},
		{variables: 1, zero: "x^2-2, x-1", dimension: -1},
		{variables: 1, zero: "x^2", positive: "x", dimension: -1},
		{variables: 2, zero: "x^2+y^2-1, x-y", roots: "-0.707107 -0.707107; 0.707107 0.707107"},
		{variables: 2, zero: "x^2+y^2-1, x+y", positive: "x", roots: "0.707107 -0.707107"},
		{variables: 2, zero: "x^2+y^2-1, y-1", roots: "0 1"},
		{variables: 2, zero: "x^2+y^2-1, y-1-1e-30"},
		{variables: 2, zero: "x^2+y^2-1, y-1+5e-31", roots: "-1e-15 1; 1e-15 1"},
		{variables: 2, zero: "x^2-2, y^2-2", roots: "-1.41421 -1.41421; -1.41421 1.41421; 1.41421 -1.41421; 1.41421 1.41421"},
		{variables: 2, zero: "(x-1)^2, (x-1)*(y-2), (y-2)^2", roots: "1 2"},
		{variables: 2, zero: "(x^2-2)^2, (y-x)^3", positive: "y", roots: "1.41421 1.41421"},
		{variables: 2, zero: "x^2-2, y^2-2, x*y-2", roots: "-1.41421 -1.41421; 1.41421 1.41421"},
		{variables: 2, zero: "x^2-2, y^2-2, x*y-2-1e-40", dimension: -1},
		{variables: 2, zero: "x^2-y, y-2, x^2-2", roots: "-1.41421 2; 1.41421 2"},
		{variables: 2, zero: "x*(1-y), y*(x-2)", roots: "0 0; 2 1"},
		{variables: 2, zero: "x*(x^2-2-y), y*(x+y^2-3)", nonzero: "x^2-2-y", roots: "0 -1.73205; 0 0; 0 1.73205"},
		{variables: 2, zero: "(x-y)*(x-1), (x-y)*(y-2)", dimension: 1},
		{variables: 2, zero: "(x-y)*(x-1), (x-y)*(y-2)", nonzero: "x+y", dimension: 1},
		{variables: 2, zero: "(x-y)*(x-1), (x-y)*(y-2)", nonzero: "x+y, x^2-y^2", roots: "1 2"},
		{variables: 2, zero: "x*y-1, x^2-y", nonzero: "x^3-1", dimension: -1},
		{variables: 3, zero: "x*z-y, x*y-z, y+z-2*x*z", dimension: 1},
		{variables: 3, zero: "x*z-y, x*y-z, y+z-3*y*z", positive: "y", roots: "1 0.666667 0.666667"},
		{variables: 3, zero: "x-1, y-2", positive: "z", dimension: 1},
		{variables: 3, zero: "x*y-1e-60, y*z-1e30, x*z-1e-30", positive: "x", roots: "1e-60 1 1e+30"},
	} {
		t.Run(c.zero+" without "+c.nonzero, func(t *testing.T) {
			p := Problem{Variables: c.variables, Zero: parse(t, c.zero), NonZero: parse(t, c.nonzero), Work: 1e8}
			for _, name := range names[:c.variables] {
				p.Positive = append(p.Positive, strings.Contains(c.positive, name))
			}
			result := mustSolve(t, p)
			if got := strings.ReplaceAll(written(t, result.Roots), "-0 ", "0 "); result.Dimension != c.dimension || got != c.roots {
				t.Errorf("dimension %d with roots %q, want %d with %q", result.Dimension, got, c.dimension, c.roots)
			}
		})
	}
}

// planted returns equations whose real solutions are known: a triangular system with
// close, double and complex pairs, in other coordinates and with its rows mixed.
func planted(random *rand.Rand, n int) (equations []poly.Poly, points [][]rat.Rat) {
	small := func() rat.Rat { return rat.Int(random.Int64N(7) - 3) }
	tiny := rat.Int(10).Pow(-30)
	points = [][]rat.Rat{nil}
	for v := range n {
		var shift poly.Poly
		for w := range v {
			shift = shift.Add(poly.Var(w).Scale(small()))
		}
		centre := rat.Int(1 + random.Int64N(999)).Mul(rat.Int(10).Pow(random.IntN(13) - 6))
		offset := poly.Var(v).Sub(shift).Sub(poly.Const(centre))
		p, steps := offset, []rat.Rat{{}}
		switch random.IntN(6) {
		case 0:
			p = offset.Pow(2)
		case 1:
			p, steps = offset.Mul(offset.Sub(poly.Const(tiny))), append(steps, tiny)
		case 2:
			p = offset.Mul(offset.Sub(poly.Int(1)).Pow(2).Add(poly.Const(tiny)))
		case 3, 4:
			p, steps = offset.Mul(offset.Add(poly.Const(centre))), append(steps, centre.Neg())
		}
		var longer [][]rat.Rat
		for _, point := range points {
			for _, step := range steps {
				longer = append(longer, append(slices.Clone(point), shift.Eval(point).Add(centre).Add(step)))
			}
		}
		equations, points = append(equations, p), longer
	}
	for i := range n - 1 {
		equations[i] = equations[i].Add(equations[i+1].Scale(small()))
	}
	return equations, points
}

func TestPlantedRoots(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 120 {
		n := 1 + trial%4
		equations, points := planted(random, n)
		p := Problem{Variables: n, Zero: equations, Positive: make([]bool, n)}
		if v := random.IntN(2 * n); v < n {
			p.Positive[v] = true
			points = slices.DeleteFunc(points, func(x []rat.Rat) bool { return x[v].Sign() <= 0 })
		}
		if len(points) > 0 && trial%3 == 0 {
			guard := poly.Var(n - 1).Sub(poly.Const(points[0][n-1]))
			p.NonZero = append(p.NonZero, guard)
			points = slices.DeleteFunc(points, func(x []rat.Rat) bool { return guard.Eval(x).IsZero() })
		}
		found := mustSolve(t, p).Roots
		for _, point := range points {
			isPoint := func(r *Root) bool {
				for v, x := range point {
					if sign, err := r.Sign(t.Context(), poly.Var(v).Sub(poly.Const(x))); sign != 0 || err != nil {
						return false
					}
				}
				return true
			}
			if !slices.ContainsFunc(found, isPoint) {
				t.Errorf("trial %d: %v is not among the %d roots", trial, point, len(found))
			}
		}
		if len(found) != len(points) {
			t.Errorf("trial %d: got %d roots, want %v", trial, len(found), points)
		}
	}
}

func TestSignsAreExact(t *testing.T) {
	result := mustSolve(t, Problem{Variables: 3, Zero: parse(t, "x^2-2, y^2-3, z-x*y"), Positive: []bool{true, true}})
	if len(result.Roots) != 1 || !result.Proved {
		t.Fatalf("%+v", result)
	}
	root := result.Roots[0]
	for text, want := range map[string]int{
		"z^2-6": 0, "z^2-6+1e-200": 1, "z^2-6-1e-200": -1, "x*z-2*y": 0, "1e-200-x*(z^2-6)": 1, "y-x": 1, "0": 0, "-1": -1,
	} {
		if got, err := root.Sign(t.Context(), parse(t, text)[0]); got != want || err != nil {
			t.Errorf("the sign of %s is %d (%v), want %d", text, got, err, want)
		}
	}
}

func TestWorkIsBounded(t *testing.T) {
	p := Problem{Variables: 4, Work: 1e6, Zero: parse(t,
		"x^5+1.234567*y*z-u-1, y^5+2.345678*z*u-x-2, z^5+3.456789*u*x-y-3, u^5+4.567891*x*y-z-4")}
	result, err := Solve(t.Context(), p)
	if !errors.Is(err, limit.ErrTooLarge) || result.Work > 2*p.Work {
		t.Errorf("error %v after work %d", err, result.Work)
	}
}
