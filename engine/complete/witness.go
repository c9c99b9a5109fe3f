package complete

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A witness is found by rounding most symbols of a numerical solution, solving
// for the rest to high precision, and recognising the result as rational. It
// is rational if the symbols solved for occur linearly, so those are preferred.
const (
	witnessBits    = 512
	pivotTolerance = 1e-6
)

// A goal reports whether values for the variables and parameters are a witness.
type goal func(ctx context.Context, values map[string]rat.Rat) error

// tiers orders the movable symbols by how gladly they are solved for.
func (s *search) tiers(x fluxes) (brackets, linear, parameters, variables []int) {
	for v, movable := range s.steady.Movable {
		switch {
		case !movable:
		case v < s.variables:
			variables = append(variables, v)
		case s.isBracket(v):
			brackets = append(brackets, v)
		case x[v] != nil:
			linear = append(linear, v)
		default:
			parameters = append(parameters, v)
		}
	}
	return brackets, linear, parameters, variables
}

// A near is a numerical solution of some equations, in the coordinates of fluxes.
type near struct {
	*search
	fluxes  fluxes
	rows    []newton.Sum
	movable []bool
	at      newton.Point
	wanted  goal
}

// exactSteadyState returns a rational steady state near p that meets the goal, or nil.
func (s *search) exactSteadyState(ctx context.Context, p newton.Point, wanted goal) map[string]rat.Rat {
	if len(s.calls()) > 0 {
		return nil
	}
	x := s.rateConstants()
	rows := x.rewrite(s.rows)
	n := near{s, x, rows, s.steady.Movable, x.forward(p), wanted}
	columns := newton.Columns(newton.NewSystem(rows, n.movable).Jacobian(n.at), indices(len(n.movable)))
	brackets, linear, parameters, variables := s.tiers(x)
	for _, order := range [][][]int{{brackets, linear, parameters, variables}, {brackets, linear, variables, parameters}} {
		unknowns := newton.Basis(ctx, columns, pivotTolerance, order...)
		n.rows = pick(rows, newton.Basis(ctx, newton.Columns(pick(columns, unknowns), indices(len(rows))), rankTolerance, indices(len(rows))))
		if values := n.rational(ctx, unknowns); values != nil {
			return values
		}
	}
	return nil
}

// exactFold returns a rational degenerate steady state near a fold, or nil.
func (s *search) exactFold(ctx context.Context, fo *fold) map[string]rat.Rat {
	const mostLastUnknowns = 3
	if len(s.calls()) > 0 {
		return nil
	}
	x := s.rateConstants()
	n := near{s, x, x.rewrite(fo.rows), fo.movable, x.forward(fo.at), s.checkDegenerate}
	jacobian := newton.NewSystem(n.rows, fo.movable).Jacobian(n.at)
	columns := newton.Columns(jacobian, indices(len(fo.movable)))
	brackets, linear, parameters, variables := s.tiers(x)
	// With the kernel vector held, the equations are linear in the fluxes.
	if values := n.rational(ctx, newton.Basis(ctx, columns, pivotTolerance, brackets, linear, fo.kernel, parameters, variables)); values != nil {
		return values
	}
	// With the fluxes held, the determinant is often linear in one other symbol.
	steady := newton.Columns(jacobian[:fo.equations], indices(len(fo.movable)))
	base := slices.Concat(newton.Basis(ctx, steady, pivotTolerance, brackets, linear, parameters, variables), fo.kernel)
	for _, tier := range [][]int{variables, parameters, linear} {
		for range mostLastUnknowns {
			unknowns := newton.Basis(ctx, columns, pivotTolerance, base, tier)
			if len(unknowns) != len(n.rows) {
				break
			}
			if values := n.rational(ctx, unknowns); values != nil {
				return values
			}
			tier = without(tier, unknowns)
		}
	}
	return nil
}

func without(all, some []int) []int {
	return slices.DeleteFunc(slices.Clone(all), func(v int) bool { return slices.Contains(some, v) })
}

// rational rounds all symbols but the unknowns, and returns the root if it is
// rational and meets the goal.
func (n near) rational(ctx context.Context, unknowns []int) map[string]rat.Rat {
	root, ok := n.root(ctx, unknowns)
	if !ok {
		return nil
	}
	if point, ok := root.Rational(ctx, witnessBits); ok {
		if values := n.byName(n.fluxes.back(point)); n.wanted(ctx, values) == nil {
			return values
		}
	}
	return nil
}

