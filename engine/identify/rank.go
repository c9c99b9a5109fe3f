package identify

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
)

// Evidence is the span of the gradients of what the data are proved to show. Its
// columns are the spare unknowns, and then the constants: a row that starts among
// the constants is free of the spare ones.
type evidence struct {
	*world
	rows *sparse.Echelon
	rank int // of the rows that start among the constants
	// levels has, for each constant and then each state, the first derivative of an output that has it, or -1.
	levels []int
}

func (w *world) newEvidence() *evidence {
	return &evidence{world: w, rows: sparse.NewEchelon(w.field), levels: slices.Repeat([]int{-1}, len(w.constants)+len(w.states))}
}

func (e *evidence) isFull() bool { return e.rank == len(e.constants) }

func (e *evidence) add(row sparse.Vector[uint64]) bool {
	rest := e.rows.Remainder(row)
	if len(rest) > 0 && rest[0].Index >= e.spare {
		e.rank++
	}
	return e.rows.Add(rest)
}

// row takes derivatives by the constants and the spare unknowns of a run to their columns.
func (e *evidence) row(tangent []uint64, offset int) sparse.Vector[uint64] {
	n := min(len(e.constants), len(tangent))
	spare, constants := sparse.FromDenseMod(tangent[n:]), sparse.FromDenseMod(tangent[:n])
	for i := range spare {
		spare[i].Index += offset
	}
	for i := range constants {
		constants[i].Index += e.spare
	}
	return append(spare, constants...)
}

// gather takes in all that is known and measured.
func (e *evidence) gather(ctx context.Context) error {
	var given []*expr.Expr
	for q, c := range e.constants {
		if c.known && !c.initial {
			e.add(e.row(e.units()[q], 0))
		} else if c.known {
			given = append(given, expr.Sym(c.symbol))
		}
	}
	for _, l := range e.legs {
		if err := e.takeLeg(ctx, l); err != nil {
			return err
		}
	}
	// These come last: unlike the outputs, they cannot be differentiated.
	for _, d := range e.derived {
		if d.known {
			given = append(given, d.formula)
		}
	}
	_, gradients, err := e.differentiate(given...)
	for _, gradient := range gradients {
		e.add(e.row(gradient, 0))
	}
	return err
}

// differentiate returns the values and gradients of formulas in the constants.
func (w *world) differentiate(formulas ...*expr.Expr) (values []uint64, gradients [][]uint64, err error) {
	if len(formulas) == 0 {
		return nil, nil, nil
	}
	code := program.New(w.constantSymbols())
	refs := code.Add(formulas...)
	m, err := code.Modular(w.field, refs)
	if err == nil {
		err = m.Run(w.values)
	}
	if err != nil {
		return nil, nil, explain(err)
	}
	m.Push(w.units(), len(w.constants))
	return indices.Map(refs, m.Value), indices.Map(refs, m.Tangent), nil
}

// An intake adds the gradients of some series of one leg, order by order.
type intake struct {
	*evidence
	leg     *leg
	series  *program.Series
	targets []program.Ref
	orders  []int // by target: the first derivative that adds nothing to those before
	taken   []int // by target: the first derivative that has not been added
	buffer  []uint64
}

func (e *evidence) newIntake(l *leg, targets []program.Ref) (*intake, error) {
	series, err := e.series(l)
	return &intake{
		evidence: e, leg: l, series: series, targets: targets, orders: make([]int, len(targets)), taken: make([]int, len(targets)),
		buffer: make([]uint64, e.moving()+len(e.constants)),
	}, err
}

func (e *evidence) takeLeg(ctx context.Context, l *leg) error {
	l.orders = make([]int, len(l.outputs))
	if l.hidden || e.isFull() && !e.generic {
		return nil
	}
	if l.first && !l.atRest {
		e.add(e.row(l.from.tangents[e.time()], l.offset)) // a kink shows when the step comes
	}
	in, err := e.newIntake(l, l.outputRefs)
	if err != nil {
		return err
	}
	in.orders = l.orders
	return in.takeAll(ctx, !e.generic)
}

// takeAll goes on while the rank grows. From a generic start, a derivative that
// depends on those before is followed only by such. From a special one the rank
// may stall and rise again, so it then looks well ahead.
func (in *intake) takeAll(ctx context.Context, special bool) error {
	for order := 0; order == 0 || !in.leg.pointOnly && slices.Contains(in.orders, order); order++ {
		for j := range in.targets {
			if in.orders[j] == order {
				if err := in.take(ctx, j); err != nil {
					return err
				}
			}
		}
	}
	for depth := 0; special && !in.leg.pointOnly && depth < in.horizon() && !in.isFull(); {
		depth = in.horizon()
		if err := in.takeUpTo(ctx, depth); err != nil {
			return err
		}
	}
	return nil
}

func (in *intake) horizon() int { return 2*slices.Max(in.orders) + len(in.states) + 8 }

// takeUpTo takes in what the derivatives up to an order show. One random
// combination of them all tells whether there is any more to come.
func (in *intake) takeUpTo(ctx context.Context, depth int) error {
	err := in.series.Extend(depth)
	if err == nil {
		err = in.series.MixedGradient(ctx, in.targets, depth, func(_, _ int) uint64 { return in.draw() }, in.buffer)
	}
	if err != nil {
		return err
	}
	mixed := in.row(in.chain(depth), in.leg.offset)
	for {
		if mixed = in.rows.Remainder(mixed); len(mixed) == 0 || in.isFull() {
			return nil
		}
		if err := in.take(ctx, slices.Index(in.taken, slices.Min(in.taken))); err != nil {
			return err
		}
	}
}

// take adds the next derivative of a target.
func (in *intake) take(ctx context.Context, j int) error {
	order := in.taken[j]
	err := in.series.Extend(order)
	if err == nil {
		err = in.series.Gradient(ctx, in.targets[j], order, in.buffer)
	}
	if err != nil {
		return err
	}
	tangent := in.chain(order)
	for q, derivative := range slices.Concat(tangent[:len(in.constants)], in.buffer[:len(in.states)]) {
		if derivative != 0 && (in.levels[q] < 0 || order < in.levels[q]) {
			in.levels[q] = order
		}
	}
	if in.taken[j]++; in.add(in.row(tangent, in.leg.offset)) {
		in.orders[j] = order + 1
	}
	return nil
}

// chain turns the derivatives in the buffer, by the leg's start and the constants, into those by the unknowns.
func (in *intake) chain(order int) []uint64 {
	tangent := make([]uint64, in.leg.from.width)
	copy(tangent, in.buffer[in.moving():])
	for i, row := range in.leg.from.tangents {
		in.field.AddMultiple(tangent[:len(row)], row, in.buffer[i])
	}
	in.work += int64(len(in.leg.code.Steps()) * (order + 2) * (order + 2) / 2)
	return tangent
}

// kernel returns the changes of the constants that the evidence does not rule out.
func (e *evidence) kernel(ctx context.Context) ([]sparse.Vector[uint64], error) {
	reduced, err := e.rows.Reduced(ctx)
	if err != nil {
		return nil, err
	}
	rows := indices.Map(reduced[len(reduced)-e.rank:], func(row sparse.Vector[uint64]) sparse.Vector[uint64] {
		return indices.Map(row, func(entry sparse.Entry[uint64]) sparse.Entry[uint64] {
			entry.Index -= e.spare
			return entry
		})
	})
	return sparse.KernelMod(ctx, e.field, rows, len(e.constants))
}
