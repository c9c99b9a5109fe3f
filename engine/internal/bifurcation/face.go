package bifurcation

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// A Face is the part of the region in which some variables are exactly zero, with
// a choice of independent equations. Each law takes the place of the rate of one
// variable, a large one, so that small variables keep their own balances.
type Face struct {
	Free, Zero []int // the variables, in order
	// Rows has, for each free variable, the row of the family that stands for it on the face.
	Rows []int
	// Whole has such a row for every variable, which also holds off the face.
	Whole []int
}

// FaceAt returns the face on which the zeros of a point stay zero.
func (f *Family) FaceAt(ctx context.Context, at []float64) Face {
	var face Face
	for j := range f.Variables {
		if at[j] == 0 {
			face.Zero = append(face.Zero, j)
		} else {
			face.Free = append(face.Free, j)
		}
	}
	f.linearise(at)
	face.Rows, face.Whole = f.rowsFor(ctx, face.Free, at), f.rowsFor(ctx, indices.Below(len(f.Variables)), at)
	return face
}

// rowsFor returns a row for each of some variables, the others being zero.
func (f *Family) rowsFor(ctx context.Context, variables []int, at []float64) []int {
	const dependent = 1e-12
	n, rows := len(f.Variables), slices.Clone(variables)
	gradients := make([][]float64, len(f.Rows)-n)
	if len(gradients) == 0 || len(variables) == 0 {
		return rows
	}
	for k := range gradients {
		for _, j := range variables {
			gradients[k] = append(gradients[k], f.slope(n+k, j))
		}
	}
	columns := normalised(newton.Columns(normalised(gradients), indices.Below(len(variables))))
	largestFirst := indices.Below(len(variables))
	slices.SortStableFunc(largestFirst, func(a, b int) int { return cmp.Compare(math.Abs(at[variables[b]]), math.Abs(at[variables[a]])) })
	replaced := newton.Basis(ctx, columns, dependent, slices.Collect(slices.Chunk(largestFirst, 1))...)
	if len(replaced) == 0 {
		return rows
	}
	all := indices.Below(len(gradients))
	chosen := newton.Basis(ctx, normalised(newton.Columns(indices.Pick(columns, replaced), all)), dependent, all)
	for k, law := range chosen[:min(len(chosen), len(replaced))] {
		rows[replaced[k]] = n + law
	}
	return rows
}

// normalised scales, in place, each vector that is not zero to the length 1.
func normalised(vectors [][]float64) [][]float64 {
	for _, v := range vectors {
		if length := floats.Norm(v, 2); length > 0 {
			floats.Scale(1/length, v)
		}
	}
	return vectors
}

// holdsRest reports whether the rows that a face leaves out vanish wherever its
// own do, in a box: the rates of its zeros, and the laws that it does not use.
func (f *Family) holdsRest(face Face, box []interval.Float) bool {
	rest := slices.Concat(face.Zero, indices.Without(indices.Span(len(f.Variables), len(f.Rows)), face.Rows))
	refs := indices.Pick(f.equations.Rows, rest)
	m := program.Enclose(f.equations.Program, interval.Float{}, refs)
	m.Run(box)
	return m.Regularity(refs) != program.Doubtful && !slices.ContainsFunc(refs, func(ref program.Ref) bool { return !interval.IsZero(m.Value(ref)) })
}

// sizes returns the magnitudes of the first n coordinates, with 1 for a zero.
func sizes(at []float64, n int) []float64 {
	out := make([]float64, n)
	for j := range out {
		out[j] = cmp.Or(math.Abs(at[j]), 1)
	}
	return out
}
