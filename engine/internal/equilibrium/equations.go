// Package equilibrium states the steady-state problem, once, for every analysis.
//
// A steady state is a point at which each right-hand side is zero, and nothing
// that the formulas divide by, as they are written, is. So x = 1 is none for
// (x² − 2x + 1)/(x − 1). There are three views of that one definition:
//
//   - Equations holds the formulas, and checks a point on them exactly.
//   - A Problem has them as sums of terms, for signs, linear programs and
//     Newton's method. It gives the certificate that there is no steady state.
//   - An Ideal has them as polynomials, for Gröbner bases and outside programs.
package equilibrium

import (
	"cmp"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Equations are formulas that are to be zero. They need not come from a system,
// and need not be as many as the variables.
type Equations struct {
	Zero      []*expr.Expr
	Variables []string
	Constants []string // the parameters, and then the inputs
	// Signs has 1 or -1 for each variable, and then for each constant. It has 0
	// for one that ranges over all real numbers.
	Signs []int
	// Positive are formulas that are positive wherever steady states count.
	Positive []*expr.Expr
	// Smooth leaves out the points at which a formula has no derivative, such as
	// those where a root is 0. The formulas must then have no switch: see Pieces.
	Smooth bool
	// Laws are formulas that need not be zero, but whose gradients matter.
	Laws []*expr.Expr
	// Own holds the model's own values, where it has them. Searches start there.
	Own map[string]float64
}

// Of returns the right-hand sides of a system as equations. Variables and inputs
// are positive, and parameters have the signs that ode.System.Signs gives.
func Of(sys *ode.System) Equations {
	positive := func(n int) []int { return slices.Repeat([]int{1}, n) }
	return Equations{
		Zero:      sys.RHS(),
		Variables: sys.VariableNames(),
		Constants: slices.Concat(sys.ParameterNames(), sys.Inputs),
		Signs:     slices.Concat(positive(len(sys.Variables)), sys.Signs(), positive(len(sys.Inputs))),
		Own:       sys.Values(),
	}
}

// In returns the equations with only the steady states that lie in a region.
func (e Equations) In(region ode.Region) Equations {
	e.Signs, e.Positive = slices.Clone(e.Signs), slices.Concat(e.Positive, region.Positive)
	for v, name := range e.Variables {
		if slices.Contains(region.Real, name) {
			e.Signs[v] = 0
		}
	}
	return e
}

// InAmounts is Of with each right-hand side times its constant volume, so that a
// reaction adds the same term to each of its species.
func InAmounts(sys *ode.System) Equations {
	e := Of(sys)
	for i, volume := range sys.Volumes() {
		e.Zero[i] = expr.Mul(volume, e.Zero[i])
	}
	return e
}

// Names returns the variables and then the constants.
func (e Equations) Names() []string { return slices.Concat(e.Variables, e.Constants) }

// Divisors returns what must not be zero at a steady state.
func (e Equations) Divisors() []*expr.Expr { return expr.Divisors(e.Zero...) }

// varies returns a test of whether a formula has a variable.
func (e Equations) varies() func(*expr.Expr) bool {
	variables := make(map[string]bool, len(e.Variables))
	for _, name := range e.Variables {
		variables[name] = true
	}
	return expr.Mentions(func(name string) bool { return variables[name] })
}

// Usual returns the model's own value of a variable or constant, by its number
// and name, or 1 or -1 if it has none of the right sign.
func (e Equations) Usual(v int, name string) (value float64, own bool) {
	value = e.Own[name]
	if value == 0 || math.IsInf(value, 0) || value*float64(e.Signs[v]) < 0 {
		return float64(cmp.Or(e.Signs[v], 1)), false
	}
	return value, true
}
