package sparse

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

type primeField struct {
	zp.Field
	ctx context.Context
}

func (f *primeField) one() uint64                    { return 1 }
func (f *primeField) isZero(a uint64) bool           { return a == 0 }
func (f *primeField) neg(a uint64) uint64            { return f.Neg(a) }
func (f *primeField) inv(a uint64) uint64            { return f.Inv(a) }
func (f *primeField) mulAdd(sum, a, b uint64) uint64 { return f.Add(sum, f.Mul(a, b)) }
func (f *primeField) cost(uint64) int                { return 0 }
func (f *primeField) err() error                     { return f.ctx.Err() }

// denseRatio is about what an entry touched by a sparse step costs, against an
// entry of the square matrix in a dense step: see BenchmarkRank.
const denseRatio = 30

func eliminateMod(ctx context.Context, f zp.Field, rows []Vector[uint64], width int) (*elimination[uint64], error) {
	e, err := newElimination(ctx, &primeField{f, ctx}, rows, width, nil)
	if err != nil {
		return nil, err
	}
	if err := e.run(func(work int) bool { return work/e.live*denseRatio > e.live }); err != nil {
		return nil, err
	}
	return e, finishDense(ctx, f, e)
}

// CollectMod is Collect modulo a prime.
func CollectMod(f zp.Field, entries []Entry[uint64]) Vector[uint64] {
	return collect(entries, f.Add, func(a uint64) bool { return a == 0 })
}

// FromDenseMod is FromDense modulo a prime.
func FromDenseMod(values []uint64) Vector[uint64] {
	var v Vector[uint64]
	for i, value := range values {
		if value != 0 {
			v = append(v, Entry[uint64]{i, value})
		}
	}
	return v
}

// RankMod returns the rank modulo a prime.
func RankMod(ctx context.Context, f zp.Field, rows []Vector[uint64], width int) (int, error) {
	independent, err := IndependentMod(ctx, f, rows, width)
	return len(independent), err
}

// IndependentMod returns, in ascending order, the numbers of rows that are a
// basis of the row space modulo a prime. It favours short rows; an Echelon
// finds the earliest.
func IndependentMod(ctx context.Context, f zp.Field, rows []Vector[uint64], width int) ([]int, error) {
	e, err := eliminateMod(ctx, f, rows, width)
	if err != nil {
		return nil, err
	}
	sources := make([]int, len(e.pivots))
	for i, p := range e.pivots {
		sources[i] = p.source
	}
	slices.Sort(sources)
	return sources, nil
}

// KernelMod returns the kernel modulo a prime.
func KernelMod(ctx context.Context, f zp.Field, rows []Vector[uint64], width int) ([]Vector[uint64], error) {
	return solveMod(ctx, f, rows, width, (*elimination[uint64]).kernel)
}

// ReduceMod returns the reduced echelon form modulo a prime, without zero rows.
func ReduceMod(ctx context.Context, f zp.Field, rows []Vector[uint64], width int) ([]Vector[uint64], error) {
	return solveMod(ctx, f, rows, width, (*elimination[uint64]).equations)
}

// solveMod eliminates in whatever order is sparsest, and only then brings the
// basis that it wants into echelon form.
func solveMod(ctx context.Context, f zp.Field, rows []Vector[uint64], width int,
	basis func(*elimination[uint64]) []Vector[uint64],
) ([]Vector[uint64], error) {
	e, err := eliminateMod(ctx, f, rows, width)
	if err != nil {
		return nil, err
	}
	if err := e.substituteBack(); err != nil {
		return nil, err
	}
	echelon := NewEchelon(f)
	for _, v := range slices.Backward(basis(e)) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		echelon.Add(v)
	}
	return echelon.Reduced(ctx)
}
