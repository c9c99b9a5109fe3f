package draw_test

import (
	"encoding/xml"
	"math"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/reports/internal/draw"
)

func TestPlotIsWellFormedWhateverItIsGiven(t *testing.T) {
	for _, values := range [][]float64{{1, 2, 3}, {0, 0, 0}, {5, 5, 5}, {-1, math.NaN(), 1e300}, {1e-200, 1e-20, 1e20}, {1}, nil} {
		for _, log := range []bool{false, true} {
			svg := draw.Plot{
				X: draw.Axis{Label: "<time>", Log: log}, Y: draw.Axis{Log: log},
				Lines: []draw.Line{{Label: "a<b", X: []float64{1, 2, 3}, Y: values, Dashed: true}, {Label: "a<b", X: values, Y: values}},
				Marks: []draw.Mark{{Label: "fold", X: 2, Y: 2}},
			}.SVG()
			if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
				t.Errorf("%v: %v in %s", values, err, svg)
			}
			if strings.Count(svg, "a&lt;b") != 1 || !strings.Contains(svg, ">fold<") || !strings.Contains(svg, "dasharray") {
				t.Errorf("%v: the legend is wrong in %s", values, svg)
			}
		}
	}
	if (draw.Plot{}).Figure("empty") != nil {
		t.Error("an empty plot makes a figure")
	}
}
