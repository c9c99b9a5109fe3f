// Package indices makes and uses lists, most of them of positions.
package indices

import "slices"

// Below returns 0, 1, ..., n−1.
func Below(n int) []int { return Span(0, n) }

// Span returns from, from+1, ..., to−1.
func Span(from, to int) []int {
	list := make([]int, to-from)
	for k := range list {
		list[k] = from + k
	}
	return list
}

// Pick returns the elements of all at the chosen positions.
func Pick[T any](all []T, chosen []int) []T {
	picked := make([]T, len(chosen))
	for k, i := range chosen {
		picked[k] = all[i]
	}
	return picked
}

// Without returns a copy of all that lacks some.
func Without(all, some []int) []int {
	sorted := slices.Sorted(slices.Values(some))
	return slices.DeleteFunc(slices.Clone(all), func(i int) bool {
		_, found := slices.BinarySearch(sorted, i)
		return found
	})
}

// Map returns the list of what change makes of each item.
func Map[From, To any](list []From, change func(From) To) []To {
	result := make([]To, len(list))
	for i, item := range list {
		result[i] = change(item)
	}
	return result
}
