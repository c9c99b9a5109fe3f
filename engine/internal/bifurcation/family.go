// Package bifurcation follows the steady states of a system along one parameter,
// and locates and proves the points at which they change.
//
// A point is a slice with the variables and then the parameter. Each kind of
// special point is a regular root of some larger system, in which an eigenvector
// is among the unknowns, so Newton's method locates it and Krawczyk's test proves
// it (Kuznetsov, "Elements of Applied Bifurcation Theory", chapter 10).
package bifurcation

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Family is a system in which all but one constant are numbers. It is not safe
// for concurrent use.
type Family struct {
	Variables []string
	Parameter string
	// Rows are the right-hand sides, and then each linear law less its total.
	Rows []*expr.Expr
	// Floors has, for each coordinate that may change its sign, a size below which
	// it counts as small, and 0 for the others. It may be nil.
	Floors []float64

	borders          []program.Ref // what is positive in the region
	region           *program.Floats
	equations        *newton.Equations // of Rows, in the variables and the parameter
	values, jacobian []float64         // at the last point; the Jacobian row after row
}

// InitialValue returns the name of the parameter that is a variable's initial value.
func InitialValue(variable string) string { return variable + "(0)" }

// Resolver returns a function that writes the value which a formula has at the
// start, in terms of one free parameter or initial value. What the model defines
// by that follows it. The numbers in fixed take the place of the model's own.
func Resolver(sys *ode.System, free string, fixed map[string]*expr.Expr) func(*expr.Expr) *expr.Expr {
	formulas := map[string]*expr.Expr{sys.Time: expr.Int(0)}
	for _, p := range sys.Parameters {
		formulas[p.Name] = p.Value
	}
	for _, v := range sys.Variables {
		if formulas[v.Name] = v.Initial; InitialValue(v.Name) == free {
			formulas[v.Name] = expr.Sym(free)
		}
	}
	for name, value := range fixed {
		formulas[name] = value
	}
	delete(formulas, free)
	return formula.Unfolder(formulas, formula.Fold)
}

// New returns the family of a system without time, whose constants and initial
// values are what resolve makes of their names. If one that matters has no value,
// the error matches limit.ErrNotApplicable.
func New(ctx context.Context, sys *ode.System, parameter string, resolve func(*expr.Expr) *expr.Expr) (*Family, error) {
	f := &Family{Variables: sys.VariableNames(), Parameter: parameter}
	constants := map[string]*expr.Expr{}
	for _, name := range sys.ParameterNames() {
		constants[name] = resolve(expr.Sym(name))
	}
	substitute, fold := expr.Substituter(constants), expr.Rewriter(formula.Fold)
	bare := &ode.System{Time: sys.Time, Parameters: []ode.Parameter{{Name: parameter}}}
	for _, v := range sys.Variables {
		f.Rows = append(f.Rows, fold(substitute(v.RHS)))
		bare.Variables = append(bare.Variables, ode.Variable{Name: v.Name, RHS: f.Rows[len(f.Rows)-1]})
	}
	for _, name := range expr.Symbols(f.Rows...) {
		if name != parameter && !slices.Contains(f.Variables, name) {
			return nil, limit.NotApplicable("the model gives %[1]s no value; try --set %[1]s=VALUE", name)
		}
	}
	linear, err := laws.Linear(ctx, bare)
	if err != nil {
		return nil, err
	}
	for _, law := range linear {
		total := resolve(law.Expr)
		for _, name := range expr.Symbols(total) {
			if name == parameter {
				continue
			}
			if slices.Contains(f.Variables, name) {
				name = InitialValue(name)
			}
			return nil, limit.NotApplicable("the total of %s needs %[2]s, which has no value; try --set '%[2]s=VALUE'", law.Expr.Brief(60), name)
		}
		f.Rows = append(f.Rows, expr.Sub(law.Expr, total))
	}
	f.equations = newton.Compile(f.Rows, f.Names())
	f.values, f.jacobian = make([]float64, len(f.Rows)), make([]float64, len(f.Rows)*(len(f.Variables)+1))
	return f, nil
}

// Confine keeps branches to where some formulas are positive.
func (f *Family) Confine(positive []*expr.Expr) {
	f.borders = f.equations.Program.Add(positive...)
	f.region = f.equations.Program.Floats(f.borders)
}

func (f *Family) inside(point []float64) bool {
	if len(f.borders) > 0 {
		f.region.Run(point)
	}
	return !slices.ContainsFunc(f.borders, func(ref program.Ref) bool { return !(f.region.Value(ref) > 0) })
}

// Names returns the names of a point's coordinates.
func (f *Family) Names() []string { return append(slices.Clip(f.Variables), f.Parameter) }

// linearise computes the values and the Jacobian at a point. Some may be no numbers.
func (f *Family) linearise(at []float64) { f.equations.Linearise(at, f.values, f.jacobian) }

// slope returns the derivative of row i by coordinate j, at the last point.
func (f *Family) slope(i, j int) float64 { return f.jacobian[i*(len(f.Variables)+1)+j] }
