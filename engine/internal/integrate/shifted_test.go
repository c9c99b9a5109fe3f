package integrate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/program"
)

func TestShiftedRecoversAPlantedSolution(t *testing.T) {
	const n, shift = 12, 3
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 1))
		gradients, jacobian := make([]program.Gradient, n), make([]float64, n*n)
		// With an odd seed the shift cancels the diagonal, which the sparse factors cannot bear.
		for k := range jacobian {
			if i, j := k/n, k%n; i == j || j == (i+1)%n || rng.IntN(8) == 0 {
				gradients[i], jacobian[k] = append(gradients[i], program.Partial{Input: j}), rng.Float64()
			}
			if k%(n+1) == 0 {
				jacobian[k] = shift * float64(seed%2)
			}
		}
		b := make([]float64, n)
		for k, slope := range jacobian {
			b[k/n] -= slope * float64(k%n)
		}
		for i := range b {
			b[i] += shift * float64(i)
		}
		var work int64
		m := newShifted(gradients)
		if !m.factor(shift, jacobian, slices.Repeat([]float64{1}, n), &work) || m.isDense != (seed%2 == 1) {
			t.Fatalf("seed %d: dense is %v", seed, m.isDense)
		}
		m.solve(b, &work)
		for i, got := range b {
			if math.Abs(got-float64(i)) > 1e-7 {
				t.Fatalf("seed %d: got %v", seed, b)
			}
		}
	}
}
