package complete

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
)

// A degenerate steady state that need not be rational is a simple solution of a
// larger system, and so passes Krawczyk's test. That system says:
//
//   - The right-hand sides are zero, but for as many as there are laws.
//   - Their Jacobian and that of the laws have a kernel vector, one coordinate of
//     which is 1. Each other is an unknown, less equilibrium.Shift.
//   - A linear system with the laws' minor in the variables left out has a
//     solution. The test shows that minor to be regular, so that the laws imply
//     the equations left out.

// foldEquations returns that system for smooth equations, and values near point that nearly solve it.
func foldEquations(e equilibrium.Equations, implied []string, point map[string]float64) (equilibrium.Equations, map[string]float64, error) {
	var kept []*expr.Expr
	for i, name := range e.Variables {
		if !slices.Contains(implied, name) {
			kept = append(kept, e.Zero[i])
		}
	}
	stacked := slices.Concat(kept, e.Laws)
	if len(stacked) != len(e.Variables) || len(implied) != len(e.Laws) {
		return e, nil, errors.New("the laws do not imply the equations that are left out")
	}
	kernel := pencil.NullVector(newton.Square(equilibrium.FloatJacobian(stacked, e.Names(), point), indices.Below(len(e.Variables))))
	if kernel == nil {
		return e, nil, errors.New("the Jacobian has no value there")
	}
	fold, values := e, maps.Clone(point)
	fold.Zero, fold.Constants, fold.Signs = kept, slices.Clone(e.Constants), slices.Clone(e.Signs)
	unknown := func(value float64) *expr.Expr {
		name := fmt.Sprint("#", len(fold.Constants)) // which no model can have
		fold.Constants, fold.Signs, values[name] = append(fold.Constants, name), append(fold.Signs, 0), value
		return expr.Sym(name)
	}
	direction, weights := map[string]*expr.Expr{}, map[string]*expr.Expr{}
	for j, name := range e.Variables {
		direction[name] = expr.Sym(name)
		if j != floats.MaxIdx(kernel) {
			direction[name] = expr.Mul(expr.Sym(name), expr.Sub(unknown(kernel[j]+equilibrium.Shift), expr.Int(equilibrium.Shift)))
		}
	}
	for _, name := range implied {
		weights[name] = expr.Mul(expr.Sym(name), unknown(1))
	}
	for i, formula := range slices.Concat(stacked, e.Laws) {
		rates := direction
		if i >= len(stacked) {
			rates = weights
		}
		change, err := expr.Along(formula, rates)
		if err != nil {
			return e, nil, err
		}
		if i >= len(stacked) {
			change = expr.Sub(change, expr.Num(equilibrium.RoundFloat(expr.Float(change, values), 15)))
		}
		fold.Zero = append(fold.Zero, change)
	}
	return fold, values, nil
}

// findBox returns a box for a steady state at which the stacked rows are nearly dependent, or nil.
func (s *search) findBox(ctx context.Context, at newton.Point, stacked []int) *Box {
	e := s.form.Source
	implied := indices.Pick(e.Variables, indices.Without(indices.Below(len(e.Variables)), stacked))
	fold, values, err := foldEquations(e, implied, s.form.Values(at))
	if err != nil {
		return nil
	}
	exact, further := maps.Clone(s.steady.Held), fold.Constants[len(e.Constants):]
	var movable []string
	for name, usual := range s.form.ByName(nil) {
		if v := slices.Index(e.Names(), name); v >= len(e.Variables) && !s.form.Symbols[v].Used {
			exact[name] = usual
		}
	}
	for _, name := range e.Constants {
		if _, held := exact[name]; !held {
			movable = append(movable, name)
		}
	}
	// Rounding a variable is mended by a rate constant in one step, so the variables go last.
	found, ok := fold.FindBox(ctx, values, exact, further, movable, e.Variables)
	if !ok {
		return nil
	}
	for _, name := range further {
		delete(found.Near, name)
	}
	box := &Box{Exact: found.Exact, Near: found.Near, Implied: implied}
	if s.whole.checkBox(ctx, box) != nil {
		return nil
	}
	return box
}

// checkBox proves that a degenerate steady state lies next to the box's point.
func (f *form) checkBox(ctx context.Context, box *Box) error {
	if !f.areConserved(f.Source.Laws) {
		return errors.New("the laws do not imply the equations that are left out")
	}
	stored := equilibrium.Box{Exact: box.Exact, Near: box.Near}
	if err := f.Source.CheckSigns(stored.Rounded()); err != nil {
		return err
	}
	fold, values, err := foldEquations(f.Source.PieceOf(stored), box.Implied, Evidence{Box: box}.point())
	if err != nil {
		return err
	}
	extended := equilibrium.Box{Exact: box.Exact, Near: map[string]float64{}}
	for name, value := range values {
		if _, exact := box.Exact[name]; !exact {
			extended.Near[name] = value
		}
	}
	// The kernel vector is not stored, and needs polishing. The point itself must be good as it is.
	extended.Near, _ = fold.Polish(extended)
	maps.Copy(extended.Near, box.Near)
	if _, err := fold.CheckBox(ctx, extended); err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("the box holds no degenerate steady state: %w", err))
	}
	return nil
}
