// Package integrate follows stiff differential equations in floating point.
// Nothing that it computes is a proof.
package integrate

import (
	"errors"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// The reasons for which a solution cannot be continued.
var (
	ErrUndefined = errors.New("a rate is undefined")
	ErrStalled   = errors.New("the steps in time became too short")
)

// A Solver advances one solution at a time. It is not safe for concurrent use.
type Solver struct {
	// Tolerance is the relative error allowed in one step.
	Tolerance float64
	// LongestStep, if positive, limits the steps. Long ones damp a growing mode that is still too small to be seen.
	LongestStep float64
	// Work counts the operations so far, in the units of newton.Equations.Work.
	Work int64

	n              int
	rows           []program.Ref
	gradients      []program.Gradient // by the variables, and then by the time
	values, slopes machine
	switches       switches
	timed          bool

	t, h   float64 // h is the next step to try
	x, f   []float64
	peaks  []float64 // the largest magnitudes so far
	floors []float64 // the magnitudes below which errors are absolute
	// The Jacobian at x, row after row, and the derivative by the time.
	jacobian, drift []float64
	inputs          []float64
	step            rodas
	linear          *shifted
}

// New compiles x' = rates, in which the only symbols are the variables and the time.
func New(rates []*expr.Expr, variables []string, time string) *Solver {
	n := len(variables)
	p := program.New(append(slices.Clip(variables), time))
	s := &Solver{Tolerance: 1e-6, n: n, rows: p.Add(rates...), step: newRodas(n)}
	s.switches = findSwitches(p, s.rows)
	s.timed = slices.Contains(expr.Symbols(rates...), time)
	s.gradients = p.Jacobian(s.rows, n+1)
	s.linear = newShifted(s.gradients)
	s.values, s.slopes = newMachine(p, s.rows), newMachine(p, slices.Concat(s.rows, program.Refs(s.gradients)))
	for _, vector := range []*[]float64{&s.x, &s.f, &s.peaks, &s.floors, &s.drift} {
		*vector = make([]float64, n)
	}
	s.jacobian, s.inputs = make([]float64, n*n), make([]float64, n+1)
	s.Work = 40 * int64(len(p.Steps()))
	return s
}

// A machine computes the rates, and perhaps their derivatives, for a known Work.
type machine struct {
	*program.Floats
	work int64
}

func newMachine(p *program.Program, outputs []program.Ref) machine {
	extra := map[program.Op]int64{program.OpPow: 20, program.OpExp: 4, program.OpLn: 4, program.OpSin: 6, program.OpCos: 6}
	m := machine{Floats: p.Floats(outputs), work: int64(p.Inputs())}
	_, varying := p.Needed(outputs)
	for _, ref := range varying {
		m.work += 1 + extra[p.Steps()[ref].Op]
	}
	return m
}

// Start begins a solution at x, at the time t.
func (s *Solver) Start(t float64, x []float64) error {
	s.t = t
	copy(s.x, x)
	typical := typicalSize(x)
	for i, value := range x {
		if s.peaks[i], s.floors[i] = math.Abs(value), depth*typical; value != 0 {
			s.floors[i] = depth * min(typical, math.Abs(value))
		}
	}
	if !s.linearise() {
		return ErrUndefined
	}
	speed := 0.0
	for i, rate := range s.f {
		speed = max(speed, math.Abs(s.jacobian[i*s.n+i]), math.Abs(rate)/max(s.peaks[i], typical))
	}
	if s.h = 1e-6; speed > 0 {
		s.h = 1e-4 / speed
	}
	if s.timed {
		s.h = min(s.h, 1e-6)
	}
	s.h = max(s.h, 1e-12*t)
	return nil
}

// depth is how far below its peak a variable keeps its relative accuracy, so that it can rise again from a deep trough.
const depth = 1e-9

// typicalSize returns the median magnitude of the entries that are not 0, or else 1.
func typicalSize(x []float64) float64 {
	var sizes []float64
	for _, value := range x {
		if value != 0 {
			sizes = append(sizes, math.Abs(value))
		}
	}
	if len(sizes) == 0 {
		return 1
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}

// Time returns how far the solution has come.
func (s *Solver) Time() float64 { return s.t }

// State returns the variables at Time. Like the next three results, it is overwritten by Step.
func (s *Solver) State() []float64 { return s.x }

// Rates returns the right-hand sides at State.
func (s *Solver) Rates() []float64 { return s.f }

// Jacobian returns their derivatives, row after row, with 0 for one that is infinite.
func (s *Solver) Jacobian() []float64 { return s.jacobian }

// Peaks returns the largest magnitude that each variable has had.
func (s *Solver) Peaks() []float64 { return s.peaks }

// Timed reports whether the rates have the time.
func (s *Solver) Timed() bool { return s.timed }

// overhead is the Work of a step beside its rates and its linear systems.
func (s *Solver) overhead() int64 { return int64(50*s.n + len(s.linear.sparse.Filled) + 250) }

// Step takes one step, which ends no later than until. It does not allocate.
func (s *Solver) Step(until float64) error {
	const mostTries, safety, mostGrowth, mostShrinking = 100, 0.9, 6, 0.2
	growth, failure := float64(mostGrowth), ErrStalled
	for range mostTries {
		h := s.h
		if s.LongestStep > 0 {
			h = min(h, s.LongestStep)
		}
		if s.t+h == s.t {
			break
		}
		end, resume := s.switches.firstInTime(s.t, min(s.t+h, until), &s.Work)
		misfit := s.attempt(end)
		// The error of the embedded solution is of order 4 in the step.
		change := min(growth, max(mostShrinking, safety/math.Sqrt(math.Sqrt(misfit))))
		if misfit <= 1 {
			if end == s.t+h {
				s.h = h * change
			}
			return s.accept(resume)
		}
		if failure = ErrStalled; math.IsNaN(misfit) {
			failure, change = ErrUndefined, mostShrinking
		}
		s.h, growth = (end-s.t)*change, 1
	}
	return failure
}

func (s *Solver) accept(t float64) error {
	s.t = t
	copy(s.x, s.step.to)
	for i, value := range s.x {
		s.peaks[i] = max(s.peaks[i], math.Abs(value))
		s.floors[i] = max(s.floors[i], depth*s.peaks[i])
	}
	if s.timed {
		// A step much longer than the past could leap over a smooth pulse.
		s.h = min(s.h, max(s.t/8, 1e-6))
	}
	if !s.linearise() {
		return ErrUndefined
	}
	return nil
}

// rates stores the right-hand sides in f, and reports whether they are finite. If they are
// not, it tries again without the negative values that are only errors, for the sake of roots and powers.
func (s *Solver) rates(m machine, t float64, x, f []float64) bool {
	copy(s.inputs, x)
	s.inputs[s.n] = t
	if s.run(m, f) {
		return true
	}
	for i, value := range x {
		if value < 0 && s.x[i] >= 0 && -value < s.floors[i] {
			s.inputs[i] = 0
		}
	}
	return s.run(m, f)
}

func (s *Solver) run(m machine, f []float64) bool {
	m.Run(s.inputs)
	s.Work += m.work
	finite := true
	for i, ref := range s.rows {
		f[i] = m.Value(ref)
		finite = finite && interval.IsFinite(f[i])
	}
	return finite
}

func (s *Solver) linearise() bool {
	finite := s.rates(s.slopes, s.t, s.x, s.f)
	for i, gradient := range s.gradients {
		for _, partial := range gradient {
			slope := s.slopes.Value(partial.Ref)
			if !interval.IsFinite(slope) {
				slope = 0
			}
			if partial.Input == s.n {
				s.drift[i] = slope
			} else {
				s.jacobian[i*s.n+partial.Input] = slope
			}
		}
	}
	return finite
}
