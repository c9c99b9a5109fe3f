package laws

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// orderByDependence renumbers the variables of blocks, in place, so that each comes
// before those that feed it alone. It returns the old number of each variable.
//
// Where the system is triangular in this way, the leading monomial of a law is then
// the one that resonates. Its coefficient is a product of differences of eigenvalues,
// while any other gathers sums over paths, whose zeros would all need a look.
func (m *caseMatrix) orderByDependence(blocks []rateBlock) (order []int) {
	n := len(m.Variables)
	sources := make([][]int, n)
	for _, b := range blocks {
		for _, e := range b.numerators {
			for _, g := range m.byShape(e.Value) {
				if len(g.Mono) == 1 && int(g.Mono[0].Var) < n {
					sources[e.Index] = append(sources[e.Index], int(g.Mono[0].Var))
				}
			}
		}
	}
	ancestors := make([]int, n)
	for v := range n {
		seen := map[int]bool{v: true}
		for queue := []int{v}; len(queue) > 0; queue = queue[1:] {
			for _, w := range sources[queue[0]] {
				if !seen[w] {
					seen[w], queue = true, append(queue, w)
				}
			}
		}
		ancestors[v] = len(seen)
	}
	order = indices(n)
	slices.SortStableFunc(order, func(v, w int) int { return ancestors[w] - ancestors[v] })
	place := make([]int, n)
	for at, v := range order {
		place[v] = at
	}
	for i, b := range blocks {
		var entries []sparse.Entry[poly.Poly]
		for _, e := range b.numerators {
			entries = append(entries, sparse.Entry[poly.Poly]{Index: place[e.Index], Value: renumbered(e.Value, place)})
		}
		blocks[i] = rateBlock{renumbered(b.denominator, place), sparse.Collect(entries)}
	}
	return order
}

// renumbered gives the first variables new numbers.
func renumbered(p poly.Poly, numbers []int) poly.Poly {
	if len(numbers) == 0 {
		return p
	}
	return p.Rename(func(v int) int {
		if v < len(numbers) {
			return numbers[v]
		}
		return v
	})
}
