package sparse

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Kernel returns the kernel over Q. The vectors are lifted from primes and
// checked exactly; there are no more, as a prime can only lower the rank.
func Kernel(ctx context.Context, rows []Vector[rat.Rat], width int) ([]Vector[rat.Rat], error) {
	return lift(ctx, rows, width, KernelMod, func(kernel []Vector[rat.Rat]) bool {
		columns := Transpose(kernel, width)
		return everyRow(ctx, rows, func(row Vector[rat.Rat]) bool { return len(Combine(row, columns)) == 0 })
	})
}

// Reduce returns the reduced echelon form over Q, without zero rows, so that
// its length is the rank. It is lifted from primes and checked exactly.
func Reduce(ctx context.Context, rows []Vector[rat.Rat], width int) ([]Vector[rat.Rat], error) {
	return lift(ctx, rows, width, ReduceMod, func(reduced []Vector[rat.Rat]) bool {
		byLeader := make([]Vector[rat.Rat], width)
		for _, v := range reduced {
			byLeader[v[0].Index] = v
		}
		return everyRow(ctx, rows, func(row Vector[rat.Rat]) bool {
			return slices.EqualFunc(row, Combine(row, byLeader), func(a, b Entry[rat.Rat]) bool {
				return a.Index == b.Index && a.Value.Equal(b.Value)
			})
		})
	})
}

func everyRow[T any](ctx context.Context, rows []Vector[T], test func(Vector[T]) bool) bool {
	return !slices.ContainsFunc(rows, func(row Vector[T]) bool { return ctx.Err() != nil || !test(row) })
}

// Combine returns the sum of the rows, each multiplied by its weight.
func Combine[T interface {
	Number[T]
	Mul(T) T
}](weights Vector[T], rows []Vector[T]) Vector[T] {
	size := 0
	for _, w := range weights {
		size += len(rows[w.Index])
	}
	entries := make([]Entry[T], 0, size)
	for _, w := range weights {
		for _, e := range rows[w.Index] {
			entries = append(entries, Entry[T]{e.Index, w.Value.Mul(e.Value)})
		}
	}
	return Collect(entries)
}

// Primitive returns the positive multiple of v whose entries are coprime whole numbers.
func Primitive(v Vector[rat.Rat]) Vector[rat.Rat] {
	var divisor rat.Rat
	for _, e := range v {
		divisor = rat.GCD(divisor, e.Value)
	}
	multiple := make(Vector[rat.Rat], len(v))
	for i, e := range v {
		multiple[i] = Entry[rat.Rat]{e.Index, e.Value.Quo(divisor)}
	}
	return multiple
}

// Image returns a matrix modulo a prime; ok is false if that divides a denominator.
func Image(f zp.Field, rows []Vector[rat.Rat]) (images []Vector[uint64], ok bool) {
	return image(rows, f.Rat)
}

func image[T any](rows []Vector[T], value func(T) (uint64, bool)) ([]Vector[uint64], bool) {
	size := 0
	for _, row := range rows {
		size += len(row)
	}
	images, slab := make([]Vector[uint64], len(rows)), make(Vector[uint64], 0, size)
	for i, row := range rows {
		for _, e := range row {
			x, ok := value(e.Value)
			if !ok {
				return nil, false
			}
			if x != 0 {
				slab = append(slab, Entry[uint64]{e.Index, x})
			}
		}
		images[i], slab = slices.Clip(slab), slab[len(slab):]
	}
	return images, true
}

type modularSolver func(context.Context, zp.Field, []Vector[uint64], int) ([]Vector[uint64], error)

// lift solves modulo more and more primes until a guess passes the check. All
// but finitely many primes give the same pattern of entries, so it starts
// afresh whenever the pattern changes.
func lift(ctx context.Context, rows []Vector[rat.Rat], width int, solve modularSolver,
	check func([]Vector[rat.Rat]) bool,
) ([]Vector[rat.Rat], error) {
	var lifter zp.Lifter
	var pattern []Vector[uint64]
	for i := 0; ctx.Err() == nil; i++ {
		f := zp.Prime(i)
		images, ok := Image(f, rows)
		if !ok {
			continue
		}
		solution, err := solve(ctx, f, images, width)
		if err != nil {
			return nil, err
		}
		if !samePattern(pattern, solution) {
			lifter, pattern = zp.Lifter{}, solution
		}
		var values []uint64
		for _, v := range solution {
			for _, e := range v {
				values = append(values, e.Value)
			}
		}
		lifter.Add(f, values)
		if guess, ok := reconstruct(ctx, &lifter, pattern); ok && check(guess) {
			return guess, nil
		}
	}
	return nil, ctx.Err()
}

func samePattern(a, b []Vector[uint64]) bool {
	return slices.EqualFunc(a, b, func(u, v Vector[uint64]) bool {
		return slices.EqualFunc(u, v, func(x, y Entry[uint64]) bool { return x.Index == y.Index })
	})
}

func reconstruct(ctx context.Context, lifter *zp.Lifter, pattern []Vector[uint64]) ([]Vector[rat.Rat], bool) {
	guess, next := make([]Vector[rat.Rat], len(pattern)), 0
	for i, v := range pattern {
		guess[i] = make(Vector[rat.Rat], len(v))
		for j, e := range v {
			value, ok := lifter.Rat(next)
			if !ok || ctx.Err() != nil {
				return nil, false
			}
			guess[i][j] = Entry[rat.Rat]{e.Index, value}
			next++
		}
	}
	return guess, true
}
