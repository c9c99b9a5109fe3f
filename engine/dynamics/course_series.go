package dynamics

import (
	"cmp"
	"math"
	"slices"
)

// What a course shows.
const (
	shownVariables = 5
	shownTimes     = 240
	shownPeriods   = 4
)

// illustrate gives the course the time series of the variables that change most.
func (f *follower) illustrate(c *Course) {
	from, to := f.span(c)
	if !(to > from) {
		return
	}
	c.Times = f.path.Sample(from, to, shownTimes)
	shown := f.telling(c, from, to)
	for _, i := range shown {
		c.Series = append(c.Series, Series{Name: f.names[i]})
	}
	for _, t := range c.Times {
		x := f.path.At(t)
		for k, i := range shown {
			c.Series[k].Values = append(c.Series[k].Values, x[i])
		}
	}
	// The time is logarithmic if half of some variable's motion would be lost in the first hundredth of the axis.
	low, high := f.path.Range(from, to)
	earlyLow, earlyHigh := f.path.Range(from, from+(to-from)/100)
	c.LogTime = from == 0 && c.Fate != Damped && slices.ContainsFunc(shown, func(i int) bool {
		return earlyHigh[i]-earlyLow[i] > (high[i]-low[i])/2
	})
}

func (f *follower) span(c *Course) (from, to float64) {
	end := f.path.End()
	switch c.Fate {
	case Reaches, Rests:
		return 0, min(end, 1.5*c.Time)
	case Oscillates, Damped:
		if c.Period > 0 {
			return max(0, end-shownPeriods*c.Period), end
		}
		return end * max(0.5, 1-0.5*3*shownPeriods/float64(f.swings().returns)), end
	case Grows:
		// Far enough to show the trend, and not so far that the start is lost.
		largest := max(slices.Max(f.start), -slices.Min(f.start), 1)
		for k, t := range f.path.Times {
			if x := f.path.State(k); max(slices.Max(x), -slices.Min(x)) > 1e4*largest {
				return 0, t
			}
		}
	}
	return 0, end
}

// telling returns the variables that the course names, and then those that change
// most for their size, of which large ones are preferred, since they share an axis.
func (f *follower) telling(c *Course, from, to float64) []int {
	low, high := f.path.Range(from, to)
	scores := make([]float64, len(low))
	var moving []int
	for i, name := range f.names {
		change := high[i] - low[i]
		if size := max(high[i], -low[i]); change > 1e-4*size && (from == 0 || size > negligible*f.solver.Peaks()[i]) {
			moving, scores[i] = append(moving, i), math.Log(change/size)+math.Log(change)/4
		}
		if slices.Contains(c.Variables, name) {
			scores[i] += 1e3
		}
	}
	slices.SortStableFunc(moving, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	moving = moving[:min(len(moving), shownVariables)]
	slices.Sort(moving)
	return moving
}
