package newton

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/interval"
)

func compiled(t *testing.T, formulas ...string) *Equations {
	t.Helper()
	parsed := make([]*expr.Expr, len(formulas))
	for i, formula := range formulas {
		var err error
		if parsed[i], err = expr.Parse(formula); err != nil {
			t.Fatal(err)
		}
	}
	return Compile(parsed, strings.Split("x,y,z", ",")[:len(formulas)])
}

func TestPlantedRootsAreFoundAndEnclosed(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		root := make([]float64, 3)
		var u []string // each unknown over its planted value
		for j, name := range []string{"x", "y", "z"} {
			mantissa, exponent := 1+rng.IntN(999), rng.IntN(101)-50
			root[j] = math.Ldexp(float64(mantissa), exponent)
			u = append(u, fmt.Sprintf("(%s/(%d*2^(%d)))", name, mantissa, exponent))
		}
		a := 2 + rng.IntN(5)
		e := compiled(t, fmt.Sprintf("%d*%s^(5/2) - %d - ln(%s)", a, u[0], a, u[1]),
			fmt.Sprintf("10^9*(exp(%s - 1) + tanh(%s - 1)/3 - 1)", u[1], u[2]), fmt.Sprintf("%s^3/(1 + %s) - 1/2", u[2], u[0]))
		x, ok := e.Solve([]float64{1.3 * root[0], 0.8 * root[1], 1.5 * root[2]}, Search{Positive: []bool{true, true, true}, Steps: 30})
		box, proved := e.Prove(t.Context(), x)
		if !ok || !proved {
			t.Fatalf("the root %v: found %v, proved %v", root, ok, proved)
		}
		for j, side := range box {
			if !side.Has(root[j]) || side.Width() > 1e-13*root[j] {
				t.Fatalf("%v does not enclose %v narrowly", side, root[j])
			}
		}
	}
}

func TestWhatIsNoSimpleRootIsNotProved(t *testing.T) {
	for _, c := range []struct {
		why      string
		formulas []string
		x        []float64
	}{
		{"no root", []string{"x^2 + 1"}, []float64{0.5}},
		{"a near miss", []string{"(x - 1)^2 + 10^-40"}, []float64{1 + 1e-9}},
		{"a near miss that rounds to a root", []string{"x^2 - 2*x + 1 + 10^-40"}, []float64{1 + 1e-9}},
		{"a double root", []string{"x^2 - 2*x + 1"}, []float64{1 + 1e-9}},
		{"a continuum", []string{"x/3 - y/7", "(x/3 - y/7)*(1 + x)"}, []float64{3.0000001, 7}},
		{"a jump over 0", []string{"x - 1 + piecewise(10^-17, geq(x, 1), -10^-17)"}, []float64{1}},
		{"a hole", []string{"x - 1 + 10^-90/(x - 1)"}, []float64{1 + 1e-15}},
		{"a root outside the domain", []string{"x - 1 + 10^-30*sqrt(x - 1 - 10^-25)"}, []float64{1 + 1e-15}},
	} {
		if box, ok := compiled(t, c.formulas...).Prove(t.Context(), c.x); ok {
			t.Errorf("%s is proved to be a root in %v", c.why, box)
		}
	}
}

func TestMoreBitsSettleIllConditionedRoots(t *testing.T) {
	e := compiled(t, "x + y - 3", "x + y - 3 + 10^-25*(x*y - 2)")
	if _, ok := e.ProveQuickly([]float64{1.001, 1.999}); ok {
		t.Error("float64 cannot tell the rows apart")
	}
	if box, ok := e.Prove(t.Context(), []float64{1.001, 1.999}); !ok || !box[0].Has(1) || !box[1].Has(2) {
		t.Errorf("got %v, %v; want (1, 2)", box, ok)
	}
}

func TestContractLosesNoRootAndCountsRight(t *testing.T) {
	e := compiled(t, "(x - 1)*(x - 9/8)*(x - 3) + (y - x)/4", "y - x")
	rng, uniques, empties := rand.New(rand.NewPCG(3, 4)), 0, 0
	for range 4000 {
		middle, radius := 0.8+2.4*rng.Float64(), math.Exp(-6*rng.Float64())
		box := []interval.Float{interval.Around(middle, radius), interval.Around(middle, 2*radius)}
		rest, unique := e.Contract(box)
		inside := 0
		for _, root := range []float64{1, 1.125, 3} {
			if !box[0].Has(root) {
				continue
			}
			if inside++; rest == nil || !rest[0].Has(root) || !rest[1].Has(root) {
				t.Fatalf("%v loses the root %v", box, root)
			}
		}
		if unique && inside != 1 {
			t.Fatalf("%v holds %d roots, not one", box, inside)
		}
		if unique {
			uniques++
		} else if rest == nil {
			empties++
		}
	}
	if uniques < 10 || empties < 1000 {
		t.Errorf("only %d boxes were proved to hold a root, and %d none", uniques, empties)
	}
}
