package laws_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// syzygyDimensions runs Algorithm 7 on every branch, and holds it against the
// ansatz at all parameter values from a list. It returns the dimensions of the
// generic branch and of all branches.
func syzygyDimensions(t *testing.T, text string, degree int, positive bool, choices ...int64) (generic int, all []int) {
	t.Helper()
	s, err := ode.Parse("test", strings.ReplaceAll(text, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	domain := cases.Domain{Real: positive, Signs: append(make([]int, len(s.Variables)), s.Signs()...)}
	var branches []laws.ParametricBranch
	for b, err := range laws.ParametricBySyzygies(t.Context(), s, degree, domain) {
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		branches, all = append(branches, b), append(all, len(b.Basis))
	}
	if _, err := laws.CheckParametric(t.Context(), s, degree, domain, branches, false); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	var try func(point []rat.Rat)
	try = func(point []rat.Rat) {
		if len(point) < len(s.Variables)+len(s.Parameters) {
			for _, choice := range choices {
				try(append(point, rat.Int(choice)))
			}
			return
		}
		values := map[string]*expr.Expr{}
		for i, name := range s.ParameterNames() {
			values[name] = expr.Num(point[len(s.Variables)+i])
		}
		homes := slices.DeleteFunc(slices.Clone(branches), func(b laws.ParametricBranch) bool { return !b.Conditions.Formula().Holds(point) })
		if len(homes) != 1 {
			t.Fatalf("%s: %v lies in %d branches", text, values, len(homes))
		}
		if homes[0].Undefined {
			return
		}
		if err := isBasisAt(t.Context(), s.Substitute(values), degree, homes[0].Basis, values); err != nil {
			t.Fatalf("%s at %v: %v", text, values, err)
		}
	}
	try(make([]rat.Rat, len(s.Variables)))
	return len(branches[0].Basis), slices.Compact(slices.Sorted(slices.Values(all)))
}

func TestAlgorithm7OnEveryBranch(t *testing.T) {
	for _, c := range []struct {
		name, text string
		degree     int
		want       string
	}{
		{"Examples 39 and 58", "x1' = -k1*x1; x2' = -k2*x2; x3' = (k1 + k2)*x1*x2", 2, "1 [1 3 9]"},
		{"Example 40", "x1' = x2 + x1; x2' = x2 + x1 + 1; x3' = k1*x2", 2, "1 [1 2]"},
		{"Example 41", "x1' = x1 + k1*x2 + k2; x2' = k1*x1 + x2 + k2", 1, "0 [0 1]"},
		{"Example 57", "x1' = x2; x2' = x1; x3' = x1*x2", 4, "5 [5]"},
		// The paper's Table 1 has 34, 69 and 125. The others arise within its branches.
		{"Example 59", "x1 + x3 <-> x2 [k2, k3]; x2 + x4 <-> x5 [k4, k5]", 4, "34 [34 35 38 45 69 125]"},
		{"resonance, where the Gröbner basis does not change", "x' = a*x; y' = -b*y", 2, "0 [0 1 2 5]"},
		{"a pole", "x' = -x/V; y' = k*x", 2, "2 [0 2]"},
	} {
		if got := fmt.Sprint(syzygyDimensions(t, c.text, c.degree, false, -1, 0, 1)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestAlgorithm7AgreesWithTheAnsatzOnEveryBranch(t *testing.T) {
	for seed := range uint64(30) {
		n := 2 + int(seed%2)
		text := randomParametricSystem(rand.New(rand.NewPCG(seed, 7)), n, seed%4 == 0)
		if seed%3 == 0 {
			syzygyDimensions(t, text, 5-n, true, 1, 2, 3)
		} else {
			syzygyDimensions(t, text, 5-n, false, -1, 0, 1)
		}
	}
}
