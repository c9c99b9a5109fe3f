package identify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// ErrPole says that a denominator of the model is 0 throughout, or at its start.
var ErrPole = limit.NotApplicable("the model divides by zero")

var errSwitch = errors.New("they could show only after a switch on a variable has acted, which is not followed")

// A world is the whole experiment at one random point, modulo a prime.
type world struct {
	*Problem
	field  zp.Field
	seed   uint64
	draws  uint64
	values []uint64 // of the constants

	legs []*leg
	// spare counts the spare unknowns of all runs: the lengths of Euler's steps, see drift.
	spare int
	// omitted holds the runs that could not be followed to their ends.
	omitted []omission
	inexact bool
	memory  program.Memory
	rested  map[*run]*state
	// extras name the states after steps and rests, and ties are formulas in them that vanish.
	extras map[string]uint64
	ties   []*expr.Expr
	work   int64 // operations modulo the prime
}

type omission struct {
	run   *run
	cause error
}

// A state is the values of all states at one time.
type state struct {
	values []uint64
	// tangents has the derivatives of each by the constants and then by the spare
	// unknowns of the run. A row may stop short of its zeros.
	tangents [][]uint64
	width    int
	formulas []*expr.Expr // in the constants and the extras
}

// A leg is a place in a run from which the outputs' series start.
type leg struct {
	*stretch
	run    *run
	from   *state
	inputs []uint64
	seed   uint64 // of the inputs' series
	offset int    // of the run's spare unknowns among all
	// first tells the leg at the start of a stretch from the one at its end.
	first bool
	// pointOnly says that only the outputs' values count, and not their derivatives.
	pointOnly bool
	// hidden says that it follows a step at an unknown time, which the outputs do not show.
	hidden bool
	// orders has, by output, the first derivative that adds nothing to those before.
	orders []int
}

func (w *world) draw() uint64 {
	w.draws++
	return sample.Value(w.field, w.draws, w.seed)
}

// positive returns a random square: see program.Modular.
func (w *world) positive() uint64 {
	root := w.draw()
	return w.field.Mul(root, root)
}

func (w *world) drawInputs() []uint64 {
	return indices.Map(w.inputs, func(string) uint64 { return w.positive() })
}

func (w *world) followAll(ctx context.Context) error {
	failed := map[*run]error{}
	for _, r := range w.runs {
		known := len(w.legs)
		end, err := w.follow(ctx, r, failed)
		if errors.As(err, new(*unsettledError)) {
			w.omitted = append(w.omitted, omission{run: r, cause: err})
		} else if err != nil {
			return err
		} else if r.whole != nil {
			w.omitted = append(w.omitted, omission{run: r, cause: errSwitch})
		}
		for _, l := range w.legs[known:] {
			l.offset = w.spare
		}
		if end != nil {
			w.spare += end.width - len(w.constants)
		}
	}
	return nil
}

// origin returns the state that the first stretch of a run is entered from.
func (w *world) origin(ctx context.Context, r *run, failed map[*run]error) (*state, error) {
	if r.before == nil {
		n := len(w.states)
		return &state{
			values: make([]uint64, n), tangents: make([][]uint64, n), width: len(w.constants), formulas: slices.Repeat([]*expr.Expr{expr.Int(0)}, n),
		}, nil
	}
	if w.rested[r.before] == nil && failed[r.before] == nil {
		w.rested[r.before], failed[r.before] = w.follow(ctx, r.before, failed)
	}
	if failed[r.before] != nil {
		return nil, failed[r.before]
	}
	return w.rested[r.before], nil
}

