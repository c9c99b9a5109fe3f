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
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Equations are formulas that are to be zero. They need not come from a system,
// and need not be as many as the variables.
type Equations struct {
	Zero      []*expr.Expr
	Variables []string
	Constants []string // the parameters, and then the inputs
	// Signs has 1 or -1 for each variable, and then for each constant.
	Signs []int
	// Laws are formulas that need not be zero, but whose gradients matter.
	Laws []*expr.Expr
	// Own holds the model's values of constants, where it has exact ones.
	Own map[string]rat.Rat
}

// Of returns the right-hand sides of a system as equations. Variables and inputs
// are positive, and parameters have the signs that ode.System.Signs gives.
func Of(sys *ode.System) Equations {
	positive := func(n int) []int { return slices.Repeat([]int{1}, n) }
	e := Equations{
		Zero:      sys.RHS(),
		Variables: sys.VariableNames(),
		Constants: slices.Concat(sys.ParameterNames(), sys.Inputs),
		Signs:     slices.Concat(positive(len(sys.Variables)), sys.Signs(), positive(len(sys.Inputs))),
		Own:       map[string]rat.Rat{},
	}
	for _, p := range sys.Parameters {
		if p.Value == nil {
			continue
		}
		if value, err := expr.Exact(p.Value, nil); err == nil {
			e.Own[p.Name] = value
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
