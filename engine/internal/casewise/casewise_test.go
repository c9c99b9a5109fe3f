package casewise

import (
	"context"
	"math/rand/v2"
	"slices"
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

// Stratified by Exceptions, the points of a grid get the rank that they have over Q.
func TestStrataAgreeWithSpecialisation(t *testing.T) {
	const width = 4
	for seed := range uint64(40) {
		source := rand.New(rand.NewPCG(seed, 1))
		rows := randomMatrix(source, 2, 2)
		for _, row := range randomMatrix(source, 2+int(seed%2), 2) {
			for i := range row {
				row[i].Index += 1 + int(seed/2%2) // every other pair has two blocks
			}
			rows = append(rows, row)
		}
		analyse := func(ctx context.Context, region *cases.Region) (*int, []Locus, error) {
			rank, loci, err := Exceptions(ctx, region, rows, width, nil)
			if rank == NoRank {
				return nil, loci, err
			}
			return &rank, loci, err
		}
		requireRanks(t, seed, rows, width, analyse)
	}
}

// requireRanks checks that each point of a grid lies in one stratum, which has its rank.
func requireRanks(t *testing.T, seed uint64, rows []Row, width int, analyse Analysis[int]) {
	t.Helper()
	var homes [64]int
	for stratum, err := range Stratify(t.Context(), cases.Whole(cases.Domain{}), analyse) {
		if err != nil {
			t.Fatal(seed, err)
		}
		for n := range int64(len(homes)) {
			point := []rat.Rat{rat.Int(n%4 - 1), rat.Int(n/4%4 - 1), rat.Int(n/16 - 1)}
			if stratum.Conditions.Formula().Holds(point) {
				if homes[n]++; rankAt(t, rows, width, point) != stratum.Result {
					t.Fatalf("seed %d: the rank at %v is not %d", seed, point, stratum.Result)
				}
			}
		}
	}
	if slices.Min(homes[:]) != 1 || slices.Max(homes[:]) != 1 {
		t.Fatalf("seed %d: the points lie in %v strata", seed, homes)
	}
}

// Each entry of (a b c) can vanish, but the rank falls only where all do.
func TestExceptionsLeaveOutReplaceablePivots(t *testing.T) {
	row := sparse.FromDense([]poly.Poly{poly.Var(0), poly.Var(1), poly.Var(2)})
	rank, loci, err := Exceptions(t.Context(), cases.Whole(cases.Domain{}), []Row{row}, 3, nil)
	if rank != 1 || len(loci) != 1 || len(loci[0].Equations) != 3 || err != nil {
		t.Errorf("rank %d outside %v, %v", rank, loci, err)
	}
}
