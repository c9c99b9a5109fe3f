package complete

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A fold is the system that says: this is a steady state, and the Jacobian has
// the kernel vector w. The largest coordinate of w is 1. New symbols, after
// those of the form, hold w + equilibrium.Shift, which keeps them from zero.
type fold struct {
	rows      []newton.Sum // the equations of the steady state, and then those of w
	equations int
	kernel    []int // the symbols of w, but for the largest
	offset    int   // the first symbol of w
	movable   []bool
	at        newton.Point
}

// newFold sets up the system at a nearly degenerate steady state.
func (s *search) newFold(ctx context.Context, p newton.Point, stacked []int) (*fold, bool) {
	w := pencil.NullVector(newton.Square(indices.Pick(s.stacked.jacobian(p), stacked), s.form.Columns))
	if w == nil || ctx.Err() != nil {
		return nil, false
	}
	fo := &fold{offset: len(s.form.Symbols), movable: slices.Clone(s.steady.System.Movable), at: newton.Point{Signs: slices.Clone(p.Signs), Logs: slices.Clone(p.Logs)}}
	for i, row := range s.form.Rows {
		if i >= s.form.Variables || slices.Contains(stacked, i) {
			fo.rows = append(fo.rows, row)
		}
	}
	fo.equations = len(fo.rows)
	largest, symbolOf := floats.MaxIdx(w), map[int32]int{}
	for c, v := range s.form.Columns {
		symbolOf[int32(v)] = fo.offset + c
		if c != largest {
			fo.kernel = append(fo.kernel, fo.offset+c)
		}
		fo.movable = append(fo.movable, c != largest)
		fo.at.Signs, fo.at.Logs = append(fo.at.Signs, 1), append(fo.at.Logs, math.Log(w[c]+equilibrium.Shift))
	}
	for _, row := range indices.Pick(s.stacked.terms.Rows, stacked) {
		var along []poly.Term
		for _, t := range row {
			for _, power := range t.Mono {
				if symbol, ok := symbolOf[power.Var]; ok {
					c := t.Coef.Mul(rat.Int(int64(power.Exp)))
					along = append(along, poly.Term{Coef: c, Mono: t.Mono.Mul(poly.VarPower(symbol, 1))},
						poly.Term{Coef: c.Mul(rat.Int(-equilibrium.Shift)), Mono: t.Mono})
				}
			}
		}
		fo.rows = append(fo.rows, newton.Collect(along))
	}
	return fo, true
}

// certify turns a steady state at which the determinant of some stacked rows
// nearly vanishes into evidence, or returns nil.
func (s *search) certify(ctx context.Context, p newton.Point, stacked []int) *Evidence {
	const steps = 20
	if !s.form.IsRational() {
		return s.boxAt(ctx, p, stacked)
	}
	fo, ok := s.newFold(ctx, p, stacked)
	if !ok {
		return nil
	}
	if values := s.exactCrossing(ctx, fo); values != nil {
		return &Evidence{Witness: values}
	}
	system := newton.NewSystem(fo.rows, fo.movable)
	found, ok := system.Project(ctx, fo.at, steps)
	if !ok {
		return nil
	}
	points := []newton.Point{found.Point}
	if nearer, moved := s.towardsOwnValues(ctx, system, found); moved {
		points = []newton.Point{nearer, found.Point}
	}
	for _, at := range points {
		fo.at = at
		if values := s.exactFold(ctx, fo); values != nil {
			return &Evidence{Witness: values}
		}
	}
	for _, at := range points {
		if evidence := s.boxAt(ctx, at, stacked); evidence != nil {
			return evidence
		}
	}
	return nil
}

func (s *search) boxAt(ctx context.Context, p newton.Point, stacked []int) *Evidence {
	if box := s.findBox(ctx, p, stacked); box != nil {
		return &Evidence{Box: box}
	}
	return nil
}

// towardsOwnValues moves a solution, on the solutions, nearer to the model's own
// values in logarithms. It reports whether it has moved.
func (s *search) towardsOwnValues(ctx context.Context, system *newton.System, at newton.Solution) (_ newton.Point, moved bool) {
	const steps, projectionSteps, longest, shortest, leastShare = 12, 8, 3.0, 0.1, 1e-7
	if len(s.form.Columns) > mostColumnsToMove {
		return at.Point, false
	}
	names := s.form.Source.Names()
	towards := func(p newton.Point) []float64 {
		direction := make([]float64, len(p.Logs))
		for v, name := range names {
			if usual, own := s.form.Source.Usual(v, name); own && system.Movable[v] {
				direction[v] = math.Log(math.Abs(usual)) - p.Logs[v]
			}
		}
		return direction
	}
	length := longest
	for step := 0; step < steps && length > shortest; step++ {
		direction := system.Tangent(at, towards(at.Point))
		steepness := floats.Norm(direction, math.Inf(1))
		if !(steepness > shortest) {
			break
		}
		next, ok := system.Project(ctx, at.Moved(min(1, length/steepness), direction), projectionSteps)
		// A term that fades away would leave a fold that is one only in the limit.
		if ok && floats.Norm(towards(next.Point), 2) < floats.Norm(towards(at.Point), 2) && s.steady.System.LeastShare(next.Point) > leastShare {
			at, moved = next, true
		} else {
			length /= 3
		}
	}
	return at.Point, moved
}
