package laws

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// In a system x' = A·x + b, a cycle of n variables gives the matrix a block for all
// their monomials of one degree, with a huge determinant. But often some sums of
// variables, such as a conserved total or a pool of states, obey an equation of their
// own. As new variables they split the cycle. A linear change of variables keeps the
// degree of every law, so any choice is right, and samples may guide it.

// maxSplitCycle is the most variables of a cycle in which sums are sought.
const maxSplitCycle = 12

// affineFlow returns the right-hand sides if they are A·x + b with polynomial
// coefficients, and otherwise nil.
func (m *caseMatrix) affineFlow(blocks []rateBlock) []poly.Poly {
	if len(blocks) != 1 || !blocks[0].denominator.IsOne() {
		return nil
	}
	for _, e := range blocks[0].numerators {
		for _, g := range m.byShape(e.Value) {
			if g.Mono.Degree() > 1 {
				return nil
			}
		}
	}
	return blocks[0].numerators.Dense(len(m.Variables))
}

// cyclesOf returns the largest sets of variables that all depend on each other.
func cyclesOf(flow []poly.Poly) (cycles [][]int) {
	pattern := make([][]int, len(flow))
	for i, f := range flow {
		pattern[i] = append([]int{i}, slices.DeleteFunc(f.Vars(), func(v int) bool { return v >= len(flow) })...)
	}
	blocks, _ := pencil.Blocks(pattern)
	for _, b := range blocks {
		cycles = append(cycles, b.Columns)
	}
	return cycles
}

// splitCycles rewrites an affine flow, in place, in new variables. It returns them in the old ones.
func splitCycles(ctx context.Context, flow []poly.Poly) (substitution, error) {
	toModel := substitution{values: map[int]poly.Poly{}}
	for _, cycle := range cyclesOf(flow) {
		for len(cycle) > 2 && len(cycle) <= maxSplitCycle {
			sums, err := commutingForms(ctx, sampleMatrix(flow, cycle, 1), sampleMatrix(flow, cycle, 2))
			if err != nil {
				return toModel, err
			}
			if len(sums) == 0 || len(sums) == len(cycle) {
				break
			}
			fromModel := map[int]poly.Poly{}
			for _, sum := range sums {
				v := cycle[sum[0].Index]
				var others, change poly.Poly
				for _, e := range sum[1:] {
					weight := e.Value.Quo(sum[0].Value)
					others, change = others.Add(poly.Var(cycle[e.Index]).Scale(weight)), change.Add(flow[cycle[e.Index]].Scale(weight))
				}
				flow[v], toModel.values[v], fromModel[v] = flow[v].Add(change), poly.Var(v).Add(others), poly.Var(v).Sub(others)
			}
			for i, f := range flow {
				flow[i] = f.Substitute(fromModel)
			}
			cycle = slices.DeleteFunc(cycle, func(v int) bool { _, replaced := fromModel[v]; return replaced })
		}
	}
	return toModel, nil
}

// sampleMatrix returns the columns of A for some variables, at whole values of the parameters.
func sampleMatrix(flow []poly.Poly, variables []int, seed int64) []sparse.Vector[rat.Rat] {
	var point []rat.Rat
	columns := make([]sparse.Vector[rat.Rat], len(variables))
	for j, v := range variables {
		values := make([]rat.Rat, len(variables))
		for i, w := range variables {
			slope := flow[w].Derivative(v)
			for _, symbol := range slope.Vars() {
				for n := int64(len(point)); n <= int64(symbol); n++ {
					point = append(point, rat.Int(2+(n+seed)*(n+seed)*(n+7*seed)*7919%1009))
				}
			}
			values[i] = slope.Eval(point)
		}
		columns[j] = sparse.FromDense(values)
	}
	return columns
}

// commutingForms returns, in reduced echelon form, the largest space of linear forms
// that two matrices keep, and on which they commute. It holds all their common left
// eigenvectors (Shemesh, "Common eigenvectors of two matrices").
func commutingForms(ctx context.Context, a, b []sparse.Vector[rat.Rat]) ([]sparse.Vector[rat.Rat], error) {
	var annulled []sparse.Vector[rat.Rat]
	difference := sparse.FromDense([]rat.Rat{rat.Int(1), rat.Int(-1)})
	for j := range a {
		annulled = append(annulled, sparse.Combine(difference, []sparse.Vector[rat.Rat]{sparse.Combine(b[j], a), sparse.Combine(a[j], b)}))
	}
	for dimension := 0; ; {
		basis, err := sparse.Reduce(ctx, annulled, len(a))
		if err != nil {
			return nil, err
		}
		if len(basis) == dimension {
			return sparse.Kernel(ctx, basis, len(a))
		}
		annulled, dimension = slices.Clone(basis), len(basis)
		for _, vector := range basis {
			annulled = append(annulled, sparse.Combine(vector, a), sparse.Combine(vector, b))
		}
	}
}
