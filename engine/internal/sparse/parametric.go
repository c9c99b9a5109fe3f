package sparse

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// KernelOver returns the kernel over the field of rational functions in the
// entries' variables. It is exact: a sample modulo a prime bounds the dimension
// and chooses the pivots, and the vectors are checked against every row.
func KernelOver(ctx context.Context, rows []Vector[poly.Poly], width int) ([]Vector[poly.Fraction], error) {
	return solveOver(ctx, rows, width, true)
}

// ReduceOver is like KernelOver, and returns the reduced echelon form without zero rows.
func ReduceOver(ctx context.Context, rows []Vector[poly.Poly], width int) ([]Vector[poly.Fraction], error) {
	return solveOver(ctx, rows, width, false)
}

// ClearDenominators multiplies v by the least common multiple of its
// denominators. If an entry of v is 1, those of the result are coprime.
func ClearDenominators(ctx context.Context, v Vector[poly.Fraction]) (Vector[poly.Poly], error) {
	f := &functionField{ctx: ctx}
	multiple := f.one()
	for _, e := range v {
		if left := f.mulAdd(poly.Fraction{}, multiple, f.inv(e.Value.Den.Fraction())); f.err() == nil {
			multiple = f.mulAdd(poly.Fraction{}, multiple, left.Den.Fraction())
		}
	}
	cleared := make(Vector[poly.Poly], len(v))
	for i, e := range v {
		cleared[i] = Entry[poly.Poly]{e.Index, f.mulAdd(poly.Fraction{}, multiple, e.Value).Num}
	}
	return cleared, f.err()
}

// ImageAt returns a matrix modulo a prime, with the variables at the random
// values of a seed; ok is false if the prime divides a denominator.
func ImageAt(f zp.Field, rows []Vector[poly.Poly], seed uint64) (images []Vector[uint64], ok bool) {
	var values []uint64
	return image(rows, func(p poly.Poly) (uint64, bool) {
		for _, t := range p.Terms() {
			for len(t.Mono) > 0 && len(values) <= int(t.Mono[len(t.Mono)-1].Var) {
				values = append(values, sample.Value(f, uint64(len(values)), seed))
			}
		}
		return sample.Poly(f, p, values)
	})
}

func solveOver(ctx context.Context, rows []Vector[poly.Poly], width int, wantKernel bool) ([]Vector[poly.Fraction], error) {
	for attempt := 0; ctx.Err() == nil; attempt++ {
		f := zp.Prime(attempt)
		images, ok := ImageAt(f, rows, uint64(attempt))
		if !ok {
			continue
		}
		guess, err := guessShape(ctx, f, images, width, wantKernel)
		if err != nil {
			return nil, err
		}
		if solution, ok, err := guess.solve(ctx, rows, wantKernel); ok || err != nil {
			return solution, err
		}
	}
	return nil, ctx.Err()
}

// A shape is what a sample says about the solution.
type shape struct {
	free    []bool // the columns that are no pivots
	zero    []int  // the columns in which the kernel vanishes
	chosen  []bool // rows that, with the zero columns, span the row space
	leaders []int  // of the vectors sought
}

func guessShape(ctx context.Context, f zp.Field, images []Vector[uint64], width int, wantKernel bool) (s shape, err error) {
	kernel, err := KernelMod(ctx, f, images, width)
	if err != nil {
		return s, err
	}
	s.leaders = leaders(kernel)
	if !wantKernel {
		reduced, err := ReduceMod(ctx, f, images, width)
		if err != nil {
			return s, err
		}
		s.leaders = leaders(reduced)
	}
	s.free = slices.Repeat([]bool{!wantKernel}, width)
	for _, j := range s.leaders {
		s.free[j] = wantKernel
	}
	var units []Vector[uint64]
	for j, column := range Transpose(kernel, width) {
		if len(column) == 0 {
			s.zero, units = append(s.zero, j), append(units, Vector[uint64]{{j, 1}})
		}
	}
	independent, err := IndependentMod(ctx, f, append(units, images...), width)
	s.chosen = make([]bool, len(images))
	for _, i := range independent {
		if i >= len(units) {
			s.chosen[i-len(units)] = true
		}
	}
	return s, err
}

// solve eliminates exactly; ok is false if the sample has misled.
func (s shape) solve(ctx context.Context, rows []Vector[poly.Poly], wantKernel bool) (_ []Vector[poly.Fraction], ok bool, _ error) {
	f := &functionField{ctx: ctx}
	var chosen, others []Vector[poly.Fraction]
	for _, j := range s.zero {
		chosen = append(chosen, Vector[poly.Fraction]{{j, f.one()}})
	}
	for i, row := range rows {
		fractions := make(Vector[poly.Fraction], len(row))
		for k, e := range row {
			fractions[k] = Entry[poly.Fraction]{e.Index, e.Value.Fraction()}
		}
		if s.chosen[i] {
			chosen = append(chosen, fractions)
		} else {
			others = append(others, fractions)
		}
	}
	e, err := newElimination(ctx, f, chosen, len(s.free), s.free)
	if err == nil {
		err = e.run(func(int) bool { return false })
	}
	if err == nil {
		err = e.substituteBack()
	}
	if err != nil {
		return nil, false, err
	}
	solution := e.kernel()
	ok = !slices.ContainsFunc(e.pivots, func(p pivot[poly.Fraction]) bool { return s.free[p.column] }) &&
		f.annihilates(others, Transpose(solution, len(s.free)))
	if !wantKernel {
		solution = e.equations()
	}
	return solution, ok && slices.Equal(leaders(solution), s.leaders), f.err()
}

// A functionField keeps the first error of its arithmetic.
type functionField struct {
	ctx     context.Context
	failure error
}

func (f *functionField) one() poly.Fraction                { return poly.Int(1).Fraction() }
func (f *functionField) isZero(a poly.Fraction) bool       { return a.IsZero() }
func (f *functionField) neg(a poly.Fraction) poly.Fraction { return a.Neg() }

func (f *functionField) inv(a poly.Fraction) (inverse poly.Fraction) {
	if f.err() == nil {
		inverse, f.failure = f.one().Quo(f.ctx, a)
	}
	return inverse
}

func (f *functionField) mulAdd(sum, a, b poly.Fraction) (result poly.Fraction) {
	if f.err() == nil {
		result, f.failure = a.Mul(f.ctx, b)
	}
	if f.failure == nil {
		result, f.failure = sum.Add(f.ctx, result)
	}
	return result
}

func (f *functionField) cost(a poly.Fraction) int {
	return 4*(a.Num.Len()+a.Den.Len()-2) + a.Num.Degree() + a.Den.Degree()
}

func (f *functionField) err() error {
	if f.failure == nil {
		f.failure = f.ctx.Err()
	}
	return f.failure
}

// annihilates reports whether the product of two matrices is zero.
func (f *functionField) annihilates(left, right []Vector[poly.Fraction]) bool {
	return everyRow(f.ctx, left, func(row Vector[poly.Fraction]) bool {
		sums := map[int]poly.Fraction{}
		for _, a := range row {
			for _, b := range right[a.Index] {
				if sums[b.Index] = f.mulAdd(sums[b.Index], a.Value, b.Value); sums[b.Index].IsZero() {
					delete(sums, b.Index)
				}
			}
		}
		return len(sums) == 0
	})
}
