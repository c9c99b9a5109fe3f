package dynamics

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/roots"
	"github.com/moiety-crn/moiety/engine/internal/stability"
)

// Stability says what small disturbances within the class do.
type Stability string

// The stabilities. The first two are proved, by the signs of the eigenvalues' real parts.
const (
	Stable   Stability = "stable"
	Unstable Stability = "unstable"
	Unknown  Stability = "unknown"
)

// A linearisation is a class's Jacobian, compiled.
type linearisation struct {
	class    *class
	program  *program.Program
	jacobian []program.Gradient // of the free variables' rates, by all variables
	slopes   [][]program.Ref    // of the class, by law and free variable
	outputs  []program.Ref
}

func (c *class) linearise() *linearisation {
	sys := c.reading.System
	l := &linearisation{class: c, program: program.New(sys.VariableNames()), slopes: make([][]program.Ref, len(c.pivots))}
	var rates []program.Ref
	for _, j := range c.free() {
		rates = append(rates, l.program.Add(sys.Variables[j].RHS)...)
		for law := range c.pivots {
			l.slopes[law] = append(l.slopes[law], l.program.Add(c.slopes[law][j])...)
		}
	}
	l.jacobian = l.program.Jacobian(rates, len(sys.Variables))
	l.outputs = slices.Concat(rates, program.Refs(l.jacobian), slices.Concat(l.slopes...))
	return l
}

// jacobianOn encloses the Jacobian on the class, in the free variables. It is nil
// unless the rates are continuously differentiable on the box.
func jacobianOn[T interval.Number[T]](l *linearisation, box []T) [][]T {
	if len(box) == 0 {
		return nil
	}
	machine, free := program.Enclose(l.program, box[0], l.outputs), l.class.free()
	if machine.Run(box); machine.Regularity(l.outputs) != program.Continuous {
		return nil
	}
	rows := make([][]T, len(free))
	for i, gradient := range l.jacobian {
		rows[i] = slices.Repeat([]T{box[0].From(interval.Point(0))}, len(free))
		for _, partial := range gradient {
			value := machine.Value(partial.Ref)
			if column, isFree := slices.BinarySearch(free, partial.Input); isFree {
				rows[i][column] = rows[i][column].Add(value)
				continue
			}
			for column, ref := range l.slopes[slices.Index(l.class.pivots, partial.Input)] {
				if slope := machine.Value(ref); !interval.IsZero(slope) {
					rows[i][column] = rows[i][column].Sub(value.Mul(slope))
				}
			}
		}
	}
	return rows
}

// judge fills in the stability of a state.
func (l *linearisation) judge(ctx context.Context, state *State, root *roots.Root, work int64) {
	state.Stability, state.UnstableDirections = Unknown, -1
	if l.class.reading.Delayed {
		state.Doubt = "the model has delays"
		return
	}
	jacobian := jacobianOn(l, root.Box)
	if jacobian == nil && len(root.Box) > 0 {
		state.Doubt = "the rates have no derivative there"
		return
	}
	r := stability.Decide(ctx, jacobian, func(bits uint) [][]interval.Big { return jacobianOn(l, root.Precise(ctx, bits)) }, work)
	state.Eigenvalues = r.Eigenvalues
	if r.Undecided == 0 {
		state.Stability, state.UnstableDirections = Stable, r.Unstable
	}
	if r.Unstable > 0 {
		state.Stability = Unstable
	}
	if state.Stability == Unknown {
		state.Doubt = "the real part of an eigenvalue is 0, or too near 0 to tell"
	}
}
