// Package epidemic finds the basic reproduction number R0 of a model.
//
// Near the disease-free state the infected variables obey x' = (F - V)·x, where
// F has the new infections and V all other changes. R0 is the spectral radius of
// the next-generation matrix F·V⁻¹ (van den Driessche and Watmough, "Reproduction
// numbers and sub-threshold endemic equilibria for compartmental models of
// disease transmission"). Its value depends on which terms count as new
// infections; whether it is above 1 does not.
package epidemic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/flux"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Result has R0, and the choices that it rests on. In its formulas, but for
// NewInfections, the name of a variable stands for its initial value.
type Result struct {
	// R0 is nil if the matrix has a block whose spectral radius needs more than a square root.
	R0 *expr.Expr
	// Value is R0 at the model's values, in floating point, or NaN if one is missing.
	Value float64
	// DiseaseFree has the uninfected variables that bear on R0.
	DiseaseFree []ode.Quantity
	// NewInfections has those terms of each infected variable that has any.
	NewInfections []ode.Quantity
	// Matrix is F·V⁻¹, in the rows and columns of the variables with new infections.
	Matrix [][]*expr.Expr
	// Doubts name the theorem's conditions that fail at the model's values, and other choices that were open.
	Doubts []string
}

// ErrInfected is wrapped by the error for a list of infected variables that does not fit the model.
var ErrInfected = errors.New("--infected")

// A model is a system without delays, whose variables are infected or not.
type model struct {
	ctx      context.Context
	system   *ode.System
	index    map[string]int
	infected []string
	ring     *poly.Ring
	tidy     func(*expr.Expr) *expr.Expr
	given    map[string]float64 // the model's values
	// values has the model's, and for the rest numbers between 0 and 1, which is
	// where fractions such as p and 1 - p are both positive. They only steer choices.
	values map[string]float64
	doubts []string
}

// Reproduction returns R0. Delays and events are left out.
func Reproduction(ctx context.Context, s *ode.System, infected []string) (*Result, error) {
	m, err := newModel(ctx, s, infected)
	if err != nil {
		return nil, err
	}
	state, err := m.diseaseFree()
	if err != nil {
		return nil, err
	}
	split, err := m.split(state)
	if err != nil {
		return nil, err
	}
	k, err := m.nextGeneration(split)
	if err != nil {
		return nil, err
	}
	r := &Result{NewInfections: split.newInfections}
	for _, v := range s.Variables {
		if value := state[v.Name]; value != nil && !m.isInfected(v.Name) {
			r.DiseaseFree = append(r.DiseaseFree, ode.Quantity{Name: v.Name, Expr: m.tidy(value)})
		}
	}
	for _, row := range k {
		entries := make([]*expr.Expr, len(row))
		for j, entry := range row {
			entries[j] = m.formula(entry)
		}
		r.Matrix = append(r.Matrix, entries)
	}
	if r.R0, err = m.radius(k); err != nil {
		return nil, err
	}
	if r.Value = m.numericRadius(r.Matrix); r.R0 != nil {
		r.Value = expr.Float(r.R0, m.given)
	}
	if math.IsInf(r.Value, 0) {
		r.Value = math.NaN()
	}
	m.checkConditions(split)
	r.Doubts = m.doubts
	return r, ctx.Err()
}

func newModel(ctx context.Context, s *ode.System, infected []string) (*model, error) {
	plain := *s
	plain.Variables = slices.Clone(s.Variables)
	for i, v := range s.Variables {
		plain.Variables[i].RHS = flux.WithoutDelays(v.RHS)
	}
	m := &model{ctx: ctx, system: &plain, index: flux.Positions(s.VariableNames()), infected: infected, ring: s.Ring(), given: s.Values(), values: s.Values()}
	m.tidy = formula.Tidier(ctx, m.ring)
	if len(infected) == 0 {
		return nil, fmt.Errorf("%w names no variable", ErrInfected)
	}
	for k, name := range infected {
		if _, known := m.index[name]; !known {
			return nil, fmt.Errorf("%w: the model has no variable %.60s%s", ErrInfected, name, expr.DidYouMean(name, s.VariableNames()))
		}
		if slices.Contains(infected[:k], name) {
			return nil, fmt.Errorf("%w names %s twice", ErrInfected, name)
		}
	}
	for k, name := range slices.Concat(s.VariableNames(), s.ParameterNames()) {
		if _, given := m.values[name]; !given {
			m.values[name] = 0.1 + 0.2*math.Mod(float64(k)*math.Phi, 1)
		}
	}
	return m, nil
}

func (m *model) isInfected(name string) bool { return slices.Contains(m.infected, name) }

func (m *model) rhs(name string) *expr.Expr { return m.system.Variables[m.index[name]].RHS }

func (m *model) formula(f poly.Fraction) *expr.Expr {
	return expr.Div(m.tidy(m.ring.Expr(f.Num)), m.tidy(m.ring.Expr(f.Den)))
}

func (m *model) doubt(text string) {
	m.doubts = append(m.doubts, text)
}

// needAutonomous refuses a formula that has the time or an input.
func (m *model) needAutonomous(e *expr.Expr) error {
	for _, name := range expr.Symbols(e) {
		if name == m.system.Time {
			return limit.NotApplicable("the infection depends on the time; try --at-time")
		}
		if slices.Contains(m.system.Inputs, name) {
			return limit.NotApplicable("the infection depends on the input %s", name)
		}
	}
	return nil
}
