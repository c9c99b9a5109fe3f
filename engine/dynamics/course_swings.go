package dynamics

import (
	"math"
	"slices"
)

// swings describes the second half of a solution by its returns to a section:
// the moments at which one variable rises through the middle of its range.
type swings struct {
	returns int
	// period is that of the shortest cycle of returns which nearly repeats, or 0.
	period float64
	// drift is how much the state at a return changes in a period, relative to the swings.
	drift float64
	// sizes are the variable's ranges in each third of the time.
	sizes [3]float64
}

// The drifts up to which a cycle repeats. The first is a little above the integrator's own damping.
const (
	exactly = 5e-5
	nearly  = 1e-2
)

func (s swings) repeats(within float64) bool { return s.period > 0 && s.drift <= within }

// fate judges swings that did not come to repeat exactly. Those of a damped
// oscillation shrink by a steady factor, and those near a cycle by less and less.
func (s swings) fate() (Fate, float64) {
	const manyReturns = 12
	if s.returns < 4 {
		return Undecided, 0
	}
	earlier, later := math.Log(s.sizes[1]/s.sizes[0]), math.Log(s.sizes[2]/s.sizes[1])
	switch steady := math.Abs(earlier)+math.Abs(later) < 0.5; {
	case s.period > 0 && earlier < -2e-3 && later < 0.8*earlier:
		return Damped, s.period
	case s.repeats(nearly) && steady && (later > -2e-3 || later > 0.5*earlier):
		return Oscillates, s.period
	case s.returns >= manyReturns && steady && !s.repeats(nearly) && (earlier > 0 || later > 0 || earlier+later > -0.01):
		return Oscillates, 0
	}
	return Undecided, 0
}

func (f *follower) swings() swings {
	const longestCycle, fewestCycles, noise = 12, 3, 1e-3
	from, to := f.path.End()/2, f.path.End()
	low, high := f.path.Range(from, to)
	leader, times, depth := f.section(from, low, high)
	s := swings{returns: len(times)}
	if leader < 0 {
		return s
	}
	for third := range s.sizes {
		least, most := f.path.Range(from+(to-from)*float64(third)/3, from+(to-from)*float64(third+1)/3)
		s.sizes[third] = most[leader] - least[leader]
	}
	scales := make([]float64, len(low))
	for i := range scales {
		scales[i] = max(high[i]-low[i], 0.1*depth*max(high[i], -low[i]), 1e3*negligible*f.solver.Peaks()[i], math.SmallestNonzeroFloat64)
	}
	last := len(times) - 1
	end := f.path.At(times[last])
	gap := func(k int) (worst float64) {
		for i, value := range f.path.At(times[k]) {
			worst = max(worst, math.Abs(value-end[i])/scales[i])
		}
		return worst
	}
	for cycle := 1; cycle <= min(longestCycle, last/fewestCycles); cycle++ {
		cycles := last / cycle
		first := last - cycles*cycle
		period := (times[last] - times[first]) / float64(cycles)
		// The states at the returns do not show the size of a forced swing in one variable, or a change of pace.
		drift := max(gap(last-cycle)-noise, gap(first)/float64(cycles), math.Abs((times[last]-times[last-cycle])/period-1)/float64(cycles))
		if shrinking := math.Abs(s.sizes[2]/s.sizes[0] - 1); shrinking > 0.02 {
			drift = max(drift, shrinking/float64(cycles))
		}
		if drift < 5*nearly && to-times[last] < 1.1*period && (s.period == 0 || drift < s.drift/20 && s.drift > 2*noise) {
			s.period, s.drift = period, drift
		}
	}
	return s
}

// section chooses the variable that swings most for its size, and returns when it
// rises through the middle of its range, and that relative size. It is -1 if none swings.
func (f *follower) section(from float64, low, high []float64) (leader int, times []float64, depth float64) {
	const fewestReturns, noise = 4, 1e-4
	leader = -1
	var steps []int
	for i := range low {
		size := max(high[i], -low[i])
		relative := (high[i] - low[i]) / size
		if !(relative > max(noise, depth)) || size < 1e3*negligible*f.solver.Peaks()[i] {
			continue
		}
		var rises []int
		middle := (low[i] + high[i]) / 2
		for k := f.path.Index(from) + 1; k < len(f.path.Times); k++ {
			if f.path.State(k - 1)[i] < middle && f.path.State(k)[i] >= middle {
				rises = append(rises, k)
			}
		}
		if len(rises) >= fewestReturns {
			leader, depth, steps = i, relative, slices.Clip(rises)
		}
	}
	for _, k := range steps {
		times = append(times, f.path.Crossing(k, leader, (low[leader]+high[leader])/2))
	}
	return leader, times, depth
}
