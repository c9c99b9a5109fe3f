package multistationarity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/rat"
)

// exactWitness takes values for the variables and constants, and for the variables
// in a second state. It returns nil unless they are a witness.
func (m *model) exactWitness(ctx context.Context, first, second []rat.Rat) *Witness {
	w := &Witness{Parameters: map[string]rat.Rat{}, States: []map[string]rat.Rat{{}, {}}}
	for v, name := range m.problem.Source.Names() {
		if v < m.n {
			w.States[0][name], w.States[1][name] = first[v], second[v]
		} else {
			w.Parameters[name] = first[v]
		}
	}
	return m.ifExact(ctx, w)
}

// ifExact fills in the rest of w from its values, or returns nil if they are no witness.
func (m *model) ifExact(ctx context.Context, w *Witness) *Witness {
	isolated, err := m.examine(ctx, w)
	if err != nil {
		return nil
	}
	w.Isolated = isolated
	m.describe(w)
	return w
}

// A proposal has two points, each with the values of all variables and constants.
type proposal [2]map[string]float64

func (w *Witness) floats() (p proposal) {
	for i := range p {
		p[i] = map[string]float64{}
		for _, values := range []map[string]rat.Rat{w.Parameters, w.States[i]} {
			for name, value := range values {
				p[i][name] = value.Float64()
			}
		}
	}
	return p
}

// isShort reports whether no numerator or denominator has more than four digits or so.
func (w *Witness) isShort() bool {
	const mostBits = 14
	for _, values := range append([]map[string]rat.Rat{w.Parameters}, w.States...) {
		for _, value := range values {
			if value.BitLen() > mostBits {
				return false
			}
		}
	}
	return true
}

// checkWitness tests all that w claims. It may leave unsaid how it departs from the model.
func (m *model) checkWitness(ctx context.Context, w *Witness) (err error) {
	isolated := true
	if w.Radius == 0 {
		isolated, err = m.examine(ctx, w)
	} else {
		err = m.checkBoxes(ctx, w)
	}
	if err != nil {
		return err
	}
	again := *w
	m.describe(&again)
	switch {
	case isolated != w.Isolated:
		return fmt.Errorf("that the states are isolated is %t", isolated)
	case w.Unavoidable && !m.needsOddity(ctx):
		return cmp.Or(ctx.Err(), errors.New("it cannot be shown that every witness departs from the model"))
	case w.OwnValues && !again.OwnValues:
		return errors.New("the parameter values are not the model's own")
	case len(w.Oddities) > 0 && !slices.Equal(w.Oddities, again.Oddities):
		return errors.New("the witness departs from the model in other ways than those given")
	}
	return nil
}

// examine checks a witness on the formulas as they are written.
func (m *model) examine(ctx context.Context, w *Witness) (isolated bool, err error) {
	if len(w.States) != 2 || maps.EqualFunc(w.States[0], w.States[1], rat.Rat.Equal) {
		return false, errors.New("the witness does not have two different states")
	}
	var points [2]map[string]rat.Rat
	for i, state := range w.States {
		points[i], err = m.join(w.Parameters, state)
		if err == nil {
			err = equilibrium.Of(m.sys).In(m.region).CheckSteady(ctx, points[i])
		}
		if err != nil {
			return false, fmt.Errorf("state %d: %w", i+1, err)
		}
	}
	if err := m.checkTotals(ctx, points); err != nil {
		return false, err
	}
	for _, point := range points {
		rank, err := m.problem.Source.Rank(ctx, slices.Concat(m.lawFormulas, m.problem.Source.Zero), point)
		if err != nil || rank < m.n {
			return false, err
		}
	}
	return true, nil
}

// join demands that a state has the variables and nothing else, since it could
// otherwise bring parameter values of its own.
func (m *model) join(parameters, state map[string]rat.Rat) (map[string]rat.Rat, error) {
	values := make(map[string]rat.Rat, m.problem.Named)
	maps.Copy(values, parameters)
	for _, name := range m.problem.Source.Variables {
		values[name] = state[name]
	}
	if len(state) > m.n || len(values) != len(parameters)+m.n {
		return nil, errors.New("a value is given for a name that the model does not have")
	}
	return values, nil
}

// checkTotals demands that two points lie in one class. The laws fix that only
// where they are independent.
func (m *model) checkTotals(ctx context.Context, points [2]map[string]rat.Rat) error {
	for _, law := range m.lawFormulas {
		first, errFirst := expr.Exact(law, points[0])
		second, errSecond := expr.Exact(law, points[1])
		if err := cmp.Or(errFirst, errSecond); err != nil {
			return err
		}
		if !first.Equal(second) {
			return fmt.Errorf("the states differ in the total %s", law.Brief(60))
		}
	}
	rank, err := m.problem.Source.Rank(ctx, m.lawFormulas, points[0])
	if err == nil && rank < len(m.laws) {
		return errors.New("the linear laws are not independent at these parameter values")
	}
	return err
}
