package laws_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// pointOn returns a rational point of a branch, or nil. Its numbers are small, and so
// are likely to meet any special case that the branch should have left out.
func pointOn(t *testing.T, s *ode.System, c cases.Conditions, source *rand.Rand) []rat.Rat {
	t.Helper()
	regions, err := cases.Whole(cases.Domain{}).Where(t.Context(), c)
	if err != nil || len(regions) == 0 {
		t.Fatalf("the branch %v is empty: %v", c, err)
	}
	region, first := regions[0], len(s.Variables)
	for _, k := range source.Perm(len(s.Parameters)) {
		for try := range int64(12) {
			parts, err := region.Vanishing(t.Context(), poly.Var(first+k).Sub(poly.Int(source.Int64N(3+2*try)-1-try)))
			if err != nil {
				t.Fatal(err)
			}
			if at := slices.IndexFunc(parts, (*cases.Region).IsFree); at >= 0 {
				region = parts[at]
				break
			}
			if len(parts) > 0 && !region.IsFree() {
				region = parts[0]
				break
			}
		}
	}
	point := make([]rat.Rat, first+len(s.Parameters))
	for v := first; v < len(point); v++ {
		forms, err := region.Reduce(t.Context(), poly.Var(v), poly.Int(1))
		if err != nil || !forms[0].IsConstant() || !forms[1].IsConstant() {
			return nil
		}
		point[v] = forms[0].Lead().Coef.Quo(forms[1].Lead().Coef)
	}
	return point
}

// compareAtPoints compares about the given number of branches, each at a point of
// its own, with the generic search on the specialised system.
func compareAtPoints(t *testing.T, s *ode.System, degree int, branches []laws.ParametricBranch, most int) {
	t.Helper()
	source, tried, compared := rand.New(rand.NewPCG(1, 2)), 0, 0
	for i := 0; i < len(branches); i += 1 + len(branches)/most {
		tried++
		point := pointOn(t, s, branches[i].Conditions, source)
		if point == nil {
			continue
		}
		values := map[string]*expr.Expr{}
		for k, name := range s.ParameterNames() {
			values[name] = expr.Num(point[len(s.Variables)+k])
		}
		for j, b := range branches {
			fails := slices.ContainsFunc(b.Conditions.Zero, func(p poly.Poly) bool { return !p.Eval(point).IsZero() })
			if holds := !fails && b.Conditions.Formula().Holds(point); holds != (i == j) {
				t.Fatalf("%v of branch %d lies in branch %d: %v", values, i, j, holds)
			}
		}
		if err := isBasisAt(t.Context(), s.Substitute(values), degree, branches[i].Basis, values); err != nil {
			t.Fatalf("branch %d at %v: %v", i, values, err)
		}
		compared++
	}
	if t.Logf("compared %d of %d branches", compared, len(branches)); 2*compared < tried {
		t.Errorf("only %d of %d branches have a rational point", compared, tried)
	}
}

func TestResonancesAgreeWithSpecialisation(t *testing.T) {
	for name, text := range map[string]string{
		"sums of rates":     "x' = -(a + b)*x + c*y\ny' = a*x - (c + d)*y\nz' = b*x",
		"a chain with feed": "x' = a - b*x\ny' = c*x^2 - d*y\nz' = y - (b + e)*z",
		"a tied rate":       "x' = -(a + b)*x + a*y\ny' = b*x - 2*a*y\nz' = x - b*z",
		"a cycle with pools": "p' = -a*p + b*q + c*(r - p)\nq' = a*p - b*q + 2*c*(s - q)\n" +
			"r' = -a*r + b*s - c*(r - p)\ns' = a*r - b*s - 2*c*(s - q)",
	} {
		t.Run(name, func(t *testing.T) {
			s, branches := parametricBranches(t, text, 3, false)
			if !slices.IsSortedFunc(branches, func(a, b laws.ParametricBranch) int { return len(a.Conditions.Zero) - len(b.Conditions.Zero) }) {
				t.Error("the branches do not come by rising number of equations")
			}
			compareAtPoints(t, s, 3, branches, 60)
		})
	}
}

var (
	tableDegree = flag.Int("parametric.degree", 2, "the degree of TestHardRowsAgreeWithSpecialisation; 4 takes minutes")
	tablePoints = flag.Int("parametric.points", 20, "the number of branches that it compares, for each model")
)

// These are the hardest models that finish in Table 6 of Desoeuvres et al.
func TestHardRowsAgreeWithSpecialisation(t *testing.T) {
	for _, model := range []int{252, 483, 609, 745, 780, 854, 887, 916} {
		t.Run(fmt.Sprint(model), func(t *testing.T) {
			text, err := os.ReadFile(testenv.Corpus(t, "odebase", fmt.Sprintf("bm%04d.ode", model)))
			if err != nil {
				t.Fatal(err)
			}
			s, branches := parametricBranches(t, string(text), *tableDegree, false)
			compareAtPoints(t, s, *tableDegree, branches, *tablePoints)
		})
	}
}
