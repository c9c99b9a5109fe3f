package positive

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/flux"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/rat"
)

// So many states are tried on a face: before its proof, and after that has failed.
const (
	quickTries = 4
	exitTries  = 120
)

// confirmedExit returns a state from which a species falls, or nil.
func (p *problem) confirmedExit(b *bound) map[string]rat.Rat {
	if b.exit == nil {
		b.exit = p.seekExit(b, exitTries)
	}
	// The bounds that are only dropped may be all that is in the way.
	for _, other := range p.bounds {
		if b.exit == nil && other.dropped && other.exit == nil && !other.tried {
			other.tried = true
			if other.exit = p.seekExit(other, exitTries); other.exit != nil {
				b.exit = p.seekExit(b, exitTries)
			}
		}
	}
	return b.exit
}

// seekExit returns a state on the face of a bound from which its function falls,
// or nil. The state also keeps the bounds that are neither proved nor seen to be
// crossed, so that what may be an invariant of the model gives no false alarm.
func (p *problem) seekExit(b *bound, tries int) map[string]rat.Rat {
	if !p.affords(len(p.bounds) / 8) {
		return nil
	}
	s := p.newExitSearch(b)
	for try := 0; try < tries && p.affords(s.machine.Cost()/16+len(s.names)); try++ {
		state, onFace := s.draw(try)
		if !onFace {
			break
		}
		if try == 0 || try%descentPeriod == quickTries {
			s.descend(state)
		}
		if s.falls(state) && isNegativeAt(s.rate, state) {
			return state
		}
	}
	return nil
}

func mayHold(b *bound) bool { return !b.dropped || b.exit == nil }

type exitSearch struct {
	problem  *problem
	bound    *bound
	rate     *expr.Expr
	polytope polytope
	names    []string // the variables of the polytope, and then the other symbols of the rate
	source   *rand.Rand
	previous []rat.Rat // the last point drawn
	tied     []bool    // the variables of the polytope that are in an equation or a bound with others

	machine *program.Floats
	refs    []program.Ref // the rate, and then its divisors
	sides   []float64     // the divisors at the start
}

func (p *problem) newExitSearch(b *bound) *exitSearch {
	var rates []*expr.Expr
	for _, slope := range b.slopes {
		rates = append(rates, expr.Mul(expr.Num(slope.Value), p.system.Variables[slope.Index].RHS))
	}
	s := &exitSearch{problem: p, bound: b, rate: flux.WithoutDelays(expr.Add(rates...)), source: rand.New(rand.NewPCG(1, 2))}
	variables := b.support()
	var others []string
	for _, name := range expr.Symbols(s.rate) {
		if i, isVariable := p.index[name]; isVariable {
			variables = append(variables, i)
		} else {
			others = append(others, name)
		}
	}
	s.polytope = p.around(b, variables, mayHold)
	for _, i := range s.polytope.variables {
		s.names = append(s.names, p.system.Variables[i].Name)
	}
	s.names = append(s.names, others...)
	s.tied = make([]bool, len(s.polytope.variables))
	for _, a := range slices.Concat(s.polytope.zero, s.polytope.nonNegative) {
		for _, slope := range a.slopes {
			s.tied[s.polytope.place[slope.Index]] = true
		}
	}
	code := program.New(s.names)
	s.refs = code.Add(append([]*expr.Expr{s.rate}, expr.Divisors(s.rate)...)...)
	s.machine = code.Floats(s.refs)
	start := make([]float64, len(s.names))
	for k, name := range s.names {
		var given bool
		if start[k], given = p.values[name]; !given {
			start[k] = math.NaN()
		}
	}
	s.machine.Run(start)
	for _, ref := range s.refs[1:] {
		s.sides = append(s.sides, s.machine.Value(ref))
	}
	return s
}

// descentPeriod says how often a state is improved, which costs runs for each variable.
const descentPeriod = 16

// descend changes one free variable after another to 0 or by orders of magnitude,
// where that lowers the rate, until the rate is negative.
func (s *exitSearch) descend(state map[string]rat.Rat) {
	rate := s.rateAt(s.floats(state))
	for _, factor := range []rat.Rat{{}, rat.Int(100), rat.New(1, 100), rat.Int(10_000), rat.Int(1_000_000)} {
		for k, tied := range s.tied {
			if rate < 0 || !s.problem.affords(s.machine.Cost()/32) {
				return
			}
			if tied {
				continue
			}
			name := s.names[k]
			before := state[name]
			if state[name] = before.Mul(factor); before.IsZero() {
				state[name] = factor
			}
			if lowered := s.rateAt(s.floats(state)); lowered < rate {
				rate = lowered
			} else {
				state[name] = before
			}
		}
	}
}

func (s *exitSearch) floats(state map[string]rat.Rat) []float64 {
	point := make([]float64, len(s.names))
	for k, name := range s.names {
		point[k] = state[name].Float64()
	}
	return point
}

// rateAt is infinite where the rate has no value, and beyond a pole.
func (s *exitSearch) rateAt(point []float64) float64 {
	s.machine.Run(point)
	for k, ref := range s.refs[1:] {
		if value := s.machine.Value(ref); value == 0 || value*s.sides[k] < 0 {
			return math.Inf(1)
		}
	}
	if rate := s.machine.Value(s.refs[0]); !math.IsNaN(rate) && !math.IsInf(rate, 0) {
		return rate
	}
	return math.Inf(1)
}

// falls asks in floating point whether the rate is negative, on the model's own
// side of each pole, and does not turn just beyond the face, as that of a switch may.
func (s *exitSearch) falls(state map[string]rat.Rat) bool {
	point := s.floats(state)
	if s.rateAt(point) >= 0 {
		return false
	}
	first := s.bound.slopes[0]
	at := &point[s.polytope.place[first.Index]]
	*at -= float64(first.Value.Sign()) * max(1e-12*math.Abs(*at), 1e-200)
	s.machine.Run(point)
	beyond := s.machine.Value(s.refs[0])
	return beyond < 0 || math.IsNaN(beyond)
}
