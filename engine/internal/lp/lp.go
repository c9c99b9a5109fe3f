// Package lp solves sparse linear programs and lists the extreme rays of
// cones, in exact arithmetic. Every answer carries its proof: a point, or a
// Farkas vector. No function modifies its arguments.
package lp

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Relation compares the left side of a Constraint with its bound.
type Relation int

// The relations. A strict inequality of a homogeneous problem is "at least 1".
const (
	Equal Relation = iota
	AtLeast
	AtMost
)

// A Constraint relates Row·x to Bound.
type Constraint struct {
	Row      Vector
	Relation Relation
	Bound    rat.Rat
}

// A Problem asks for a point x that meets all constraints.
type Problem struct {
	Variables   int
	Constraints []Constraint
	// Free marks the variables that may be negative. Nil marks none.
	Free []bool
	// Cost holds a weight for each variable, none negative. The point found
	// minimises the weighted sum of the |x_j|. Nil weighs each by 1.
	Cost []rat.Rat
	// Work, unless 0, bounds the arithmetic, in about operations on small fractions.
	Work int
}

// ErrTooMuchWork reports that Solve reached the problem's limit.
var ErrTooMuchWork = limit.TooLarge("the linear program takes too much work")

// A Solution holds a point if Feasible, and otherwise the proof that there is none.
type Solution struct {
	Feasible bool
	Point    []rat.Rat
	// Farkas holds a multiplier y_i for each constraint: y_i ≤ 0 for AtLeast
	// and y_i ≥ 0 for AtMost. No coefficient of Σ y_i·Row_i is negative, those
	// of free variables are zero, and yet Σ y_i·Bound_i < 0.
	Farkas []rat.Rat
	// Work is what Solve has spent, also if it fails.
	Work int
}

// Solve decides p. Its errors are ErrTooMuchWork and that of the context.
func Solve(ctx context.Context, p Problem) (Solution, error) {
	t, negativePart := standardForm(p)
	stuck, err := t.dualSimplex(ctx, p.Work)
	if err != nil {
		return Solution{Work: t.work}, err
	}
	if stuck >= 0 {
		return Solution{Farkas: t.farkas(stuck), Work: t.work}, nil
	}
	x := t.point()
	for j, column := range negativePart {
		x[j] = x[j].Sub(x[column])
	}
	return Solution{Feasible: true, Point: x[:p.Variables:p.Variables], Work: t.work}, nil
}

// standardForm turns p into equations in non-negative columns. It returns the
// column that holds the negative part of each free variable.
func standardForm(p Problem) (*tableau, map[int]int) {
	cost := slices.Clone(p.Cost)
	if cost == nil {
		cost = slices.Repeat([]rat.Rat{rat.Int(1)}, p.Variables)
	}
	negativePart := map[int]int{}
	for j, free := range p.Free {
		if free {
			negativePart[j] = len(cost)
			cost = append(cost, cost[j])
		}
	}
	rows, bounds := make([]Vector, len(p.Constraints)), make([]rat.Rat, len(p.Constraints))
	for i, c := range p.Constraints {
		rows[i], bounds[i] = slices.Clone(c.Row), c.Bound
		for _, e := range c.Row {
			if column, free := negativePart[e.Index]; free {
				rows[i] = append(rows[i], entry(column, e.Value.Neg()))
			}
		}
		if c.Relation != Equal {
			slack := rat.Int(1)
			if c.Relation == AtLeast {
				slack = slack.Neg()
			}
			rows[i] = append(rows[i], entry(len(cost), slack))
			cost = append(cost, rat.Rat{})
		}
	}
	return newTableau(rows, bounds, cost), negativePart
}

// PositiveKernel looks for a v with S·v = 0 and every v_j ≥ 1, where S has the
// given rows. If there is none, Farkas is a y such that y·S is not zero and has
// no negative coordinate (Stiemke's alternative).
func PositiveKernel(ctx context.Context, rows []Vector, columns int) (Solution, error) {
	ones := slices.Repeat([]rat.Rat{rat.Int(1)}, columns)
	p := Problem{Variables: columns}
	for _, row := range rows {
		p.Constraints = append(p.Constraints, Constraint{Row: row, Bound: Dot(row, ones).Neg()})
	}
	s, err := Solve(ctx, p)
	for j, excess := range s.Point {
		s.Point[j] = excess.Add(ones[j])
	}
	return s, err
}
