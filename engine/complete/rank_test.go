package complete

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func matrixOf(t *testing.T, ring *poly.Ring, texts [][]string) [][]poly.Poly {
	t.Helper()
	matrix := make([][]poly.Poly, len(texts))
	for i, row := range texts {
		for _, text := range row {
			entry, err := ring.Parse(t.Context(), text)
			if err != nil {
				t.Fatal(err)
			}
			matrix[i] = append(matrix[i], entry)
		}
	}
	return matrix
}

func rankAt(t *testing.T, matrix [][]poly.Poly, point []rat.Rat) int {
	t.Helper()
	rows := make([]lp.Vector, len(matrix))
	for i, row := range matrix {
		var values []rat.Rat
		for _, entry := range row {
			values = append(values, entry.Eval(point))
		}
		rows[i] = sparse.FromDense(values)
	}
	kernel, err := sparse.Kernel(t.Context(), rows, len(matrix[0]))
	if err != nil {
		t.Fatal(err)
	}
	return len(matrix[0]) - len(kernel)
}

// The paper takes v3 + 1 and v3 − 1 both for zero where v3² = 1, so the cases
// are compared with elimination over Q, and not with its own.
func TestExample19(t *testing.T) {
	matrix := matrixOf(t, poly.NewRing("v1", "v2", "v3"), [][]string{
		{"0", "v1", "1"}, {"v1", "v3^2 - 1 + v1*v2", "v3"}, {"v3 - 1", "v3 + 1 + v1*v3^3", "v3^3"},
	})
	ranks, err := ParametricRank(t.Context(), matrix, cases.Domain{Real: true})
	if err != nil {
		t.Fatal(err)
	}
	seen := map[int]bool{}
	for n := range int64(7 * 7 * 7) {
		point := []rat.Rat{rat.Int(n%7 - 2), rat.Int(n/7%7 - 3), rat.Int(n/49 - 3)}
		homes := slices.DeleteFunc(slices.Clone(ranks), func(r Rank) bool { return !r.Formula().Holds(point) })
		want := rankAt(t, matrix, point)
		if seen[want] = true; len(homes) != 1 || homes[0].Rank != want {
			t.Fatalf("at %v the rank is %d, but the cases are %v", point, want, homes)
		}
	}
	if !seen[2] || !seen[3] {
		t.Errorf("the grid has only the ranks %v", seen)
	}
}

func TestExample21NeedsNoCaseWhereAllIsPositive(t *testing.T) {
	ring := poly.NewRing("x1", "x3", "k1", "k2")
	matrix := matrixOf(t, ring, [][]string{
		{"-k1*x3", "k2", "-k1*x1"}, {"k1*x3", "-k2", "k1*x1"}, {"-k1*x3", "k2", "-k1*x1"}, {"1", "1", "0"}, {"0", "1", "1"},
	})
	ranks, err := ParametricRank(t.Context(), matrix, cases.Domain{Real: true})
	if err != nil || len(ranks) < 2 || ranks[0].Rank != 3 || ranks[0].Formula().Format(ring) != "x1*k1 + x3*k1 + k2 != 0" {
		t.Errorf("over the real numbers: %v, %v", ranks, err)
	}
	ranks, err = ParametricRank(t.Context(), matrix, cases.Domain{Real: true, Signs: []int{1, 1, 1, 1}})
	if err != nil || len(ranks) != 1 || ranks[0].Rank != 3 || ranks[0].Formula().String() != "true" {
		t.Errorf("over the positive numbers: %v, %v", ranks, err)
	}
}

func TestAlgorithm4AloneDecidesTheExamples(t *testing.T) {
	for _, c := range []struct {
		model
		full bool
	}{
		{example21, true}, {example22, false}, {example27, true}, {with(example30, "x1*x2"), true},
		{with(example31, "x1 + x2 + x3"), true}, {with(example31, "x1*x2*x3"), true}, {quadratic, false}, {byCases, true},
	} {
		if full, err := ladderOf(t, c.model).rankIsFull(t.Context()); err != nil || full != c.full {
			t.Errorf("%v: %v, %v", c.model, full, err)
		}
	}
}

func TestResultsShowTheRankByCases(t *testing.T) {
	for _, c := range []struct {
		model
		want []RankCase
	}{
		{example22, []RankCase{{Zero: []string{}, NonZero: []string{}, Rank: 1}}},
		{quadratic, []RankCase{{Zero: []string{}, NonZero: []string{"2*x - b"}, Rank: 1}, {Zero: []string{"2*x - b"}, NonZero: []string{}}}},
	} {
		sys, laws := c.read(t)
		r, err := IsComplete(t.Context(), sys, laws, nil)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(c.want, r.Ranks); diff != "" {
			t.Errorf("%v: %s", c.model, diff)
		}
	}
}

func ladderOf(t *testing.T, m model) *ladder {
	t.Helper()
	sys, laws := m.read(t)
	l, err := newLadder(t.Context(), Model{System: sys, Laws: laws}, (*form).completeness, nil)
	if err != nil {
		t.Fatal(err)
	}
	return l
}
