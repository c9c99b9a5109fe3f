package reduce

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// solveNonlinear uses each law that gives some variable one value, with no divisor that a solution can make zero.
func (r *reducer) solveNonlinear(candidates []*expr.Expr) error {
	independent := r.newSpan(everyVariable)
	for _, law := range r.used {
		independent(law.Law)
	}
	mentionsOne := func(law *expr.Expr) bool { return len(r.slopes(law)) < 2 }
	candidates, err := r.unbroken(slices.DeleteFunc(slices.Clone(candidates), mentionsOne), true)
	if err != nil {
		return err
	}
	for _, law := range candidates {
		if !independent(law) {
			continue
		}
		name, solve := r.solverOf(law)
		if solve == nil {
			r.leave(law, "solving it for a variable would take a root, or a divisor that can be zero")
			continue
		}
		value := solve(r.use(Drift{law, expr.Int(0)}, name))
		substitute := expr.Substituter(map[string]*expr.Expr{name: value})
		for other, solution := range r.solutions {
			r.solutions[other] = substitute(solution)
		}
		r.solutions[name] = value
	}
	return r.failure()
}

// solverOf returns a variable, and the function that gives its value from the law's total; or a nil function.
func (r *reducer) solverOf(law *expr.Expr) (string, func(total *expr.Expr) *expr.Expr) {
	start := expr.Float(law, r.values)
	if math.IsInf(start, 0) || math.IsNaN(start) && r.hasValues(law) {
		return "", nil
	}
	law = expr.Substitute(law, r.solutions)
	for _, name := range slices.Backward(expr.Symbols(law)) {
		if !r.isVariable(name) || r.kept[r.index[name]] {
			continue
		}
		x, mentions := expr.Sym(name), expr.Mentions(func(other string) bool { return other == name })
		// No factor of a product is ever zero, if the product does not start at zero.
		if rest := expr.Div(law, x); !mentions(rest) && start != 0 {
			return name, func(total *expr.Expr) *expr.Expr { return expr.Div(r.nonZero(total, name), rest) }
		}
		if rest := expr.Mul(law, x); !mentions(rest) && start != 0 {
			return name, func(total *expr.Expr) *expr.Expr { return expr.Div(rest, r.nonZero(total, name)) }
		}
		slope := r.simplify(r.along(law, map[string]*expr.Expr{name: expr.Int(1)}))
		if !r.isParametric(slope) || expr.Float(slope, r.values) == 0 {
			continue
		}
		if rest := r.simplify(expr.Sub(law, expr.Mul(slope, x))); !mentions(rest) {
			return name, func(total *expr.Expr) *expr.Expr {
				if slope.Kind() == expr.KindSum {
					r.nonZero(slope, name)
				}
				return expr.Div(expr.Sub(total, rest), slope)
			}
		}
	}
	return "", nil
}

// nonZero returns e, and notes that the elimination of a variable needs it not to be zero.
func (r *reducer) nonZero(e *expr.Expr, variable string) *expr.Expr {
	r.note(ode.Assumption, "eliminating %s takes %s not to be zero", variable, e.Brief(80))
	return e
}

func (r *reducer) hasValues(e *expr.Expr) bool {
	return !slices.ContainsFunc(expr.Symbols(e), func(name string) bool { _, ok := r.values[name]; return !ok })
}

// isParametric reports whether e has only the original parameters: no variable, and no total.
func (r *reducer) isParametric(e *expr.Expr) bool {
	parameters := r.system.ParameterNames()
	return !slices.ContainsFunc(expr.Symbols(e), func(name string) bool { return !slices.Contains(parameters, name) })
}
