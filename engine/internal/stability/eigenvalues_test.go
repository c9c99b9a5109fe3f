package stability

import (
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/interval"
)

func TestAMatrixOnWhichTheQRIterationFailsIsNoFault(t *testing.T) {
	const n = 5
	matrix := []float64{
		0, 1e-10, 0, 1e60, 0,
		0, 0, 0, 0, -9.999999999999999e-111,
		0, 0, 0, -1e30, 0,
		0, 9.999999999999999e-111, 0, 0, -1e110,
		-1e40, 0, 0, 1e80, 0,
	}
	// Where products are fused, the iteration may converge.
	if values := Eigenvalues(slices.Clone(matrix), n); values != nil && len(values) != n {
		t.Errorf("got %v", values)
	}
	rows := make([][]interval.Float, n)
	for k, entry := range matrix {
		rows[k/n] = append(rows[k/n], interval.Point(entry))
	}
	// The third column is zero, so 0 is an eigenvalue, which has no side.
	if r := decideInFloats(rows); r.Undecided == 0 {
		t.Errorf("got %+v", r)
	}
}
