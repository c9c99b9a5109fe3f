package casewise

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// An Operator is a matrix that is examined on many regions, and in which most
// columns have a row of their own, so that it has a diagonal. Each distinct entry
// is kept once, so that a region has few polynomials to reduce.
type Operator struct {
	values      []poly.Poly
	entries     int // the number of values that rows have; the others are factors of determinants
	numberOf    map[string]int32
	rows        []sparse.Vector[int32] // with the numbers of values
	ownRow      []int                  // of each column
	constantRow int
	// determinants has the numbers of the factors of diagonal blocks.
	determinants map[string][]int32
	// components has the columns of the diagonal blocks, by the pattern of the entries off the diagonal.
	components map[string][][]int
}

// NoRow marks a column that has no row of its own.
const NoRow = -1

// NewOperator takes, for each column, the row that has its diagonal entry. Any
// choice of distinct rows gives right results, and a natural one gives them fast.
// The constant row, or NoRow, is that of a column of zeros which has been left out.
func NewOperator(rows []Row, ownRow []int, constantRow int) *Operator {
	o := &Operator{
		numberOf: map[string]int32{}, ownRow: ownRow, constantRow: constantRow,
		determinants: map[string][]int32{}, components: map[string][][]int{},
	}
	for _, row := range rows {
		numbers := make(sparse.Vector[int32], len(row))
		for i, e := range row {
			numbers[i] = sparse.Entry[int32]{Index: e.Index, Value: o.number(e.Value)}
		}
		o.rows = append(o.rows, numbers)
	}
	o.entries = len(o.values)
	return o
}

func (o *Operator) number(p poly.Poly) int32 {
	key := p.Key()
	number, ok := o.numberOf[key]
	if !ok {
		number = int32(len(o.values))
		o.numberOf[key], o.values = number, append(o.values, p)
	}
	return number
}

// A Restriction is an operator on one region.
type Restriction struct {
	operator *Operator
	region   *cases.Region
	images   []uint64 // of the values at a sample; nil if there is none
}

// On returns the operator on a region.
func (o *Operator) On(region *cases.Region) *Restriction {
	r := &Restriction{operator: o, region: region}
	value, ok := region.Sample(zp.Prime(0).P)
	images := make([]uint64, o.entries)
	for i := 0; i < len(images) && ok; i++ {
		images[i], ok = value(o.values[i])
	}
	if ok {
		r.images = images
	}
	return r
}

// sample returns the chosen columns at the sample, numbered anew, and their old numbers.
func (r *Restriction) sample(chosen []bool) (rows []sparse.Vector[uint64], columns []int) {
	columns, place := renumber(chosen)
	size := 0
	for _, row := range r.operator.rows {
		size += len(row)
	}
	entries := make(sparse.Vector[uint64], 0, size)
	for _, row := range r.operator.rows {
		start := len(entries)
		for _, e := range row {
			if chosen[e.Index] && r.images[e.Value] != 0 {
				entries = append(entries, sparse.Entry[uint64]{Index: place[e.Index], Value: r.images[e.Value]})
			}
		}
		if len(entries) > start {
			rows = append(rows, slices.Clip(entries[start:]))
		}
	}
	return rows, columns
}

// renumber returns the chosen numbers, and the place of each among them.
func renumber(chosen []bool) (columns, place []int) {
	place = make([]int, len(chosen))
	for j, is := range chosen {
		if is {
			place[j], columns = len(columns), append(columns, j)
		}
	}
	return columns, place
}

// SampleRank is like the function, for the chosen columns.
func (r *Restriction) SampleRank(ctx context.Context, chosen []bool) (rank int, ok bool, err error) {
	if r.images == nil {
		return 0, false, nil
	}
	rows, columns := r.sample(chosen)
	rank, err = sparse.RankMod(ctx, zp.Prime(0), rows, len(columns))
	return rank, true, err
}

// Kernel returns vectors in the chosen columns, with distinct first columns, that lie
// in the kernel on all of the region. They are a basis on a dense part, unless a sample
// has misled, which Exceptions would show. It is for use within an Analysis.
func (r *Restriction) Kernel(ctx context.Context, chosen []bool) ([]Row, error) {
	if r.images == nil {
		columns, _ := renumber(chosen)
		return r.exactKernel(ctx, columns)
	}
	rows, columns := r.sample(chosen)
	guesses, err := sparse.KernelMod(ctx, zp.Prime(0), rows, len(columns))
	if err != nil {
		return nil, err
	}
	var kernel []Row
	for _, guess := range guesses {
		support := make([]int, len(guess))
		for i, e := range guess {
			support[i] = columns[e.Index]
		}
		vectors, err := r.exactKernel(ctx, support)
		if err != nil {
			return nil, err
		}
		if len(vectors) != 1 || vectors[0][0].Index != support[0] {
			return r.exactKernel(ctx, columns) // the sample has misled
		}
		kernel = append(kernel, vectors[0])
	}
	return kernel, nil
}

func (r *Restriction) exactKernel(ctx context.Context, columns []int) ([]Row, error) {
	kernel, err := genericKernel(ctx, r.region, r.operator.submatrix(r.operator.rows, columns), len(columns))
	for _, vector := range kernel {
		for i := range vector {
			vector[i].Index = columns[vector[i].Index]
		}
	}
	return kernel, err
}

// submatrix returns some ascending columns, numbered anew, without empty rows.
func (o *Operator) submatrix(rows []sparse.Vector[int32], columns []int) []Row {
	var part []Row
	for _, row := range rows {
		var kept Row
		for _, e := range row {
			if at, ok := slices.BinarySearch(columns, e.Index); ok {
				kept = append(kept, entry{Index: at, Value: o.values[e.Value]})
			}
		}
		if len(kept) > 0 {
			part = append(part, kept)
		}
	}
	return part
}
