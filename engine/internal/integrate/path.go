package integrate

import (
	"context"
	"errors"
	"slices"
)

// ErrWork says that the work allowed was used up.
var ErrWork = errors.New("the work allowed was used up")

// A Path is a solution so far: the state after each step, and a cubic within it.
type Path struct {
	Times []float64 // rising, from the start
	n     int
	// For each time, the state and the two coefficients of the step that ends there.
	data []float64
}

// mostNumbers bounds the memory of a Path, at 100 MB.
const mostNumbers = 12 << 20

// NewPath returns the path that has only the solver's present state.
func NewPath(s *Solver) *Path {
	return &Path{Times: []float64{s.t}, n: s.n, data: append(slices.Clone(s.x), make([]float64, 2*s.n)...)}
}

// Extend takes one step of s, which must be where the path ends, unless its Work has reached work.
func (p *Path) Extend(ctx context.Context, s *Solver, until float64, work int64) error {
	if s.Work >= work || len(p.data) > mostNumbers {
		return ErrWork
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := s.Step(until); err != nil {
		return err
	}
	if len(p.data)+3*p.n > cap(p.data) {
		p.data = slices.Grow(p.data, len(p.data))
	}
	p.Times, p.data = append(p.Times, s.t), append(p.data, s.x...)
	for _, weights := range denseWeights {
		p.data = append(p.data, make([]float64, p.n)...)
		s.step.addStages(p.data[len(p.data)-p.n:], weights, 1)
	}
	return nil
}

// Solve follows x from the time 0 until a later one. With an error, the path is what was computed before it.
func (s *Solver) Solve(ctx context.Context, x []float64, until float64, work int64) (*Path, error) {
	err := s.Start(0, x)
	p := NewPath(s)
	for err == nil && s.t < until {
		err = p.Extend(ctx, s, until, work)
	}
	return p, err
}

// End returns the last time.
func (p *Path) End() float64 { return p.Times[len(p.Times)-1] }

// State returns the variables at Times[k], which the caller must not modify.
func (p *Path) State(k int) []float64 { return p.data[3*k*p.n:][:p.n:p.n] }

// Index returns the first k for which Times[k] is t or later, or else the last.
func (p *Path) Index(t float64) int {
	k, _ := slices.BinarySearch(p.Times, t)
	return min(k, len(p.Times)-1)
}

// At returns the variables at a time, or at the nearer end of the path.
func (p *Path) At(t float64) []float64 {
	k := p.Index(t)
	x := slices.Clone(p.State(k))
	if k > 0 && t < p.Times[k] {
		for i := range x {
			x[i] = p.within(k, i, (t-p.Times[k-1])/(p.Times[k]-p.Times[k-1]))
		}
	}
	return x
}

// within returns variable i after a share of the step that ends at Times[k].
func (p *Path) within(k, i int, share float64) float64 {
	step := p.data[3*k*p.n:]
	return (1-share)*p.State(k - 1)[i] + share*(step[i]+(1-share)*(step[p.n+i]+share*step[2*p.n+i]))
}

// Crossing returns when variable i has a level that it passes in the step that ends at Times[k].
func (p *Path) Crossing(k, i int, level float64) float64 {
	low, high, rising := 0.0, 1.0, p.State(k)[i] > p.State(k - 1)[i]
	for range 30 {
		if middle := (low + high) / 2; (p.within(k, i, middle) < level) == rising {
			low = middle
		} else {
			high = middle
		}
	}
	return p.Times[k-1] + high*(p.Times[k]-p.Times[k-1])
}

// Range returns the least and the greatest value of each variable between two times, at the ends of the steps.
func (p *Path) Range(from, to float64) (low, high []float64) {
	low, high = p.At(from), p.At(from)
	for k, last := p.Index(from), p.Index(to); k <= last; k++ {
		x := p.State(k)
		if p.Times[k] > to {
			x = p.At(to)
		}
		for i, value := range x {
			if value < low[i] {
				low[i] = value
			} else if value > high[i] {
				high[i] = value
			}
		}
	}
	return low, high
}

// Sample returns at most count rising times between two, the ends included.
// Half are evenly spaced, and half follow the steps, which crowd where much happens.
func (p *Path) Sample(from, to float64, count int) []float64 {
	first, last, half := p.Index(from), p.Index(to), count/2
	times := []float64{to}
	for j := range half {
		times = append(times, from+(to-from)*float64(j)/float64(half))
		if t := p.Times[first+(last-first)*j/half]; j > 0 && t > from && t < to {
			times = append(times, t)
		}
	}
	slices.Sort(times)
	return slices.Compact(times)
}
