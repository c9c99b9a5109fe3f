package draw

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// An Axis spans the points of its plot. A logarithmic one shows at most the highest Decades, or 8 if that is 0.
type Axis struct {
	Label   string
	Log     bool
	Decades int
}

func (a Axis) shows(value float64) bool {
	const extreme = 1e150
	return math.Abs(value) < extreme && (!a.Log || value > 1/extreme)
}

type scale struct {
	Axis
	low, high float64
}

func (a Axis) scale(values []float64) scale {
	if len(values) == 0 {
		values = []float64{1}
	}
	s := scale{Axis: a, low: slices.Min(values), high: slices.Max(values)}
	if size := max(s.high, -s.low); size < 1e-150 {
		s.low, s.high = 0, 1
	} else if s.high-s.low < 1e-6*size {
		s.low, s.high = s.low-size/10, s.high+size/10
	}
	if s.Decades <= 0 {
		s.Decades = 8
	}
	switch {
	case a.Log:
		s.low = max(s.low, s.high/math.Pow10(s.Decades))
	case s.low > 0 && s.low < s.high/4:
		s.low = 0
	}
	return s
}

func (s scale) apply(axis *plot.Axis) {
	axis.Label.Text, axis.Min, axis.Max = doc.Plain(doc.Shorten(s.Label, 36)).String(), s.low, s.high
	ticks := s.evenTicks()
	if s.Log {
		axis.Scale = plot.LogScale{}
	}
	if s.Log && s.high > 10*s.low {
		ticks = s.decadeTicks()
	}
	axis.Tick.Marker = ticks
}

const mostTicks = 6

func (s scale) evenTicks() (ticks plot.ConstantTicks) {
	unit := math.Pow10(int(math.Floor(math.Log10((s.high - s.low) / mostTicks))))
	step := unit
	for _, multiple := range []float64{2, 5, 10} {
		if (s.high-s.low)/step > mostTicks {
			step = multiple * unit
		}
	}
	for k := math.Ceil(s.low/step - 1e-9); k*step <= s.high+1e-9*step; k++ {
		ticks = append(ticks, tick(min(max(k*step, s.low), s.high), k*step))
	}
	return ticks
}

func (s scale) decadeTicks() (ticks plot.ConstantTicks) {
	first, last := int(math.Ceil(math.Log10(s.low)-1e-9)), int(math.Floor(math.Log10(s.high)+1e-9))
	multiples := []float64{1}
	if last-first < 2 {
		multiples = []float64{1, 3}
	}
	stride := (last-first)/mostTicks + 1
	for e := first - 1; e <= last; e++ {
		for _, multiple := range multiples {
			if value := multiple * math.Pow10(e); e%stride == 0 && value > s.low*(1-1e-9) && value < s.high*(1+1e-9) {
				ticks = append(ticks, tick(min(max(value, s.low), s.high), value))
			}
		}
	}
	return ticks
}

var shortExponents = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

func tick(at, value float64) plot.Tick {
	format := byte('g')
	if size := math.Abs(value); value == 0 {
		value = 0 // and not −0
	} else if size >= 1e5 || size < 1e-3 {
		format = 'e'
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 9, 64), 64)
	return plot.Tick{Value: at, Label: shortExponents.Replace(strconv.FormatFloat(rounded, format, -1, 64)) + " "}
}
