package expr

import (
	"fmt"
	"strings"
)

// DidYouMean returns "; did you mean X?" for the known name nearest to a
// mistyped one, to end a message with, or "" if none is near.
func DidYouMean(typed string, known []string) string {
	const longest = 500 // the distance takes quadratic time
	if len(typed) > longest {
		return ""
	}
	word := []rune(strings.ToLower(typed))
	best, bound := "", min(len(word)/3+1, 4)+1
	for _, name := range known {
		other := []rune(strings.ToLower(name))
		distance := max(len(word)-len(other), len(other)-len(word))
		if len(word) >= 3 && strings.HasPrefix(string(other), string(word)) {
			distance = min(distance, 2)
		} else if distance < bound {
			distance = editDistance(word, other)
		}
		if distance < bound && distance < max(len(word), len(other)) {
			best, bound = name, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %s?", best)
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(last[j+1], row[j], last[j]) + 1
			if a[i] == b[j] {
				row[j+1] = last[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
