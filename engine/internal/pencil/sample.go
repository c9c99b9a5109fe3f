package pencil

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// showsBothSigns samples the determinant in floating point. It serves only to
// give up early: a wrong answer could lose a proof, but not make one.
func (p Pencil) showsBothSigns() bool {
	const samples, worstCondition = 24, 1e10
	if p.Size < 4 || p.Size > 200 {
		return false
	}
	rng, seen := rand.New(rand.NewPCG(1, 1)), map[float64]bool{}
	data := make([]float64, p.Size*p.Size)
	var lu mat.LU
	for k := 0; k < samples && len(seen) < 2; k++ {
		clear(data)
		for _, g := range p.Generators {
			// A heavy tail lets a few generators outweigh very many.
			weight := math.Exp(float64(1+k%3) * rng.ExpFloat64())
			for _, e := range g {
				data[e.Index] += weight * e.Value.Float64()
			}
		}
		for i := range p.Size {
			row := data[i*p.Size : (i+1)*p.Size]
			floats.Scale(1/floats.Norm(row, 1), row)
		}
		if lu.Factorize(mat.NewDense(p.Size, p.Size, data)); lu.Cond() < worstCondition {
			_, sign := lu.LogDet()
			seen[sign] = true
		}
	}
	return len(seen) > 1
}
