package complete

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete/internal/torus"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A witness is found by rounding most symbols of a numerical solution, solving
// for the rest to high precision, and recognising the result as rational. It
// is rational if the symbols solved for occur linearly, so those are preferred.
const (
	witnessBits    = 1024
	pivotTolerance = 1e-6
)

// roundings are the numbers of digits tried. Few give a witness that is easy to read.
var roundings = []int{1, 2, 4, 7}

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

// exactSteadyState returns a rational steady state near p that meets the goal, or nil.
func (s *search) exactSteadyState(ctx context.Context, p torus.Point, wanted goal) map[string]rat.Rat {
	x := s.rateConstants()
	rows, p := x.rewrite(s.rows), x.forward(p)
	jacobian := torus.NewSystem(rows, s.steady.Movable).Jacobian(p)
	brackets, linear, parameters, variables := s.tiers(x)
	columns := torus.Columns(jacobian, indices(len(s.symbols)))
	for _, order := range [][][]int{{brackets, linear, parameters, variables}, {brackets, linear, variables, parameters}} {
		unknowns := torus.Basis(ctx, columns, pivotTolerance, order...)
		kept := torus.Basis(ctx, torus.Columns(pick(columns, unknowns), indices(len(rows))), rankTolerance, indices(len(rows)))
		if values := s.rational(ctx, x, pick(rows, kept), unknowns, p.Round, wanted); values != nil {
			return values
		}
	}
	return nil
}

// rational solves rows for the unknowns, with the other symbols rounded ever less.
func (s *search) rational(ctx context.Context, x fluxes, rows []torus.Sum, unknowns []int,
	round func(digits int) ([]rat.Rat, bool), wanted goal,
) map[string]rat.Rat {
	precise, ok := round(15)
	for _, digits := range roundings {
		start, rounded := round(digits)
		if !ok || !rounded {
			break
		}
		for _, v := range unknowns {
			start[v] = precise[v]
		}
		root, found := torus.Solve(ctx, rows, unknowns, start)
		if !found {
			continue
		}
		point, isRational := root.Rational(ctx, witnessBits)
		if !isRational && digits > 1 {
			break // other digits will not change that
		}
		if isRational {
			if values := s.byName(x.back(point)); wanted(ctx, values) == nil {
				return values
			}
		}
	}
	return nil
}

// exactFold returns a rational degenerate steady state near a fold, or nil.
func (s *search) exactFold(ctx context.Context, fo *fold) map[string]rat.Rat {
	const mostLastUnknowns = 4
	x := s.rateConstants()
	rows, p := x.rewrite(fo.rows), x.forward(fo.at)
	jacobian := torus.NewSystem(rows, fo.movable).Jacobian(p)
	columns := torus.Columns(jacobian, indices(len(fo.movable)))
	brackets, linear, parameters, variables := s.tiers(x)
	try := func(unknowns []int) map[string]rat.Rat {
		return s.rational(ctx, x, rows, unknowns, func(digits int) ([]rat.Rat, bool) { return fo.round(p, digits) }, s.checkDegenerate)
	}
	// With the kernel vector held, the equations are linear in the fluxes.
	if values := try(torus.Basis(ctx, columns, pivotTolerance, brackets, linear, fo.kernel, parameters, variables)); values != nil {
		return values
	}
	// With the fluxes held, the determinant is often linear in one other symbol.
	steady := torus.Columns(jacobian[:fo.equations], indices(len(fo.movable)))
	base := slices.Concat(torus.Basis(ctx, steady, pivotTolerance, brackets, linear, parameters, variables), fo.kernel)
	for _, tier := range [][]int{variables, parameters, linear} {
		for range mostLastUnknowns {
			unknowns := torus.Basis(ctx, columns, pivotTolerance, base, tier)
			if len(unknowns) != len(rows) {
				break
			}
			if values := try(unknowns); values != nil {
				return values
			}
			tier = slices.DeleteFunc(slices.Clone(tier), func(v int) bool { return slices.Contains(unknowns, v) })
		}
	}
	return nil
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
	values, ok := torus.Point{Signs: []int{int(math.Copysign(1, x))}, Logs: []float64{math.Log(math.Abs(x))}}.Round(digits)
	if !ok {
		return rat.Rat{}
	}
	return values[0]
}
