package draw

import (
	"math"

	"gonum.org/v1/plot/plotter"
)

// unseen is how far a line may stray from a point, in the units of the plot's size.
const unseen = 0.1

// thinned leaves out the points of a line that make no visible difference, by
// the method of Ramer, and of Douglas and Peucker.
func thinned(line plotter.XYs, x, y scale) plotter.XYs {
	if len(line) < 3 {
		return line
	}
	drawn := make(plotter.XYs, len(line))
	for k, at := range line {
		drawn[k] = plotter.XY{X: plotWidth * x.fraction(at.X), Y: plotHeight * y.fraction(at.Y)}
	}
	kept := plotter.XYs{line[0]}
	var keepUpTo func(from, to int)
	keepUpTo = func(from, to int) {
		farthest, most := from, unseen*unseen
		for k := from + 1; k < to; k++ {
			if d := squaredDistance(drawn[k], drawn[from], drawn[to]); d > most {
				farthest, most = k, d
			}
		}
		if farthest == from {
			kept = append(kept, line[to])
			return
		}
		keepUpTo(from, farthest)
		keepUpTo(farthest, to)
	}
	keepUpTo(0, len(line)-1)
	return kept
}

// fraction is how far along the axis a value lies, from 0 to 1.
func (s scale) fraction(value float64) float64 {
	if s.Log {
		return math.Log(value/s.low) / math.Log(s.high/s.low)
	}
	return (value - s.low) / (s.high - s.low)
}

// squaredDistance is that of a point from the segment between a and b.
func squaredDistance(point, a, b plotter.XY) float64 {
	x, y, dx, dy := point.X-a.X, point.Y-a.Y, b.X-a.X, b.Y-a.Y
	if length := dx*dx + dy*dy; length > 0 {
		along := min(max((x*dx+y*dy)/length, 0), 1)
		x, y = x-along*dx, y-along*dy
	}
	return x*x + y*y
}
