package identify

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
)

// Series show at most what the data show. Euler's method shows at least as much: a
// change of the unknowns that leaves its outputs alone, for steps of all lengths,
// leaves their limit alone. It keeps every symmetry that is linear in the states,
// as scalings and exchanges between pools are. So where the two ranks meet, the
// search for higher derivatives is over, and nothing was lost at a step.

// A bound holds gradients along Euler's paths, in the coordinates of a kernel.
type bound struct {
	*world
	kernel []sparse.Vector[uint64]
	along  [][]uint64 // by constant: its entry in each vector of the kernel
}

func (w *world) newBound(kernel []sparse.Vector[uint64]) *bound {
	columns := sparse.Transpose(kernel, len(w.constants))
	return &bound{world: w, kernel: kernel, along: indices.Map(columns, func(c sparse.Vector[uint64]) []uint64 { return c.Dense(len(kernel)) })}
}

// project takes a tangent into the kernel, with the lengths of Euler's steps as known.
func (b *bound) project(tangent []uint64) []uint64 {
	projected := make([]uint64, len(b.kernel))
	for q, derivative := range tangent[:min(len(tangent), len(b.along))] {
		b.field.AddMultiple(projected, b.along[q], derivative)
	}
	return projected
}

// walk follows a path from a leg, and calls visit at each point, until that has
// found nothing new for as long as news can take to pass through all states.
// It returns the last point.
func (b *bound) walk(ctx context.Context, l *leg, visit func(m *program.Modular) (news bool)) (*state, error) {
	m, err := b.machine(l.stretch, l.rateRefs, l.outputRefs)
	at := &state{values: slices.Clone(l.from.values), tangents: indices.Map(l.from.tangents, b.project), width: len(b.kernel)}
	for quiet, inputs := 0, l.inputs; err == nil && quiet <= len(b.states)+1; quiet, inputs = quiet+1, b.drawInputs() {
		if err = b.runAt(m, at, inputs, b.along); err != nil {
			break
		}
		if visit(m) {
			quiet = 0
		}
		if l.atRest {
			break
		}
		b.advance(m, at, l.rateRefs, b.draw())
		err = ctx.Err()
	}
	return at, err
}

// addLeg adds all that the stretch of a leg could show.
func (b *bound) addLeg(ctx context.Context, rows *sparse.Echelon, l *leg) (*state, error) {
	if last := l.run.stretches[len(l.run.stretches)-1]; !l.hidden || l.stretch != last {
		rows.Add(sparse.FromDenseMod(b.project(l.from.tangents[b.time()])))
	}
	return b.walk(ctx, l, func(m *program.Modular) (news bool) {
		for _, output := range l.outputRefs {
			news = rows.Add(sparse.FromDenseMod(m.Tangent(output))) || news
		}
		return news
	})
}

// addOmitted adds every constant that a run which was not followed could depend on.
func (b *bound) addOmitted(rows *sparse.Echelon, r *run) {
	for ; r != nil; r = r.before {
		for _, s := range slices.Concat(r.stretches, r.whole) {
			for _, symbol := range expr.Symbols(slices.Concat(s.entry, s.rates, s.outputs)...) {
				if q, ok := b.index[symbol]; ok {
					rows.Add(sparse.FromDenseMod(b.along[q]))
				}
			}
		}
	}
}

// within returns the part of the kernel that rows leave.
func (b *bound) within(ctx context.Context, rows *sparse.Echelon) ([]sparse.Vector[uint64], error) {
	reduced, err := rows.Reduced(ctx)
	if err != nil {
		return nil, err
	}
	weights, err := sparse.KernelMod(ctx, b.field, reduced, len(b.kernel))
	if err != nil {
		return nil, err
	}
	vectors := indices.Map(weights, func(w sparse.Vector[uint64]) sparse.Vector[uint64] {
		dense := w.Dense(len(b.kernel))
		return sparse.FromDenseMod(indices.Map(b.along, func(row []uint64) uint64 { return b.field.Dot(dense, row) }))
	})
	return sparse.ReduceMod(ctx, b.field, vectors, len(b.constants))
}

// maxDeepWork is about a second of series, for one leg whose ranks have not met.
const maxDeepWork = 500_000_000

// conclude returns the changes that the evidence leaves, and among those the ones
// that the data cannot show. Where the ranks differ on a leg that lost nothing,
// it goes much deeper, and then trusts the series; depth is the least such order.
func (e *evidence) conclude(ctx context.Context) (kernel, firm []sparse.Vector[uint64], depth int, err error) {
	if kernel, err = e.kernel(ctx); err != nil || e.generic || len(kernel) == 0 {
		return kernel, kernel, 0, err
	}
	b := e.newBound(kernel)
	rows := sparse.NewEchelon(e.field)
	for _, o := range e.omitted {
		b.addOmitted(rows, o.run)
	}
	for _, l := range e.legs {
		if !l.first && l.defined == nil {
			continue
		}
		own := sparse.NewEchelon(e.field)
		end, err := b.addLeg(ctx, own, l)
		if err != nil {
			return nil, nil, 0, err
		}
		if own.Rank() > 0 && l.first && l.from.width == len(e.constants) && !l.pointOnly && !l.hidden {
			known := e.rank
			reached, err := e.deepen(ctx, l, end)
			if err != nil {
				return nil, nil, 0, err
			} else if e.rank > known {
				return e.conclude(ctx)
			} else if reached > 0 {
				if depth == 0 || reached < depth {
					depth = reached
				}
				continue
			}
		}
		reduced, err := own.Reduced(ctx)
		if err != nil {
			return nil, nil, 0, err
		}
		for _, row := range reduced {
			rows.Add(row)
		}
	}
	firm, err = b.within(ctx, rows)
	return kernel, firm, depth, err
}

// deepen takes in far higher derivatives of a leg. It returns their order, or 0
// if some term that moves at a later state has still not begun to at half of it.
func (e *evidence) deepen(ctx context.Context, l *leg, later *state) (int, error) {
	in, err := e.newIntake(l, l.outputRefs)
	if err != nil {
		return 0, err
	}
	awake, err := e.series(&leg{stretch: l.stretch, from: later, inputs: l.inputs, seed: l.seed})
	if err == nil {
		err = awake.Extend(2)
	}
	if err != nil {
		return 0, err
	}
	in.orders = l.orders
	for depth := in.horizon(); len(l.code.Steps())*depth*depth*4 <= maxDeepWork; depth *= 2 {
		if err := in.series.Extend(depth); err != nil {
			return 0, err
		}
		if in.series.Moved() >= awake.Moved() {
			return 4 * depth, in.takeUpTo(ctx, 4*depth)
		}
	}
	return 0, nil
}
