package pencil

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
)

// A Block is a square submatrix, with rows and columns in ascending order.
type Block struct{ Rows, Columns []int }

// Blocks returns the diagonal blocks of the finest block-triangular form of a
// square matrix (Dulmage and Mendelsohn), given the columns that each row uses.
// Up to sign, the determinant is the product of theirs. The result is false if
// the pattern alone makes the matrix singular.
func Blocks(pattern [][]int) ([]Block, bool) {
	rowOf, ok := perfectMatching(pattern)
	if !ok {
		return nil, false
	}
	var blocks []Block
	for _, columns := range indices.StrongClasses(indices.Pick(pattern, rowOf)) {
		rows := indices.Pick(rowOf, columns)
		slices.Sort(rows)
		blocks = append(blocks, Block{Rows: rows, Columns: columns})
	}
	return blocks, true
}

// perfectMatching gives each column a row of its own, by augmenting paths.
func perfectMatching(pattern [][]int) (rowOf []int, ok bool) {
	rowOf = slices.Repeat([]int{-1}, len(pattern))
	visited := make([]int, len(pattern))
	var augment func(i, round int) bool
	augment = func(i, round int) bool {
		for _, j := range pattern[i] {
			if rowOf[j] < 0 {
				rowOf[j] = i
				return true
			}
		}
		for _, j := range pattern[i] {
			if visited[j] != round {
				if visited[j] = round; augment(rowOf[j], round) {
					rowOf[j] = i
					return true
				}
			}
		}
		return false
	}
	for i := range pattern {
		if !augment(i, i+1) {
			return nil, false
		}
	}
	return rowOf, true
}
