package equilibrium

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An exact solution is found by rounding most symbols of a numerical one,
// solving for the rest to high precision, and recognising the result as rational.
// It is rational if the symbols solved for occur linearly, so those are preferred.

const (
	// witnessBits bounds the size of the numbers that are recognised.
	witnessBits = 512
	// floatDigits is how many decimal digits of a float64 can be trusted.
	floatDigits = 15
	// PivotTolerance is how far from the others a scaled column must be to be solved for.
	PivotTolerance = 1e-6
	// RankTolerance is the distance below which scaled rows count as dependent.
	RankTolerance = 1e-9
	// Shift is added to each symbol beyond a problem's own, which lies in [-1, 1],
	// to keep it from zero.
	Shift = 2
)

// A Goal returns nil if values for the variables and constants are what is sought.
type Goal func(ctx context.Context, values map[string]rat.Rat) error

// Tiers sorts the symbols that move by how gladly they are solved for.
type Tiers struct{ Brackets, Linear, Constants, Variables []int }

// A Candidate is a numerical solution of some rows, in the symbols of a problem
// and perhaps further ones.
type Candidate struct {
	Rows    []newton.Sum
	Movable []bool
	At      newton.Point
	Tiers   Tiers
	problem *Problem
	fluxes  fluxes
}

// Candidate returns the candidate that solves rows at a point.
func (p *Problem) Candidate(rows []newton.Sum, movable []bool, at newton.Point) Candidate {
	return Candidate{Rows: rows, Movable: movable, At: at, Tiers: p.tiers(movable), problem: p}
}

// LinearCandidate is Candidate in coordinates in which each constant of the
// tier Linear stands for a whole flux. That gives longer numbers, but the
// equations are more often linear in a variable.
func (p *Problem) LinearCandidate(rows []newton.Sum, movable []bool, at newton.Point) Candidate {
	x := p.rateConstants()
	return Candidate{Rows: x.rewrite(rows), Movable: movable, At: x.forward(at), Tiers: p.tiers(movable), problem: p, fluxes: x}
}

func (p *Problem) tiers(movable []bool) (t Tiers) {
	x := p.rateConstants()
	for v := range p.Symbols {
		switch {
		case !movable[v]:
		case v < p.Variables:
			t.Variables = append(t.Variables, v)
		case p.IsBracket(v):
			t.Brackets = append(t.Brackets, v)
		case x[v] != nil:
			t.Linear = append(t.Linear, v)
		default:
			t.Constants = append(t.Constants, v)
		}
	}
	return t
}

// Columns returns, for each symbol, the scaled derivatives of the first rows by its logarithm.
func (c Candidate) Columns(rows int) [][]float64 {
	return newton.Columns(newton.NewSystem(c.Rows[:rows], c.Movable).Jacobian(c.At), indices.Below(len(c.Movable)))
}

// Exact returns a rational steady state near a point that meets the goal, or nil.
func (s *Search) Exact(ctx context.Context, at newton.Point, goal Goal) map[string]rat.Rat {
	p := s.problem
	if len(p.Calls()) > 0 {
		return nil
	}
	plain := p.Candidate(p.Rows, s.System.Movable, at)
	t := plain.Tiers
	if values := plain.Exact(ctx, goal, t.Brackets, t.Linear, t.Constants, t.Variables); values != nil {
		return values
	}
	inFluxes := p.LinearCandidate(p.Rows, s.System.Movable, at)
	if values := inFluxes.Exact(ctx, goal, t.Brackets, t.Linear, t.Variables, t.Constants); values != nil {
		return values
	}
	return inFluxes.Exact(ctx, goal, t.Brackets, t.Linear, t.Constants, t.Variables)
}

// Exact is Rational for rows that may be dependent. It solves for symbols of the earliest tiers that it can.
func (c Candidate) Exact(ctx context.Context, goal Goal, tiers ...[]int) map[string]rat.Rat {
	columns, all := c.Columns(len(c.Rows)), indices.Below(len(c.Rows))
	unknowns := newton.Basis(ctx, columns, PivotTolerance, tiers...)
	gradients := newton.Columns(indices.Pick(columns, unknowns), all)
	c.Rows = indices.Pick(c.Rows, newton.Basis(ctx, gradients, RankTolerance, all))
	return c.Rational(ctx, unknowns, goal)
}

