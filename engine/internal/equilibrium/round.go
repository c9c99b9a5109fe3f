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
	return p.candidate(rows, movable, at, nil)
}

// LinearCandidate is Candidate in coordinates in which the balances are linear
// in as many constants as can be: those of the tier Linear.
func (p *Problem) LinearCandidate(rows []newton.Sum, movable []bool, at newton.Point) Candidate {
	return p.candidate(rows, movable, at, p.rateConstants())
}

func (p *Problem) candidate(rows []newton.Sum, movable []bool, at newton.Point, x fluxes) Candidate {
	c := Candidate{Rows: x.rewrite(rows), Movable: movable, At: x.forward(at), problem: p, fluxes: x}
	for v := range p.Symbols {
		switch {
		case !movable[v]:
		case v < p.Variables:
			c.Tiers.Variables = append(c.Tiers.Variables, v)
		case p.IsBracket(v):
			c.Tiers.Brackets = append(c.Tiers.Brackets, v)
		case x[v] != nil:
			c.Tiers.Linear = append(c.Tiers.Linear, v)
		default:
			c.Tiers.Constants = append(c.Tiers.Constants, v)
		}
	}
	return c
}

// Columns returns, for each symbol, the scaled derivatives of the first rows by its logarithm.
func (c Candidate) Columns(rows int) [][]float64 {
	return newton.Columns(newton.NewSystem(c.Rows[:rows], c.Movable).Jacobian(c.At), indices.Below(len(c.Movable)))
}

// Exact returns a rational steady state near a point that meets the goal, or nil.
func (s *Search) Exact(ctx context.Context, at newton.Point, goal Goal) map[string]rat.Rat {
	if len(s.problem.Calls()) > 0 {
		return nil
	}
	c := s.problem.LinearCandidate(s.problem.Rows, s.System.Movable, at)
	rows, columns, t := c.Rows, c.Columns(len(c.Rows)), c.Tiers
	all := indices.Below(len(rows))
	for _, order := range [][][]int{{t.Brackets, t.Linear, t.Constants, t.Variables}, {t.Brackets, t.Linear, t.Variables, t.Constants}} {
		unknowns := newton.Basis(ctx, columns, PivotTolerance, order...)
		gradients := newton.Columns(indices.Pick(columns, unknowns), all)
		c.Rows = indices.Pick(rows, newton.Basis(ctx, gradients, RankTolerance, all))
		if values := c.Rational(ctx, unknowns, goal); values != nil {
			return values
		}
	}
	return nil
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
	for _, digits := range []int{1, 2, 3, 5, 8} {
		rounded, ok := c.problem.Round(at, digits)
		if !ok {
			break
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

// Round rounds a point to decimal digits. Symbols beyond the problem's own are
// rounded without their Shift.
func (p *Problem) Round(at newton.Point, digits int) ([]rat.Rat, bool) {
	const noise = 1e-12
	values, ok := at.Round(digits)
	for v := len(p.Symbols); ok && v < len(values); v++ {
		values[v] = rat.Int(Shift)
		if w := math.Exp(at.Logs[v]) - Shift; math.Abs(w) > noise {
			values[v] = values[v].Add(RoundFloat(w, digits))
		}
	}
	return values, ok
}

// RoundFloat rounds x to decimal digits. It is 0 for what is no number.
func RoundFloat(x float64, digits int) rat.Rat {
	values, ok := newton.Point{Signs: []int{signOf(x)}, Logs: []float64{math.Log(math.Abs(x))}}.Round(digits)
	if !ok {
		return rat.Rat{}
	}
	return values[0]
}

// ByName names the values of the variables and constants. One that the point
// lacks, or that no equation uses, gets its Usual value.
func (p *Problem) ByName(point []rat.Rat) map[string]rat.Rat {
	values := make(map[string]rat.Rat, p.Named)
	for v, name := range p.Source.Names() {
		if v < len(point) && p.Symbols[v].Used && (!point[v].IsZero() || p.Symbols[v].MayVanish) {
			values[name] = point[v]
		} else {
			values[name] = p.Source.exactUsual(v, name)
		}
	}
	return values
}

// exactUsual is Usual, without the noise of floating point.
func (e Equations) exactUsual(v int, name string) rat.Rat {
	const digits = 12
	value, _ := e.Usual(v, name)
	return RoundFloat(value, digits)
}
