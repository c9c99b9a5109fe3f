package pencil

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/poly"
)

// NullVectors proposes, in floating point, up to count vectors that some matrix of p
// sends to zero. It expands the determinant, with at most the given work, lets a
// term of each sign dominate in turn, and bisects between those weights. This finds
// a term of the rarer sign that random weights would almost never bring out.
func NullVectors(ctx context.Context, p Pencil, work, count int) (vectors [][]float64) {
	det, err := Determinant(ctx, p.entries(), work)
	if err != nil || det.IsZero() || det.CoefficientSign() != 0 {
		return nil
	}
	bySign := map[int][]poly.Monomial{}
	for _, t := range det.Terms() {
		bySign[t.Coef.Sign()] = append(bySign[t.Coef.Sign()], t.Mono)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for ; count > 0 && ctx.Err() == nil; count-- {
		from, to := make([]float64, len(p.Generators)), make([]float64, len(p.Generators))
		for a := range from {
			from[a] = random.NormFloat64()
		}
		copy(to, from)
		for sign, logs := range [][]float64{from, to} {
			terms, lead := bySign[2*sign-1], 2+5*random.Float64()
			for _, power := range terms[random.IntN(len(terms))] {
				logs[power.Var] += lead
			}
		}
		if vector := p.nullVectorBetween(from, to); vector != nil {
			vectors = append(vectors, vector)
		}
	}
	return vectors
}

// nullVectorBetween takes the logarithms of two lists of weights. It returns
// nil if the determinant has the same sign at both.
func (p Pencil) nullVectorBetween(from, to []float64) []float64 {
	const halvings = 24
	signAt := func(logs []float64) float64 {
		_, sign := mat.LogDet(p.at(logs))
		return sign
	}
	first := signAt(from)
	if first == signAt(to) {
		return nil
	}
	for range halvings {
		middle := floats.AddTo(make([]float64, len(from)), from, to)
		floats.Scale(0.5, middle)
		if signAt(middle) == first {
			from = middle
		} else {
			to = middle
		}
	}
	return NullVector(p.at(from))
}

// at returns the matrix for the logarithms of some weights.
func (p Pencil) at(logs []float64) *mat.Dense {
	data := make([]float64, p.Size*p.Size)
	for a, g := range p.Generators {
		weight := math.Exp(logs[a])
		for _, e := range g {
			data[e.Index] += weight * e.Value.Float64()
		}
	}
	return mat.NewDense(p.Size, p.Size, data)
}

// NullVector returns the vector that a matrix, with at least as many rows as columns,
// shortens most. Its largest entry is 1. It is nil if floating point fails.
func NullVector(m *mat.Dense) []float64 {
	var svd mat.SVD
	if !svd.Factorize(m, mat.SVDThinV) {
		return nil
	}
	var right mat.Dense
	svd.VTo(&right)
	_, columns := m.Dims()
	vector := mat.Col(nil, columns-1, &right)
	largest := slices.MaxFunc(vector, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	floats.Scale(1/largest, vector)
	if floats.HasNaN(vector) {
		return nil
	}
	return vector
}
