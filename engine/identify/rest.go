package identify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
)

// A run comes to rest at a zero of its rates in x + V, where x is its start and V
// is spanned by the rates at random points that have the zeros which the flow
// keeps. The zero is found modulo the prime, and differentiated implicitly.

// An unsettledError says why the steady state of a run cannot be sampled.
type unsettledError struct {
	condition string
	cause     error
}

func (e *unsettledError) Error() string {
	return fmt.Sprintf("the steady state under %s %v", e.condition, e.cause)
}

func (e *unsettledError) Unwrap() error { return e.cause }

var (
	errNoRoot      = errors.New("has no sample together with those of the other conditions")
	errNotIsolated = errors.New("is not fixed by the equations and the totals")
	errNoRest      = errors.New("does not exist")
	errIrrational  = errors.New("solves equations that have the time, or are not rational")
	errHardRest    = errors.New("is too hard to compute")
)

// A class is the affine space in which a run stays.
type class struct {
	moving     []int // the states that leave their first values
	points     []*state
	directions [][]uint64 // the rates at those points, which are independent
	laws       []sparse.Vector[uint64]
}

func (w *world) settle(ctx context.Context, r *run, s *stretch, start *state, inputs []uint64) (*state, error) {
	rest, err := w.steadyState(ctx, s, start, inputs)
	for _, cause := range []error{errNoRoot, errNotIsolated, errNoRest, errIrrational, errHardRest} {
		if errors.Is(err, cause) {
			return nil, &unsettledError{condition: r.condition, cause: cause}
		}
	}
	return rest, err
}

func (w *world) steadyState(ctx context.Context, s *stretch, start *state, inputs []uint64) (*state, error) {
	if slices.Contains(expr.Symbols(slices.Concat(s.rates, s.outputs)...), w.states[w.time()]) {
		return nil, errIrrational
	}
	m, err := w.machine(s, s.rateRefs)
	if err != nil {
		return nil, err
	}
	c, err := w.classOf(ctx, m, s, start, inputs)
	if err != nil || len(c.moving) == 0 {
		return start, err
	}
	values, err := w.solve(ctx, s, c, start, inputs)
	if err != nil {
		return nil, err
	}
	rest := w.renamed(&state{values: values, width: start.width}, start)
	if rest.tangents, err = w.restTangents(ctx, m, s, c, start, rest, inputs); err != nil {
		return nil, err
	}
	w.tie(s, c, start, rest, inputs)
	return rest, nil
}

func (w *world) classOf(ctx context.Context, m *program.Modular, s *stretch, start *state, inputs []uint64) (*class, error) {
	c, rates := &class{}, s.rateRefs[:w.time()]
	at := &state{values: slices.Clone(start.values)}
	for known := -1; known < len(c.moving); {
		if err := w.runAt(m, at, inputs, nil); err != nil {
			return nil, err
		}
		w.advance(m, at, rates, w.draw())
		known, c.moving = len(c.moving), nil
		for i := range rates {
			if at.values[i] != start.values[i] {
				c.moving = append(c.moving, i)
			}
		}
	}
	span := sparse.NewEchelon(w.field)
	for {
		point := &state{values: slices.Clone(start.values), tangents: slices.Clone(start.tangents), width: start.width}
		for _, i := range c.moving {
			point.values[i], point.tangents[i] = w.positive(), nil
		}
		if err := w.runAt(m, point, inputs, nil); err != nil {
			return nil, err
		}
		direction := make([]uint64, len(w.states))
		for _, i := range c.moving {
			direction[i] = m.Value(rates[i])
		}
		if !span.Add(sparse.FromDenseMod(direction)) {
			break
		}
		c.points, c.directions = append(c.points, point), append(c.directions, direction)
	}
	laws, err := sparse.KernelMod(ctx, w.field, indices.Map(c.directions, sparse.FromDenseMod), len(w.states))
	c.laws = slices.DeleteFunc(laws, func(law sparse.Vector[uint64]) bool { return !slices.Contains(c.moving, law[0].Index) })
	return c, err
}

