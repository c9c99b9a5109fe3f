package casewise

import (
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func randomMatrix(source *rand.Rand, height, width int) []Row {
	rows := make([]Row, height)
	for i := range rows {
		dense := make([]poly.Poly, width)
		for j := range dense {
			for range source.IntN(3) {
				term := poly.Int(int64(2*source.IntN(2) - 1))
				for range source.IntN(5)/2 + source.IntN(2)*source.IntN(2) {
					term = term.Mul(poly.Var(source.IntN(3)))
				}
				dense[j] = dense[j].Add(term)
			}
		}
		rows[i] = sparse.FromDense(dense)
	}
	return rows
}

func rankAt(t *testing.T, rows []Row, width int, point []rat.Rat) int {
	numbers := make([]sparse.Vector[rat.Rat], len(rows))
	for i, row := range rows {
		dense := make([]rat.Rat, width)
		for _, e := range row {
			dense[e.Index] = e.Value.Eval(point)
		}
		numbers[i] = sparse.FromDense(dense)
	}
	reduced, err := sparse.Reduce(t.Context(), numbers, width)
	if err != nil {
		t.Fatal(err)
	}
	return len(reduced)
}

// At each point of a grid, just one case holds, and agrees with elimination over Q.
func TestCasesAgreeWithSpecialisation(t *testing.T) {
	const width = 3
	for seed := range uint64(60) {
		rows := randomMatrix(rand.New(rand.NewPCG(seed, 0)), 2+int(seed/2%2), width)
		domain, grid := cases.Domain{}, [3][]int64{{-1, 0, 1, 2}, {-1, 0, 1, 2}, {-1, 0, 1, 2}}
		if seed%2 == 1 {
			domain, grid = cases.Domain{Real: true, Signs: []int{1, -1}}, [3][]int64{{1, 2, 3, 4}, {-1, -2, -3, -4}, {-1, 0, 1, 2}}
		}
		var formulas []logic.Formula
		var kernels [][]Row
		for c, err := range Eliminate(t.Context(), cases.Whole(domain), rows, width) {
			if err != nil {
				t.Fatal(seed, err)
			}
			conditions, err := c.Region.Conditions(t.Context())
			if err != nil {
				t.Fatal(seed, err)
			}
			kernel, err := c.Kernel(t.Context())
			if err != nil || len(kernel)+c.Rank() != width {
				t.Fatal(seed, err, kernel)
			}
			formulas, kernels = append(formulas, conditions.Formula()), append(kernels, kernel)
		}
		for n := range 64 {
			point, homes := []rat.Rat{rat.Int(grid[0][n%4]), rat.Int(grid[1][n/4%4]), rat.Int(grid[2][n/16])}, 0
			for i, f := range formulas {
				if !f.Holds(point) {
					continue
				}
				homes++
				if want := width - rankAt(t, rows, width, point); len(kernels[i]) != want || rankAt(t, kernels[i], width, point) != want {
					t.Fatalf("seed %d at %v: %v is no basis of %d vectors", seed, point, kernels[i], want)
				}
				for _, vector := range kernels[i] {
					for _, e := range sparse.Combine(vector, sparse.Transpose(rows, width)) {
						if !e.Value.Eval(point).IsZero() {
							t.Fatalf("seed %d at %v: %v is not in the kernel", seed, point, vector)
						}
					}
				}
			}
			if homes != 1 {
				t.Fatalf("seed %d: %v lies in %d of %v", seed, point, homes, formulas)
			}
		}
	}
}
