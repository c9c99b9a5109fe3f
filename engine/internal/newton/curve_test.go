package newton

import (
	"math"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/interval"
)

func TestAdvanceGoesRoundAThinEllipse(t *testing.T) {
	const thin = 1e-3
	c := &Curve{Linearise: func(x, f, jacobian []float64) bool {
		f[0], jacobian[0], jacobian[1] = x[0]*x[0]+x[1]*x[1]/(thin*thin)-1, 2*x[0], 2*x[1]/(thin*thin)
		return true
	}}
	here, ok := c.Correct([]float64{0, 1.1 * thin}, []float64{1, 0}, 1)
	if !ok {
		t.Fatal("no start")
	}
	turned := 0.0
	for steps, length := 0, 0.1; turned < 2*math.Pi; steps++ {
		var next Place
		next, length, ok = c.Advance(here, length)
		if !ok || steps > 500 || next.Orientation != here.Orientation {
			t.Fatalf("lost after %d steps, at %v", steps, here.X)
		}
		angle := math.Remainder(math.Atan2(here.X[1]/thin, here.X[0])-math.Atan2(next.X[1]/thin, next.X[0]), 2*math.Pi)
		if angle <= 0 || math.Abs(math.Hypot(next.X[0], next.X[1]/thin)-1) > 1e-9 {
			t.Fatalf("a step from %v to %v", here.X, next.X)
		}
		here, turned = next, turned+angle
	}
}

func TestEncloseLinearHoldsEverySolution(t *testing.T) {
	matrix := func(corner interval.Float) [][]interval.Entry[interval.Float] {
		one := interval.Point(1)
		return [][]interval.Entry[interval.Float]{{{Column: 0, Value: one}, {Column: 1, Value: one}}, {{Column: 0, Value: one}, {Column: 1, Value: corner}}}
	}
	b, sizes := []interval.Float{interval.Point(0), interval.Point(1)}, []float64{1, 1}
	// The second unknown is 1/(corner − 1).
	if x, ok := EncloseLinear(matrix(interval.Float{Lo: 2.9, Hi: 3.1}), b, sizes); !ok || !x[1].Has(1/1.9) || !x[1].Has(1/2.1) || x[1].Has(0.4) {
		t.Errorf("%v, %v", x, ok)
	}
	if x, ok := EncloseLinear(matrix(interval.Float{Lo: 0.99, Hi: 3}), b, sizes); ok {
		t.Errorf("%v, though one of the matrices is singular", x)
	}
}
