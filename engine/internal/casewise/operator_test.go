package casewise

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// randomOperator returns a square matrix that is nearly triangular, and some spare rows.
func randomOperator(source *rand.Rand, width, spare int) []Row {
	rows := make([]Row, width+spare)
	for i := range rows {
		dense := make([]poly.Poly, width)
		for j := range dense {
			first, second := poly.Var(source.IntN(3)), poly.Var(source.IntN(3))
			if i == j {
				dense[j] = first.Sub(second.Scale(rat.Int(source.Int64N(3))))
			} else if (j < i || j == i+1 && i%2 == 0) && source.IntN(3) == 0 {
				dense[j] = first.Add(poly.Int(source.Int64N(2)))
			}
		}
		rows[i] = sparse.FromDense(dense)
	}
	return rows
}

// Stratified by an operator's kernel and exceptions, the points of a grid get the rank that they have over Q.
func TestOperatorStrataAgreeWithSpecialisation(t *testing.T) {
	const width = 5
	all := slices.Repeat([]bool{true}, width)
	for seed := range uint64(90) {
		spare, constantRow := int(seed%3), NoRow
		if spare > 0 && seed%2 == 0 {
			constantRow = width
		}
		rows := randomOperator(rand.New(rand.NewPCG(seed, 2)), width, spare)
		operator := NewOperator(rows, indices.Below(width), constantRow)
		requireRanks(t, seed, rows, width, func(ctx context.Context, region *cases.Region) (*int, []Locus, error) {
			on := operator.On(region)
			kernel, err := on.Kernel(ctx, all)
			if err != nil {
				return nil, nil, err
			}
			rank := width - len(kernel)
			loci, _, err := on.Exceptions(ctx, all, rank, nil)
			return &rank, loci, err
		})
	}
}

func TestAnOperatorRefusesTooHighARank(t *testing.T) {
	rows := []Row{sparse.FromDense([]poly.Poly{poly.Var(0), poly.Var(1)}), sparse.FromDense([]poly.Poly{poly.Var(0), poly.Var(1)})}
	on := NewOperator(rows, []int{0, 1}, NoRow).On(cases.Whole(cases.Domain{}))
	if _, enough, err := on.Exceptions(t.Context(), []bool{true, true}, 2, nil); enough || err == nil {
		t.Errorf("a singular matrix is proved regular: %v, %v", enough, err)
	}
}