// root rounds the other symbols than the unknowns to as few digits as it can,
// in batches, so that those not yet rounded can make up for the change.
func (n near) root(ctx context.Context, unknowns []int) (*newton.Root, bool) {
	start, ok := n.round(n.at, 15)
	if !ok || len(unknowns) != len(n.rows) {
		return nil, false
	}
	system, at := newton.NewSystem(n.rows, slices.Clone(n.movable)), n.at
	_, linear, parameters, variables := n.tiers(n.fluxes)
	for _, tier := range [][]int{slices.Concat(variables, parameters), span(len(n.symbols), len(n.movable)), linear} {
		left := slices.DeleteFunc(without(tier, unknowns), func(v int) bool { return !n.movable[v] })
		for len(left) > 0 {
			batch := left[:min(len(left), max(3, (2*len(left)+2)/3))]
			if at, ok = n.roundBatch(ctx, system, at, batch, start); !ok {
				return nil, false
			}
			left = left[len(batch):]
		}
	}
	precise, ok := n.round(at, 15)
	if !ok {
		return nil, false
	}
	for _, v := range unknowns {
		start[v] = precise[v]
	}
	return newton.Solve(ctx, n.rows, unknowns, start)
}

// roundBatch fixes some symbols of system, stores their values, and returns the solution then.
func (n near) roundBatch(ctx context.Context, system *newton.System, at newton.Point, batch []int, values []rat.Rat) (newton.Point, bool) {
	for _, digits := range []int{1, 2, 3, 5, 8} {
		rounded, ok := n.round(at, digits)
		if !ok {
			break
		}
		trial, logs := newton.Point{Signs: at.Signs, Logs: slices.Clone(at.Logs)}, newton.Approximate(pick(rounded, batch)).Logs
		for k, v := range batch {
			system.Movable[v], values[v], trial.Logs[v] = false, rounded[v], logs[k]
		}
		if solution, ok := system.Project(ctx, trial, 12); ok && floats.Distance(solution.Logs, at.Logs, math.Inf(1)) < 2 {
			return solution.Point, true
		}
	}
	return at, false
}

func (f *form) byName(point []rat.Rat) map[string]rat.Rat {
	values := make(map[string]rat.Rat, f.named)
	for v := range f.named {
		values[f.name(v)] = rat.Int(int64(f.signs[v]))
		if v < len(point) && !point[v].IsZero() {
			values[f.name(v)] = point[v]
		}
	}
	return values
}

// checkSigns demands a value of the right sign for each variable and parameter, and nothing else.
func (f *form) checkSigns(values map[string]rat.Rat) error {
	for v := range f.named {
		if value := values[f.name(v)]; value.Sign() != f.signs[v] {
			return fmt.Errorf("%s is missing, zero or of the wrong sign", f.name(v))
		}
	}
	if len(values) != f.named {
		return errors.New("a value is given for a name that the model does not have")
	}
	return nil
}

// checkSteady demands an exact steady state of the formulas as they are written.
func (f *form) checkSteady(values map[string]rat.Rat) error {
	if err := f.checkSigns(values); err != nil {
		return err
	}
	for _, v := range f.sys.Variables {
		if rate, err := expr.Exact(v.RHS, values); err != nil || !rate.IsZero() {
			return cmp.Or(err, fmt.Errorf("%s' is not zero", v.Name))
		}
	}
	return nil
}

// checkDegenerate is the goal of a witness against completeness.
func (f *form) checkDegenerate(ctx context.Context, values map[string]rat.Rat) error {
	return f.checkRankBelow(ctx, values, slices.Concat(f.sys.RHS(), f.lawExprs), f.variables)
}

// checkRankBelow demands a steady state at which the Jacobian of formulas has less than full rank.
func (f *form) checkRankBelow(ctx context.Context, values map[string]rat.Rat, formulas []*expr.Expr, full int) error {
	if err := f.checkSteady(values); err != nil {
		return err
	}
	column := map[string]int{}
	for j, name := range f.sys.VariableNames() {
		column[name] = j
	}
	rows := make([]lp.Vector, len(formulas))
	for i, e := range formulas {
		for _, name := range expr.Symbols(e) {
			if j, ok := column[name]; ok {
				derivative, err := expr.Derivative(e, name)
				if err != nil {
					return err
				}
				value, err := expr.Exact(derivative, values)
				if err = cmp.Or(err, ctx.Err()); err != nil {
					return err
				}
				rows[i] = append(rows[i], lp.Entry{Index: j, Value: value})
			}
		}
		rows[i] = sparse.Collect(rows[i])
	}
	kernel, err := sparse.Kernel(ctx, rows, f.variables)
	if err == nil && f.variables-len(kernel) >= full {
		return errors.New("the Jacobian has full rank there")
	}
	return err
}

func roundFloat(x float64, digits int) rat.Rat {
	values, ok := newton.Point{Signs: []int{int(math.Copysign(1, x))}, Logs: []float64{math.Log(math.Abs(x))}}.Round(digits)
	if !ok {
		return rat.Rat{}
	}
	return values[0]
}
