// Package sparse solves sparse linear systems modulo a prime, over Q and over
// Q(parameters).
//
// A matrix is a slice of rows and a width. Its kernel holds the vectors c with
// row·c = 0 for every row; for a left kernel, Transpose first. Kernels and row
// spaces are returned in reduced echelon form, which is unique: each vector
// starts with a 1, in a column where all others have 0, and the vectors are
// ordered by that column. No function modifies its input.
package sparse

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// ErrTooLarge reports that elimination filled the matrix beyond maxEntries.
var ErrTooLarge = fmt.Errorf("elimination fills the matrix until it is %w", poly.ErrTooLarge)

// maxEntries bounds memory: an entry modulo a prime has 16 bytes, so the rows
// of an elimination hold at most 768 MB.
const maxEntries = 48 << 20

// An Entry is a value other than zero, and its position.
type Entry[T any] struct {
	Index int
	Value T
}

// A Vector holds entries by ascending Index.
type Vector[T any] []Entry[T]

// At returns the value at an index, and whether there is one.
func (v Vector[T]) At(index int) (value T, ok bool) {
	low, high := 0, len(v)
	for low < high {
		if middle := (low + high) / 2; v[middle].Index < index {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low < len(v) && v[low].Index == index {
		return v[low].Value, true
	}
	return value, false
}

// Dense returns v with its zeros, as the zero value of T.
func (v Vector[T]) Dense(width int) []T {
	values := make([]T, width)
	for _, e := range v {
		values[e.Index] = e.Value
	}
	return values
}

// Number is an exact value that knows its sums, such as rat.Rat or poly.Poly.
type Number[T any] interface {
	Add(T) T
	IsZero() bool
}

// FromDense returns the values that are not zero.
func FromDense[T Number[T]](values []T) Vector[T] {
	var v Vector[T]
	for i, value := range values {
		if !value.IsZero() {
			v = append(v, Entry[T]{i, value})
		}
	}
	return v
}

// Collect makes a Vector, in place, of entries in any order: it adds up those
// that share an index, and drops zeros.
func Collect[T Number[T]](entries []Entry[T]) Vector[T] {
	return collect(entries, T.Add, T.IsZero)
}

func collect[T any](entries []Entry[T], add func(T, T) T, isZero func(T) bool) Vector[T] {
	sortEntries(entries)
	v := entries[:0]
	for i := 0; i < len(entries); {
		sum := entries[i]
		for i++; i < len(entries) && entries[i].Index == sum.Index; i++ {
			sum.Value = add(sum.Value, entries[i].Value)
		}
		if !isZero(sum.Value) {
			v = append(v, sum)
		}
	}
	return v
}

func sortEntries[T any](entries []Entry[T]) {
	slices.SortFunc(entries, func(a, b Entry[T]) int { return cmp.Compare(a.Index, b.Index) })
}

// Transpose returns the columns of a matrix.
func Transpose[T any](rows []Vector[T], width int) []Vector[T] {
	counts, total := make([]int, width), 0
	for _, row := range rows {
		total += len(row)
		for _, e := range row {
			counts[e.Index]++
		}
	}
	columns, slab := make([]Vector[T], width), make(Vector[T], total)
	for j, n := range counts {
		columns[j], slab = slab[:0:n], slab[n:]
	}
	for i, row := range rows {
		for _, e := range row {
			columns[e.Index] = append(columns[e.Index], Entry[T]{i, e.Value})
		}
	}
	return columns
}

// leaders returns the column in which each vector starts.
func leaders[T any](vectors []Vector[T]) []int {
	columns := make([]int, len(vectors))
	for i, v := range vectors {
		columns[i] = v[0].Index
	}
	return columns
}
