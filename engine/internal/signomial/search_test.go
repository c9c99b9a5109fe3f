package signomial

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/terms"
)

var names = []string{"x", "y", "z"}

func searchOf(t *testing.T, unknowns int, equations, nonNegative []string) *Search {
	t.Helper()
	table := terms.NewTable(t.Context(), names[:unknowns], nil)
	expand := func(texts []string) (sums []terms.Sum) {
		for _, text := range texts {
			e, err := expr.Parse(text)
			if err != nil {
				t.Fatal(err)
			}
			sums = append(sums, table.Open(e))
		}
		return sums
	}
	return New(t.Context(), Problem{
		Table: table, Unknowns: indices.Below(unknowns), Equations: expand(equations), NonNegative: expand(nonNegative),
		Sizes: slices.Repeat([]float64{1}, unknowns),
	})
}

func holds(box []interval.Float, point []float64) bool {
	for j, x := range point {
		if !box[j].Has(x) {
			return false
		}
	}
	return true
}

// randomRate returns a rate law in two of the unknowns.
func randomRate(rng *rand.Rand) string {
	laws := []string{"A", "A*B", "A/(2 + A)", "A^(5/2)/(3 + A^(5/2))", "B/(1 + A^2 + B)", "A*exp(-B/8)", "A^2/(1 + A*B)", "ln(1 + A)", "A^(1/3)*B"}
	return strings.NewReplacer("A", names[rng.IntN(3)], "B", names[rng.IntN(3)]).Replace(laws[rng.IntN(len(laws))])
}

// Each equation is a random gain less a loss, shifted so that a chosen point solves it.
func TestNoSearchLosesAPlantedRoot(t *testing.T) {
	rng, finished := rand.New(rand.NewPCG(1, 1)), 0
	const systems = 120
	for range systems {
		var point []float64
		var pairs, equations []string
		for _, name := range names {
			exponent := rng.IntN(9) - 4
			point, pairs = append(point, math.Ldexp(3, exponent)), append(pairs, name, fmt.Sprintf("(3*2^(%d))", exponent))
		}
		atPoint := strings.NewReplacer(append([]string{"exp", "exp"}, pairs...)...)
		for _, name := range names {
			f := fmt.Sprintf("%d*%s - %s - %s/%d", 1+rng.IntN(9), randomRate(rng), randomRate(rng), name, 1+rng.IntN(4))
			equations = append(equations, f+" - ("+atPoint.Replace(f)+")")
		}
		s := searchOf(t, 3, equations, nil)
		if s.Run(t.Context(), 3_000_000) != Finished {
			continue
		}
		finished++
		homes := slices.DeleteFunc(slices.Clone(s.Candidates), func(box []interval.Float) bool { return !holds(box, point) })
		if len(homes) != 1 {
			t.Fatalf("%q: %d of the candidates %v hold %v", equations, len(homes), s.Candidates, point)
		}
	}
	if finished < systems/3 {
		t.Errorf("only %d of %d searches finished", finished, systems)
	}
}

func TestRootsAreCountedOverAllMagnitudes(t *testing.T) {
	for _, c := range []struct {
		equations, nonNegative []string
		want                   int
	}{
		{equations: []string{"(x - 10^-30)*(x - 1)*(x - 10^30)"}, want: 3},
		{equations: []string{"(x - 1)*(x - 1001/1000)"}, want: 2},
		{equations: []string{"(x - 1)^2 + 10^-4"}, want: 0},
		{equations: []string{"10/(1 + y^(5/2)) - x", "10/(1 + x^(5/2)) - y"}, want: 3},
		{equations: []string{"10/(1 + y^(5/2)) - x", "10/(1 + x^(5/2)) - y"}, nonNegative: []string{"x - 1"}, want: 2},
		{equations: []string{"3*x^(3/2)/(1 + x^(5/2)) - 1", "(y - x)*(y - 5*x)"}, want: 4},
		{equations: []string{"ln(x) + 1/x - 2"}, nonNegative: []string{"x - 10^-3"}, want: 2},
		{equations: []string{"sin(x) - 1/2"}, nonNegative: []string{"13 - x"}, want: 4},
		{equations: []string{"2 + exp(-1000*x) - x"}, want: 1},
		{equations: []string{"x - 2", "y - 1"}, nonNegative: []string{"(x + 1)*(y - 1)"}, want: 1},
	} {
		s := searchOf(t, len(c.equations), c.equations, c.nonNegative)
		if outcome := s.Run(t.Context(), 50_000_000); outcome != Finished || len(s.Candidates) != c.want {
			t.Errorf("%q: outcome %d with %v, want %d candidates", c.equations, outcome, s.Candidates, c.want)
		}
	}
}

func TestWhatCannotBeCountedIsNotFinished(t *testing.T) {
	for _, equations := range [][]string{{"x^2 - 2*x + 1"}, {"x*y - 1", "x^2*y - x"}, {"sin(x)"}, {"ln(x) - 400"}, {"x - 1 + floor(x) - 1/2 - 1/2"}} {
		if s := searchOf(t, len(equations), equations, nil); s.Run(t.Context(), 2_000_000) == Finished {
			t.Errorf("%q is given the candidates %v", equations, s.Candidates)
		}
	}
}
