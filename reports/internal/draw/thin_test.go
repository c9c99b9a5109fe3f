package draw

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot/plotter"
)

func TestThinningKeepsWhatCanBeSeen(t *testing.T) {
	var flat, spike, decay, back plotter.XYs
	for k := range 1000 {
		x := float64(k)
		flat, decay = append(flat, plotter.XY{X: x, Y: 1}), append(decay, plotter.XY{X: x, Y: math.Exp(-x / 100)})
		back = append(back, plotter.XY{X: 800 - math.Abs(x-800), Y: 1})
	}
	spike = slices.Clone(flat)
	spike[500].Y = 1.01
	x, linear, logarithmic := scale{high: 1000}, scale{high: 2}, scale{Axis: Axis{Log: true}, low: 1e-5, high: 1}
	for name, c := range map[string]struct {
		line plotter.XYs
		y    scale
		kept []int
	}{
		"flat":                    {flat, linear, []int{0, 999}},
		"a spike of one point":    {spike, linear, []int{0, 499, 500, 501, 999}},
		"straight in logarithms":  {decay, logarithmic, []int{0, 999}},
		"turning back on its way": {back, linear, []int{0, 800, 999}},
	} {
		var want plotter.XYs
		for _, k := range c.kept {
			want = append(want, c.line[k])
		}
		if got := thinned(c.line, x, c.y); !slices.Equal(got, want) {
			t.Errorf("%s: %v, want %v", name, got, want)
		}
	}
}
