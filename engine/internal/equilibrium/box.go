package equilibrium

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Box stands for a solution that need not be rational: with some symbols at
// exact values, the others have a solution next to the numbers given.
type Box struct {
	Exact map[string]rat.Rat
	Near  map[string]float64
}

// Rounded returns the box's point in rational numbers.
func (b Box) Rounded() map[string]rat.Rat {
	values := make(map[string]rat.Rat, len(b.Exact)+len(b.Near))
	for name, value := range b.Near {
		values[name] = RoundFloat(value, floatDigits)
	}
	maps.Copy(values, b.Exact)
	return values
}

// unknowns returns, in order, the symbols that a box has near values for, and those.
func (e Equations) unknowns(box Box) (names []string, values []float64) {
	for _, name := range e.Names() {
		if value, near := box.Near[name]; near {
			names, values = append(names, name), append(values, value)
		}
	}
	return names, values
}

// Polish returns the near values of a box after Newton's method, and whether that converged.
func (e Equations) Polish(box Box) (near map[string]float64, converged bool) {
	const steps = 30
	unknowns, solution := e.unknowns(box)
	if len(unknowns) == len(e.Zero) {
		solution, converged = newton.Compile(atValues(e.Zero, box.Exact), unknowns).Solve(solution, newton.Search{Steps: steps})
	}
	near = make(map[string]float64, len(unknowns))
	for j, name := range unknowns {
		near[name] = solution[j]
	}
	return near, converged
}

// boxRadius is the relative distance from Near within which a solution must lie.
const boxRadius = 1e-6

var errNoSolution = errors.New("no solution can be isolated there")

// CheckBox proves, by Krawczyk's test, that the equations have a solution in a box
// which has as many near values as there are equations. The formulas are smooth
// there, their Jacobian in those symbols is regular, and Signs and Positive hold.
// It returns an enclosure of each symbol's value.
func (e Equations) CheckBox(ctx context.Context, box Box) (map[string]interval.Float, error) {
	names := e.Names()
	unknowns, start := e.unknowns(box)
	if err := e.CheckSigns(box.Rounded()); err != nil {
		return nil, err
	}
	if len(unknowns) != len(e.Zero) || len(box.Exact)+len(unknowns) != len(names) {
		return nil, errors.New("the values that are not exact are not as many as the equations")
	}
	sides, proved := newton.Compile(atValues(e.Zero, box.Exact), unknowns).Prove(ctx, start)
	if !proved {
		return nil, cmp.Or(ctx.Err(), errNoSolution)
	}
	enclosure := map[string]interval.Float{}
	for name, value := range box.Exact {
		enclosure[name] = interval.Float{}.Rat(value)
	}
	for j, name := range unknowns {
		enclosure[name] = sides[j]
		if !sides[j].SubsetOf(interval.Around(start[j], boxRadius*math.Abs(start[j]))) {
			return nil, errNoSolution
		}
	}
	return enclosure, checkPositive(atValues(e.Positive, box.Exact), unknowns, sides)
}

func atValues(formulas []*expr.Expr, values map[string]rat.Rat) []*expr.Expr {
	numbers := make(map[string]*expr.Expr, len(values))
	for name, value := range values {
		numbers[name] = expr.Num(value)
	}
	return Equations{Zero: formulas}.With(numbers).Zero
}

func checkPositive(formulas []*expr.Expr, names []string, box []interval.Float) error {
	code := program.New(names)
	refs := code.Add(formulas...)
	machine := program.Enclose(code, interval.Float{}, refs)
	machine.Run(box)
	for i, ref := range refs {
		if machine.Regularity(refs[i:i+1]) < program.Defined || interval.Sign(machine.Value(ref)) <= 0 {
			return fmt.Errorf("%s is not shown to be positive", formulas[i].Brief(60))
		}
	}
	return nil
}

// FindBox turns values that nearly solve independent equations into a box that
// passes CheckBox, or returns false. It solves for symbols of the earliest tiers
// that it can, and gives the others as few digits as it can, or those in exact.
func (e Equations) FindBox(ctx context.Context, values map[string]float64, exact map[string]rat.Rat, tiers ...[]string) (Box, bool) {
	names := e.Names()
	unknowns := e.pivots(ctx, values, tiers)
	if len(unknowns) != len(e.Zero) {
		return Box{}, false
	}
	for _, digits := range []int{2, 3, 5, 8, 12} {
		box := Box{Exact: map[string]rat.Rat{}, Near: map[string]float64{}}
		for _, name := range names {
			if value, given := exact[name]; given {
				box.Exact[name] = value
			} else if slices.Contains(unknowns, name) {
				box.Near[name] = values[name]
			} else {
				box.Exact[name] = RoundFloat(values[name], digits)
			}
		}
		near, converged := e.Polish(box)
		if !converged || ctx.Err() != nil {
			continue
		}
		box.Near = near
		if _, err := e.CheckBox(ctx, box); err == nil {
			return box, true
		}
	}
	return Box{}, false
}

// pivots returns symbols in which the Jacobian at values is regular, as many as its rank.
func (e Equations) pivots(ctx context.Context, values map[string]float64, tiers [][]string) []string {
	candidates := slices.Concat(tiers...)
	rows := FloatJacobian(e.Zero, candidates, values)
	numbered, first := make([][]int, len(tiers)), 0
	for k, tier := range tiers {
		numbered[k] = indices.Span(first, first+len(tier))
		first += len(tier)
	}
	// The first pass takes well-conditioned pivots only, so that rounding the others moves them little.
	columns := newton.Columns(rows, indices.Below(len(candidates)))
	for _, tolerance := range []float64{1e-2, PivotTolerance, RankTolerance} {
		if chosen := newton.Basis(ctx, columns, tolerance, numbered...); len(chosen) == len(rows) {
			return indices.Pick(candidates, chosen)
		}
	}
	return nil
}

// FloatJacobian returns the derivatives of formulas by the logarithms of some
// symbols, each row scaled to the largest magnitude 1. What is no number is 0.
func FloatJacobian(formulas []*expr.Expr, by []string, values map[string]float64) [][]float64 {
	names := slices.Clone(by)
	for _, name := range expr.Symbols(formulas...) {
		if !slices.Contains(by, name) {
			names = append(names, name)
		}
	}
	code, inputs := program.New(names), make([]float64, len(names))
	for j, name := range names {
		inputs[j] = values[name]
	}
	gradients := code.Jacobian(code.Add(formulas...), len(by))
	machine := code.Floats(program.Refs(gradients))
	machine.Run(inputs)
	rows := make([][]float64, len(formulas))
	for i, gradient := range gradients {
		rows[i] = make([]float64, len(by))
		for _, partial := range gradient {
			if slope := machine.Value(partial.Ref) * inputs[partial.Input]; !math.IsNaN(slope) && !math.IsInf(slope, 0) {
				rows[i][partial.Input] = slope
			}
		}
		if largest := floats.Norm(rows[i], math.Inf(1)); largest > 0 {
			floats.Scale(1/largest, rows[i])
		}
	}
	return rows
}
