package stability

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/internal/interval"
)

// product encloses a·b by products of middles and radii in plain floating point,
// which is far faster than entry by entry. A sum of n products, in
// any order, errs by at most (n + 2)·2^-52 times the sum of their magnitudes,
// underflow aside (Rump, "Fast interval matrix multiplication").
func product(a, b [][]interval.Float) [][]interval.Float {
	const underflow = 1e-290
	n := len(a)
	roundoff := float64(n+2) * 0x1p-52
	var middle, own, inherited mat.Dense
	middle.Mul(mapped(a, interval.Float.Mid), mapped(b, interval.Float.Mid))
	own.Mul(mapped(a, func(x interval.Float) float64 { return math.Abs(x.Mid()) }), mapped(b, func(x interval.Float) float64 {
		return x.Abs().Mul(interval.Point(roundoff)).Add(interval.Point(radius(x))).Hi
	}))
	inherited.Mul(mapped(a, radius), mapped(b, interval.Float.Magnitude))
	result := make([][]interval.Float, n)
	for i := range result {
		result[i] = make([]interval.Float, n)
		for j := range n {
			result[i][j] = interval.Around(middle.At(i, j), (own.At(i, j)+inherited.At(i, j))*(1+4*roundoff)+underflow)
			if !result[i][j].IsBounded() {
				result[i][j] = interval.Entire
			}
		}
	}
	return result
}

func radius(x interval.Float) float64 { return x.Sub(interval.Point(x.Mid())).Magnitude() }

func mapped(a [][]interval.Float, f func(interval.Float) float64) *mat.Dense {
	m := mat.NewDense(len(a), len(a), nil)
	for i, row := range a {
		for j, entry := range row {
			m.Set(i, j, f(entry))
		}
	}
	return m
}
