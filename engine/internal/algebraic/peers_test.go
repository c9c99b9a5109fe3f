package algebraic

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// sparseProblem has so few terms that multiple roots and whole components are common.
func sparseProblem(random *rand.Rand, n int) Problem {
	draw := func(terms int) (p poly.Poly) {
		for range terms {
			var m poly.Monomial
			for range random.IntN(4) {
				m = m.Mul(poly.VarPower(random.IntN(n), 1))
			}
			p = p.Add(poly.New(poly.Term{Coef: rat.Int(random.Int64N(9) - 4), Mono: m}))
		}
		return p
	}
	p, shared := Problem{Variables: n}, draw(2).Add(poly.Var(0))
	for range n {
		equation := draw(2 + random.IntN(4))
		if random.IntN(3) == 0 {
			equation = equation.Mul(shared)
		}
		p.Zero, p.Positive = append(p.Zero, equation), append(p.Positive, random.IntN(3) == 0)
	}
	if random.IntN(2) == 0 {
		p.NonZero = []poly.Poly{shared}
	}
	return p
}

func runPeer(t *testing.T, script, name string, args ...string) []string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, name), args...)
	cmd.Stdin = strings.NewReader(script)
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return strings.Fields(string(output))
}

// Singular saturates, takes the radical, and counts real roots by the signature of the trace form.
func TestCountsAgreeWithSingular(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	script := `LIB "primdec.lib"; LIB "rootsmr.lib";
proc count(ideal i, poly g, list positive) {
  ideal j = std(eliminate(i + ideal(z*g - 1), z) + ideal(z));
  print(dim(j));
  if (dim(j) == 0) {
    j = std(radical(j));
    print(vdim(j));
    ideal b = qbase(j);
    list products = poly(1);
    int k; int m; int n; int sum;
    for (k = 1; k <= size(positive); k++) {
      n = size(products);
      for (m = 1; m <= n; m++) { products[n + m] = products[m]*positive[k]; }
    }
    for (k = 1; k <= size(products); k++) { sum = sum + sturmquery(products[k], b, j); }
    print(sum div size(products));
  }
}
`
	var want []string
	for trial := range 60 {
		p := sparseProblem(random, 2+trial%2)
		result := mustSolve(t, p)
		if result.Degree > 8 {
			continue // it would take Singular seconds
		}
		want = append(want, strconv.Itoa(result.Dimension))
		if result.Dimension == 0 {
			want = append(want, strconv.Itoa(result.Degree), strconv.Itoa(len(result.Roots)))
		}
		guard, variables := poly.Int(1), []string{"z"}
		var equations, positive []string
		for v, equation := range p.Zero {
			equations, variables = append(equations, equation.String()), append(variables, poly.Var(v).String())
			if p.Positive[v] {
				guard, positive = guard.Mul(poly.Var(v)), append(positive, poly.Var(v).String())
			}
		}
		for _, g := range p.NonZero {
			guard = guard.Mul(g)
		}
		script += fmt.Sprintf("ring r%d = 0, (%s), dp; count(ideal(%s), poly(%v), list(%s));\n",
			trial, strings.Join(variables, ","), strings.Join(equations, ","), guard, strings.Join(positive, ","))
	}
	if got := runPeer(t, script+"quit;\n", "Singular", "-q", "--no-rc", "--no-warn"); !slices.Equal(got, want) {
		t.Errorf("dimensions, degrees and counts:\nSingular %v\n    here %v", got, want)
	}
}
