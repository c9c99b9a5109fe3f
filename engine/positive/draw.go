package positive

import (
	"math"
	"strconv"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Tied variables move only on every few tries, and in a large polytope never,
// since moving them takes a linear program.
const (
	movingPeriod = 4
	mostMoved    = 80
)

// draw returns the point of the face next to the initial state, and on later
// tries next to ever more distant ones. It reports false if it finds no such point.
func (s *exitSearch) draw(try int) (map[string]rat.Rat, bool) {
	n := len(s.polytope.variables)
	point := make([]rat.Rat, len(s.names))
	for k := range s.names {
		point[k] = s.target(k, try)
	}
	switch {
	case try == 0:
		// The initial state meets all that does not bear on the face.
		if !s.project(s.problem.around(s.bound, s.bound.support(), mayHold), point) {
			return nil, false
		}
	case try%movingPeriod == 1 && n <= mostMoved:
		if !s.project(s.polytope, point) {
			return nil, false
		}
		// A projection has many zeros, and the middle of two has fewer.
		for k := 0; k < n && try%(2*movingPeriod) == 1; k++ {
			if s.tied[k] {
				point[k] = point[k].Add(s.previous[k]).Quo(rat.Int(2))
			}
		}
	default:
		for k, tied := range s.tied {
			if tied {
				point[k] = s.previous[k]
			}
		}
	}
	s.previous = point
	state := map[string]rat.Rat{}
	for k, name := range s.names {
		state[name] = point[k]
	}
	return state, true
}

// target returns a value for name k, with few digits, so that a reader can check the state.
func (s *exitSearch) target(k, try int) rat.Rat {
	isVariable := k < len(s.polytope.variables)
	if isVariable && try == 0 {
		if exact, given := s.problem.start[s.polytope.variables[k]]; given {
			return exact
		}
	}
	value, given := s.problem.values[s.names[k]]
	digits, chanceOfZero := 1, 0.1
	if try%3 == 0 {
		chanceOfZero = 0.75 // a sum with one term that can be negative needs the others gone
	}
	switch {
	case given && (try == 0 || !isVariable):
		digits = -1
	case try == 0 && s.names[k] == s.problem.system.Time, isVariable && try > quickTries && s.source.Float64() < chanceOfZero:
		value = 0
	case try == 0:
		value = 1
	default:
		if value == 0 || s.source.IntN(4) == 0 {
			value = 1
		}
		value *= math.Exp((0.5 + float64(try)/20) * s.source.NormFloat64())
		if isVariable && s.polytope.free[k] && try > quickTries && s.source.IntN(3) == 0 {
			value = -value
		}
		digits = try / 40
	}
	exact, _ := rat.Parse(strconv.FormatFloat(value, 'e', digits, 64))
	return exact
}

// project moves a point into a part of the search's polytope, in place and not far.
// Each variable gets two more, for how far it lies above and below its target.
func (s *exitSearch) project(t polytope, point []rat.Rat) bool {
	n, one := len(t.variables), rat.Int(1)
	at := func(k int) *rat.Rat { return &point[s.polytope.place[t.variables[k]]] }
	if len(t.zero) == 1 && len(t.nonNegative) == 0 && s.bound.isVariable() {
		*at(t.place[s.bound.slopes[0].Index]) = rat.Rat{}
		return true
	}
	if !s.problem.affords(entryCost * n * (2 + len(t.zero)/4)) {
		return false
	}
	problem := t.program()
	problem.Variables, problem.Cost = 3*n, make([]rat.Rat, 3*n)
	for k := range n {
		problem.Cost[n+k], problem.Cost[2*n+k] = rat.Int(1+s.source.Int64N(9)), rat.Int(1+s.source.Int64N(9))
		row := lp.Vector{{Index: k, Value: one}, {Index: n + k, Value: one.Neg()}, {Index: 2*n + k, Value: one}}
		problem.Constraints = append(problem.Constraints, lp.Constraint{Row: row, Bound: *at(k)})
	}
	solution, err := lp.Solve(s.problem.ctx, problem)
	if err != nil || !solution.Feasible {
		return false
	}
	for k := range n {
		*at(k) = solution.Point[k]
	}
	return true
}
