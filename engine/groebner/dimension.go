package groebner

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// Dimension returns the dimension of the ideal's set of zeros over an
// algebraically closed field, which is -1 if it is empty.
func (b *Basis) Dimension(ctx context.Context) (int, error) {
	if b.IsOne() {
		return -1, nil
	}
	supports := make([][]int32, len(b.Polys))
	for i, p := range b.Polys {
		supports[i] = variablesOf(b.Ring.Lead(p))
	}
	return b.Ring.Variables - smallestCover(ctx, supports, b.Ring.Variables), ctx.Err()
}

func variablesOf(m poly.Monomial) []int32 {
	variables := make([]int32, len(m))
	for i, power := range m {
		variables[i] = power.Var
	}
	return variables
}

// smallestCover returns the size of the least set that meets every support, or
// limit if that is less. It branches on the commonest variable of a shortest support.
func smallestCover(ctx context.Context, supports [][]int32, limit int) int {
	if len(supports) == 0 {
		return 0
	}
	slices.SortStableFunc(supports, func(a, b []int32) int { return len(a) - len(b) })
	if len(supports[0]) == 0 || disjointCount(supports) >= limit || ctx.Err() != nil {
		return limit
	}
	counts := map[int32]int{}
	for _, support := range supports {
		for _, v := range support {
			counts[v]++
		}
	}
	v := slices.MaxFunc(supports[0], func(a, b int32) int { return counts[a] - counts[b] })
	var missed, without [][]int32
	for _, support := range supports {
		if at := slices.Index(support, v); at < 0 {
			missed, without = append(missed, support), append(without, support)
		} else {
			without = append(without, slices.Concat(support[:at], support[at+1:]))
		}
	}
	limit = 1 + smallestCover(ctx, missed, limit-1)
	if !slices.ContainsFunc(supports[0], func(w int32) bool { return w != v && counts[w] > 1 }) {
		return limit // no other variable of that support could do better
	}
	return smallestCover(ctx, without, limit)
}

// disjointCount is a lower bound for smallestCover.
func disjointCount(supports [][]int32) (count int) {
	taken := map[int32]bool{}
	for _, support := range supports {
		if !slices.ContainsFunc(support, func(v int32) bool { return taken[v] }) {
			count++
			for _, v := range support {
				taken[v] = true
			}
		}
	}
	return count
}
