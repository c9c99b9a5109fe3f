package identify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// The state at a later time is a transcendental function of the unknowns, so no
// prime field has it. But Euler's method comes as close to it as one likes, so it
// lies in the closure of all states that Euler's steps reach, of any lengths. That
// closure grows with each step until it has its full dimension. Its points keep
// what the flow keeps exactly: zeros, states at rest, and linear laws.
//
// Counting the lengths as spare unknowns therefore loses information, and never
// invents any. Counting them as known does the opposite: see bound.go.

// cross takes a leg to the end of its stretch: to the start of next, if that is
// not nil. Otherwise it moves on only if no series starts at the leg itself.
func (w *world) cross(ctx context.Context, s *stretch, from *leg, next *stretch) (*leg, error) {
	partial := from.stretch != s
	if from.atRest || next == nil && w.rational && !partial {
		return from, nil
	}
	m, err := w.machine(from.stretch, from.rateRefs, from.outputRefs)
	if err == nil {
		err = w.runAt(m, from.from, from.inputs, nil)
	}
	if err != nil {
		return nil, err
	}
	zeros := m.PowersOfZero()
	if next == nil && zeros == 0 && !partial {
		return from, nil
	}
	until := w.draw()
	if next != nil {
		next.compile(w.Problem)
		arrival, err := w.enter(next, from.from, from.inputs)
		if err != nil && !errors.Is(err, ErrPole) {
			return nil, err
		} else if err == nil {
			until = arrival.values[w.time()]
		}
	}
	end, err := w.drift(ctx, m, from, until)
	if err != nil {
		return nil, err
	}
	from.pointOnly = m.PowersOfZero() < zeros
	if next == nil && !from.pointOnly && !partial {
		return from, nil
	}
	return &leg{stretch: s, run: from.run, from: end, inputs: w.drawInputs(), seed: w.draw()}, nil
}

// dropUndefined takes from a leg the outputs that have no value at its start, such as
// the share of a pool that is still empty. They count from a later state only.
func (w *world) dropUndefined(l *leg) error {
	isDefined := func(refs ...program.Ref) bool {
		m, err := w.machine(l.stretch, refs)
		return err == nil && w.runAt(m, l.from, l.inputs, nil) == nil
	}
	if w.generic || l.atRest || l.defined == nil && isDefined(slices.Concat(l.rateRefs, l.outputRefs)...) {
		return nil
	}
	if l.defined == nil {
		if !isDefined(l.rateRefs...) {
			return fmt.Errorf("%w, at least where it starts; --set can give it other initial values", ErrPole)
		}
		l.defined = &stretch{entry: l.entry, rates: l.rates, outputs: slices.Clone(l.outputs)}
		for j, output := range l.outputRefs {
			if !isDefined(output) {
				l.defined.outputs[j] = expr.Int(0)
			}
		}
		l.defined.compile(w.Problem)
	}
	l.stretch = l.defined
	return nil
}

// drift returns a generic point of the closure at a given time, with a spare
// unknown for each step. If nothing moves, it has none.
func (w *world) drift(ctx context.Context, m *program.Modular, from *leg, until uint64) (*state, error) {
	f, start, clock, units := w.field, from.from, w.time(), w.units()
	at := &state{values: slices.Clone(start.values), tangents: indices.Map(start.tangents, slices.Clone), width: start.width}
	at.tangents[clock] = nil // the rows are those of a fixed time
	moved := 0
	for steps := 0; ctx.Err() == nil; steps++ {
		last := steps > moved+1
		if !last {
			at.width++
		}
		for i, row := range at.tangents {
			at.tangents[i] = append(row, make([]uint64, at.width-len(row))...)
		}
		if err := w.runAt(m, at, w.drawInputs(), units); err != nil {
			return nil, err
		}
		length, change := w.draw(), make([]uint64, at.width)
		if last {
			length = f.Sub(until, at.values[clock])
			f.AddMultiple(change, at.tangents[clock], f.Neg(1))
		} else {
			change[at.width-1] = 1
		}
		moved = 0
		for i, rate := range from.rateRefs {
			f.AddMultiple(at.tangents[i], change, m.Value(rate))
			if i != clock && (m.Value(rate) != 0 || at.values[i] != start.values[i]) {
				moved++
			}
		}
		w.advance(m, at, from.rateRefs, length)
		if last {
			break
		}
	}
	if moved == 0 {
		at.tangents, at.width = slices.Clone(start.tangents), start.width
		at.tangents[clock] = nil
	}
	return w.renamed(at, start), ctx.Err()
}

// advance takes one of Euler's steps with the rates and tangents of a machine's last run.
func (w *world) advance(m *program.Modular, at *state, rates []program.Ref, length uint64) {
	for i, rate := range rates {
		at.values[i] = w.field.Add(at.values[i], w.field.Mul(length, m.Value(rate)))
		if at.tangents != nil {
			w.field.AddMultiple(at.tangents[i], m.Tangent(rate), length)
		}
	}
}

// isHidden reports whether the time of a step depends on the constants, and no
// output has a kink there to show it.
func (w *world) isHidden(left, right *leg) (bool, error) {
	if !slices.ContainsFunc(right.from.tangents[w.time()], isNonZero) {
		return false, nil
	}
	before, err := w.series(left)
	if err != nil {
		return false, err
	}
	after, err := w.series(right)
	if err != nil {
		return false, err
	}
	for order := range 4*len(w.states) + 8 {
		if before.Extend(order) != nil || after.Extend(order) != nil {
			return false, nil // a power leaves 0, which is no smooth passage
		}
		for j, output := range right.outputRefs {
			if after.Coefficient(output, order) != before.Coefficient(left.outputRefs[j], order) {
				return false, nil
			}
		}
	}
	return true, nil
}

func isNonZero(x uint64) bool { return x != 0 }
