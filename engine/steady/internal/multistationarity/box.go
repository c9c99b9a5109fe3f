package multistationarity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A witness whose states are irrational has exact parameters, and a box for each
// state. The class is that of the first box's centre. In each box Krawczyk's test
// proves one solution of the laws, and of as many equations as are needed beside them.
//
// The other equations follow. The laws give relations among all equations, and one
// that had only the chosen ones would make the Jacobian singular, which the test rules out.

const (
	boxRadius    = 1e-6 // relative
	centreDigits = 10
	floatDigits  = 15 // that a float64 holds
)

// checkBoxes proves that two different steady states of one class lie within the
// radius of the states of w.
func (m *model) checkBoxes(ctx context.Context, w *Witness) error {
	if len(w.States) != 2 || !(w.Radius >= boxRadius && w.Radius < 1) {
		return errors.New("the witness does not have two boxes")
	}
	var boxes [2]map[string]interval.Float
	for i, state := range w.States {
		if _, err := m.join(w.Parameters, state); err != nil {
			return err
		}
		box := equilibrium.Box{Exact: w.Parameters, Near: map[string]float64{}}
		for name, value := range state {
			box.Near[name] = value.Float64()
		}
		square, _ := m.inClass(ctx, w.States[0], w.floats()[i])
		var err error
		boxes[i], err = square.CheckBox(ctx, box)
		if err != nil {
			return fmt.Errorf("state %d: %w", i+1, err)
		}
	}
	apart := func(name string) bool { return boxes[0][name].Meet(boxes[1][name]).IsEmpty() }
	if !slices.ContainsFunc(m.problem.Source.Variables, apart) {
		return errors.New("the two boxes may hold the same state")
	}
	return nil
}

// inClass returns as many equations as there are variables, for the steady states
// with the totals of a state. Each law replaces the equation of a variable that is
// large in it at the given point.
func (m *model) inClass(ctx context.Context, state map[string]rat.Rat, at map[string]float64) (e equilibrium.Equations, replaced []int) {
	e = m.problem.Source
	atState := expr.Substituter(asNumbers(state))
	columns := newton.Columns(equilibrium.FloatJacobian(m.lawFormulas, e.Variables, at), indices.Below(m.n))
	replaced = newton.Basis(ctx, columns, 0x1p-46, indices.Below(m.n))
	e.Zero, e.Positive = slices.Clone(e.Zero), slices.Clone(e.Positive)
	replaced = replaced[:min(len(replaced), len(m.laws))]
	for i, v := range replaced {
		// This is positive wherever the replaced equation has a value, as it must.
		e.Positive = append(e.Positive, expr.Add(expr.Int(1), expr.Call("abs", e.Zero[v])))
		e.Zero[v] = expr.Sub(m.lawFormulas[i], atState(m.lawFormulas[i]))
	}
	return e, replaced
}

func asNumbers(values map[string]rat.Rat) map[string]*expr.Expr {
	numbers := make(map[string]*expr.Expr, len(values))
	for name, value := range values {
		numbers[name] = expr.Num(value)
	}
	return numbers
}

// enclose returns a witness near a proposal, with as few digits in its parameters as
// it can, or nil. The states are boxes unless they are short decimals.
func (m *model) enclose(ctx context.Context, p proposal) *Witness {
	var last map[string]rat.Rat
	for _, digits := range []int{1, 2, 3, 5, 8, 12} {
		parameters := m.roundParameters(p[0], digits)
		if last != nil && maps.EqualFunc(last, parameters, rat.Rat.Equal) || ctx.Err() != nil {
			continue
		}
		last = parameters
		w := m.solveAt(ctx, parameters, p)
		if w == nil || m.checkBoxes(ctx, w) != nil {
			continue
		}
		m.describe(w)
		return cmp.Or(m.ifExact(ctx, &Witness{Parameters: parameters, States: roundStates(w.floats(), m.problem.Source.Variables, 7)}), w)
	}
	return nil
}

// roundParameters keeps the model's own value wherever that is about as near as the rounded one.
func (m *model) roundParameters(values map[string]float64, digits int) map[string]rat.Rat {
	source, used := m.problem.Source, expr.Symbols(slices.Concat(m.problem.Source.Zero, m.lawFormulas, m.region.Positive)...)
	parameters := map[string]rat.Rat{}
	for k, name := range source.Constants {
		usual, own := source.Usual(m.n+k, name)
		if !slices.Contains(used, name) || own && math.Abs(values[name]/usual-1) < math.Pow10(-digits) {
			parameters[name] = equilibrium.RoundFloat(usual, floatDigits)
		} else {
			parameters[name] = equilibrium.RoundFloat(values[name], digits)
		}
	}
	return parameters
}

func roundStates(p proposal, variables []string, digits int) []map[string]rat.Rat {
	states := []map[string]rat.Rat{{}, {}}
	for i, state := range states {
		for _, name := range variables {
			state[name] = equilibrium.RoundFloat(p[i][name], digits)
		}
	}
	return states
}

// solveAt moves both states of a proposal to steady states at exact parameters, in
// floating point. It returns nil if Newton's method fails.
func (m *model) solveAt(ctx context.Context, parameters map[string]rat.Rat, p proposal) *Witness {
	const steps = 30
	source, numbers := m.problem.Source, asNumbers(parameters)
	search := newton.Search{Steps: steps, Positive: make([]bool, m.n)}
	for v := range search.Positive {
		search.Positive[v] = source.Signs[v] > 0
	}
	class, solved := roundStates(p, source.Variables, floatDigits)[0], proposal{{}, {}}
	for i, point := range p {
		square, _ := m.inClass(ctx, class, point)
		state, converged := newton.Compile(square.With(numbers).Zero, source.Variables).Solve(m.inOrder(point), search)
		if !converged {
			return nil
		}
		for v, name := range source.Variables {
			solved[i][name] = state[v]
		}
		class = roundStates(solved, source.Variables, centreDigits)[0]
	}
	return &Witness{Parameters: parameters, States: roundStates(solved, source.Variables, centreDigits), Isolated: true, Radius: boxRadius}
}