// restTangents differentiates rest = start + Σ aⱼ·rates(pointⱼ), with the aⱼ such that the rates stay 0.
func (w *world) restTangents(ctx context.Context, m *program.Modular, s *stretch, c *class, start, rest *state, inputs []uint64) ([][]uint64, error) {
	f, d, width := w.field, len(c.directions), start.width
	// Here the derivatives by the aⱼ follow the others.
	trial := &state{values: rest.values, width: width + d}
	var system []sparse.Vector[uint64]
	for i, row := range start.tangents {
		along := indices.Map(c.directions, func(direction []uint64) uint64 { return direction[i] })
		trial.tangents = append(trial.tangents, slices.Concat(row, make([]uint64, width-len(row)), along))
		system = append(system, sparse.FromDenseMod(append(along, f.Sub(rest.values[i], start.values[i]))))
	}
	solved, err := sparse.ReduceMod(ctx, f, system, d+1)
	if err != nil {
		return nil, err
	}
	for j, point := range c.points {
		if err := w.runAt(m, point, inputs, w.units()); err != nil {
			return nil, err
		}
		share, _ := solved[j].At(d)
		for _, i := range c.moving {
			f.AddMultiple(trial.tangents[i][:width], m.Tangent(s.rateRefs[i]), share)
		}
	}
	c.laws = slices.DeleteFunc(c.laws, func(law sparse.Vector[uint64]) bool { return !w.keeps(law, start, trial) })
	if err := w.runAt(m, trial, inputs, w.units()); err != nil {
		return nil, err
	}
	system = nil
	for _, i := range c.moving {
		rows := [][]uint64{m.Tangent(s.rateRefs[i])}
		if rest.values[i] == 0 {
			rows = append(rows, trial.tangents[i])
		}
		for _, row := range rows {
			system = append(system, sparse.FromDenseMod(slices.Concat(row[width:], row[:width])))
		}
	}
	if solved, err = sparse.ReduceMod(ctx, f, system, d+width); err != nil {
		return nil, err
	}
	if len(solved) != d || solved[d-1][0].Index != d-1 {
		return nil, errNotIsolated
	}
	for j, row := range solved {
		change := row.Dense(d + width)[d:]
		for _, i := range c.moving {
			f.AddMultiple(trial.tangents[i][:width], change, f.Neg(c.directions[j][i]))
		}
	}
	return indices.Map(trial.tangents, func(row []uint64) []uint64 { return row[:width:width] }), nil
}

// keeps reports whether a law holds for the tangents too, as one with numbers for coefficients does.
func (w *world) keeps(law sparse.Vector[uint64], start, later *state) bool {
	change := make([]uint64, start.width)
	for _, entry := range law {
		earlier := start.tangents[entry.Index]
		w.field.AddMultiple(change, later.tangents[entry.Index], entry.Value)
		w.field.AddMultiple(change[:len(earlier)], earlier, w.field.Neg(entry.Value))
	}
	return !slices.ContainsFunc(change, isNonZero)
}

// tie records what the extras of a steady state satisfy.
func (w *world) tie(s *stretch, c *class, start, rest *state, inputs []uint64) {
	at := map[string]*expr.Expr{}
	for i, name := range w.states {
		at[name] = rest.formulas[i]
	}
	for i, name := range w.inputs {
		at[name] = residue(inputs[i])
	}
	substitute := expr.Substituter(at)
	for _, i := range c.moving {
		w.ties = append(w.ties, substitute(s.rates[i]))
	}
	for _, law := range c.laws {
		w.ties = append(w.ties, expr.Add(indices.Map(law, func(e sparse.Entry[uint64]) *expr.Expr {
			return expr.Mul(residue(e.Value), expr.Sub(rest.formulas[e.Index], start.formulas[e.Index]))
		})...))
	}
}