// Rational rounds all symbols but the unknowns, and returns the root if it is
// rational and meets the goal.
func (c Candidate) Rational(ctx context.Context, unknowns []int, goal Goal) map[string]rat.Rat {
	root, ok := c.Root(ctx, unknowns)
	if !ok {
		return nil
	}
	point, ok := root.Rational(ctx, witnessBits)
	if !ok {
		return nil
	}
	values := c.problem.ByName(c.fluxes.back(point))
	if goal(ctx, values) != nil {
		return nil
	}
	return values
}

// Root rounds the other symbols than the unknowns to as few digits as it can,
// in batches, so that those not yet rounded can make up for the change.
func (c Candidate) Root(ctx context.Context, unknowns []int) (*newton.Root, bool) {
	start, ok := c.problem.Round(c.At, floatDigits)
	if !ok || len(unknowns) != len(c.Rows) {
		return nil, false
	}
	system, at := newton.NewSystem(c.Rows, slices.Clone(c.Movable)), c.At
	further := indices.Span(len(c.problem.Symbols), len(c.Movable))
	for _, tier := range [][]int{slices.Concat(c.Tiers.Variables, c.Tiers.Constants), further, c.Tiers.Linear} {
		left := slices.DeleteFunc(indices.Without(tier, unknowns), func(v int) bool { return !c.Movable[v] })
		for len(left) > 0 {
			twoThirds := (2*len(left) + 2) / 3
			batch := left[:min(len(left), max(3, twoThirds))]
			at, ok = c.roundBatch(ctx, system, at, batch, start)
			if !ok {
				return nil, false
			}
			left = left[len(batch):]
		}
	}
	precise, ok := c.problem.Round(at, floatDigits)
	if !ok {
		return nil, false
	}
	for _, v := range unknowns {
		start[v] = precise[v]
	}
	return newton.Solve(ctx, c.Rows, unknowns, start)
}

// roundBatch fixes some symbols of system, stores their values, and returns the solution then.
func (c Candidate) roundBatch(ctx context.Context, system *newton.System, at newton.Point, batch []int, values []rat.Rat) (newton.Point, bool) {
	const steps, farthest = 12, 2 // in logarithms
	for attempt, digits := range []int{1, 1, 2, 3, 5, 8} {
		rounded, ok := c.problem.Round(at, digits)
		if !ok {
			break
		}
		if attempt == 0 && !c.snapToOwn(rounded, at, batch) {
			continue
		}
		trial := newton.Point{Signs: at.Signs, Logs: slices.Clone(at.Logs)}
		logs := newton.Approximate(indices.Pick(rounded, batch)).Logs
		for k, v := range batch {
			system.Movable[v], values[v], trial.Logs[v] = false, rounded[v], logs[k]
		}
		if solution, ok := system.Project(ctx, trial, steps); ok && floats.Distance(solution.Logs, at.Logs, math.Inf(1)) < farthest {
			return solution.Point, true
		}
	}
	return at, false
}

// snapToOwn gives constants of a batch their own values, where those are short and
// close to the point. It reports whether there were any.
func (c Candidate) snapToOwn(rounded []rat.Rat, at newton.Point, batch []int) (snapped bool) {
	const digits, farthest = 4, 0.35 // in logarithms
	p := c.problem
	for _, v := range batch {
		if v < p.Variables || v >= p.Named || c.fluxes[v] != nil {
			continue
		}
		usual, own := p.Source.Usual(v, p.Name(v))
		if own && signOf(usual) == at.Signs[v] && math.Abs(math.Log(math.Abs(usual))-at.Logs[v]) < farthest {
			rounded[v], snapped = RoundFloat(usual, digits), true
		}
	}
	return snapped
}
