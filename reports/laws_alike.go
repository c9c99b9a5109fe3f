package reports

import (
	"slices"
	"strings"
)

// differencesFirst reorders long sums that start alike, of which a reader sees
// only the start: in each, the terms that fewest of the others have come first.
func differencesFirst(sums []string) []string {
	const long = 120 // bytes
	terms, alike := make([][]string, len(sums)), map[string][]int{}
	for i, sum := range sums {
		if len(sum) > long {
			terms[i] = signedTerms(sum)
			alike[terms[i][0]] = append(alike[terms[i][0]], i)
		}
	}
	reordered := slices.Clone(sums)
	for _, group := range alike {
		uses := map[string]int{}
		for _, i := range group {
			for _, term := range terms[i] {
				uses[term]++
			}
		}
		for _, i := range group {
			slices.SortStableFunc(terms[i], func(a, b string) int { return uses[a] - uses[b] })
			reordered[i] = strings.TrimPrefix(strings.Join(terms[i], " "), "+ ")
		}
	}
	return reordered
}

// signedTerms splits a stored sum outside its brackets. Each term starts with a sign and a space.
func signedTerms(sum string) (terms []string) {
	if rest, negative := strings.CutPrefix(sum, "-"); negative {
		sum = "- " + rest
	} else {
		sum = "+ " + sum
	}
	start, depth := 0, 0
	for i, r := range sum {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case depth == 0 && (strings.HasPrefix(sum[i:], " + ") || strings.HasPrefix(sum[i:], " - ")):
			terms, start = append(terms, sum[start:i]), i+1
		}
	}
	return append(terms, sum[start:])
}