// follow adds the legs of a run. It returns the last state that it reached, even with an error.
func (w *world) follow(ctx context.Context, r *run, failed map[*run]error) (*state, error) {
	at, err := w.origin(ctx, r, failed)
	if err != nil {
		return nil, err
	}
	var left *leg // at the end of the stretch before
	inputs := w.drawInputs()
	for k, s := range r.stretches {
		s.compile(w.Problem)
		start, err := w.enter(s, at, inputs)
		if err == nil && s.atRest {
			start, err = w.settle(ctx, r, s, start, inputs)
		}
		if err != nil {
			return at, err
		}
		first := &leg{stretch: s, run: r, from: start, inputs: inputs, seed: w.draw(), first: true, pointOnly: s.atRest}
		if err := w.dropUndefined(first); err != nil {
			return at, err
		}
		if left != nil && !s.atRest {
			first.seed = left.seed
			if first.hidden, err = w.isHidden(left, first); err != nil {
				return at, err
			}
		}
		var next *stretch
		if k+1 < len(r.stretches) && !r.stretches[k+1].atRest {
			next = r.stretches[k+1]
		}
		if left, err = w.cross(ctx, s, first, next); err != nil {
			return at, err
		}
		for _, l := range slices.Compact([]*leg{first, left}) {
			if len(s.outputs) > 0 && (l == first || l.from != start) {
				w.legs = append(w.legs, l)
			}
		}
		at, inputs = left.from, left.inputs
	}
	return at, ctx.Err()
}

// machine compiles some formulas of a stretch for the field.
func (w *world) machine(s *stretch, refs ...[]program.Ref) (*program.Modular, error) {
	m, err := s.code.Modular(w.field, slices.Concat(refs...))
	if err != nil {
		return nil, explain(err)
	}
	m.Recall(&w.memory)
	return m, nil
}

func explain(err error) error {
	if errors.Is(err, program.ErrPole) {
		return ErrPole
	} else if errors.Is(err, program.ErrNotSmooth) {
		return limit.NotApplicable("%v", err)
	}
	return err
}

// runAt runs a machine at a state. With tangents, it also differentiates by what they have.
func (w *world) runAt(m *program.Modular, at *state, inputs []uint64, constants [][]uint64) error {
	if err := m.Run(slices.Concat(at.values, inputs, w.values)); err != nil {
		return explain(err)
	}
	w.work += int64(m.Cost())
	if constants != nil {
		m.Push(slices.Concat(at.tangents, make([][]uint64, len(inputs)), constants), at.width)
		w.work += int64(m.Cost() * at.width)
	}
	return nil
}

// units returns the derivatives of the constants by themselves.
func (w *world) units() [][]uint64 {
	n := len(w.constants)
	rows, line := make([][]uint64, n), make([]uint64, n+1)
	line[n] = 1
	for q := range rows {
		rows[q] = line[n-q:]
	}
	return rows
}

func (w *world) enter(s *stretch, from *state, inputs []uint64) (*state, error) {
	m, err := w.machine(s, s.entryRefs)
	if err == nil {
		err = w.runAt(m, from, inputs, w.units())
	}
	if err == nil && !w.rational {
		err = m.Remember(s.entryRefs)
	}
	if err != nil {
		return nil, err
	}
	w.inexact = w.inexact || m.Inexact()
	earlier := map[string]*expr.Expr{}
	for i, name := range w.states {
		earlier[name] = from.formulas[i]
	}
	for i, name := range w.inputs {
		earlier[name] = residue(inputs[i])
	}
	return &state{
		values: indices.Map(s.entryRefs, m.Value), width: from.width, formulas: indices.Map(s.entry, expr.Substituter(earlier)),
		tangents: indices.Map(s.entryRefs, func(ref program.Ref) []uint64 { return slices.Clone(m.Tangent(ref)) }),
	}, nil
}

func residue(value uint64) *expr.Expr { return expr.Int(int64(value)) }

// renamed gives each state that differs from an earlier one a new extra for its formula.
func (w *world) renamed(later, earlier *state) *state {
	later.formulas = slices.Clone(earlier.formulas)
	for i, value := range later.values {
		switch {
		case value == earlier.values[i]:
		case value == 0 || i == w.time():
			later.formulas[i] = residue(value)
		default:
			name := fmt.Sprintf("%s(%d)", w.states[i], len(w.extras)+1)
			later.formulas[i], w.extras[name] = expr.Sym(name), value
		}
	}
	return later
}

// series starts the series of a leg's outputs.
func (w *world) series(l *leg, more ...program.Ref) (*program.Series, error) {
	m, err := w.machine(l.stretch, l.rateRefs, l.outputRefs, more)
	if err == nil {
		err = w.runAt(m, l.from, l.inputs, nil)
	}
	if err != nil {
		return nil, err
	}
	drive := func(input, order int) uint64 { return sample.Value(w.field, uint64(order)<<20+uint64(input), l.seed) }
	return m.Series(l.rateRefs, len(w.inputs), drive), nil
}
