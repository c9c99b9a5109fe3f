package f4

import (
	"context"
	"slices"
)

// Dimension returns the dimension of the zeros of a proper ideal in so many
// variables, given the leading monomials of its basis.
func Dimension(ctx context.Context, vars int, leads []Monomial) (int, error) {
	return vars - smallestCover(ctx, supportsOf(leads), vars), ctx.Err()
}

// FreeVariables returns as many variables as the dimension, in which the ideal
// has no polynomial. It prefers the last ones.
func FreeVariables(ctx context.Context, vars int, leads []Monomial) ([]int, error) {
	supports := supportsOf(leads)
	bound := smallestCover(ctx, supports, vars)
	var free []int
	for v := vars - 1; v >= 0 && len(free) < vars-bound; v-- {
		without := make([][]int32, len(supports))
		for i, support := range supports {
			without[i] = slices.DeleteFunc(slices.Clone(support), func(w int32) bool { return int(w) == v })
		}
		if smallestCover(ctx, without, bound+1) == bound {
			free, supports = append(free, v), without
		}
	}
	return free, ctx.Err()
}

func supportsOf(monomials []Monomial) [][]int32 {
	supports := make([][]int32, len(monomials))
	for i, m := range monomials {
		for _, power := range m {
			supports[i] = append(supports[i], power.Var)
		}
	}
	return supports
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
