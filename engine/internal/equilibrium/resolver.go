package equilibrium

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
)

// A resolver rewrites formulas as the piece that some signs select. It does not
// look into the pieces that it leaves out, which need not be defined.
type resolver struct {
	isOpen func(*expr.Expr) bool // whether a switch is to be resolved
	sign   func(difference *expr.Expr) int
}

// comparisons gives the signs of a − b for which each comparison holds.
var comparisons = map[string]function.Signs{
	"lt": function.Negative, "leq": function.NonPositive, "eq": function.Zero,
	"neq": function.NonZero, "geq": function.NonNegative, "gt": function.Positive,
}

var connectives = []string{"and", "or", "xor", "not", "implies"}

func (r resolver) resolve(formulas []*expr.Expr) []*expr.Expr {
	resolve := expr.Memo(r.visit)
	resolved := make([]*expr.Expr, len(formulas))
	for i, e := range formulas {
		resolved[i] = resolve(e)
	}
	return resolved
}

func (r resolver) visit(e *expr.Expr, resolve func(*expr.Expr) *expr.Expr) *expr.Expr {
	if len(e.Args()) == 0 || !r.isOpen(e) {
		return e
	}
	name, args := e.Name(), slices.Clone(e.Args())
	if e.Kind() == expr.KindCall && name == "piecewise" {
		for len(args) > 1 && !r.holds(args[1], resolve) {
			args = args[2:]
		}
		if len(args) == 0 {
			return expr.Call("nan")
		}
		return resolve(args[0])
	}
	if e.Kind() == expr.KindCall && (comparisons[name] != 0 || slices.Contains(connectives, name)) {
		return truth(r.holds(e, resolve))
	}
	for i, arg := range args {
		args[i] = resolve(arg)
	}
	switch {
	case e.Kind() != expr.KindCall:
	case name == "abs":
		return expr.Mul(expr.Int(int64(r.signOf(args[0]))), args[0])
	case name == "min", name == "max":
		best := args[0]
		for _, arg := range args[1:] {
			if (r.signOf(expr.Sub(arg, best)) > 0) == (name == "max") {
				best = arg
			}
		}
		return best
	}
	return e.WithArgs(args)
}

func truth(holds bool) *expr.Expr {
	if holds {
		return expr.Int(1)
	}
	return expr.Int(0)
}

func (r resolver) signOf(e *expr.Expr) int {
	if e.Kind() == expr.KindNumber {
		return e.Value().Sign()
	}
	return r.sign(e)
}

func (r resolver) holds(test *expr.Expr, resolve func(*expr.Expr) *expr.Expr) bool {
	name, args := test.Name(), test.Args()
	switch {
	case test.Kind() == expr.KindCall && comparisons[name] != 0:
		for i := 1; i < len(args); i++ {
			if !comparisons[name].Has(function.SignsOf(r.signOf(expr.Sub(resolve(args[i-1]), resolve(args[i]))))) {
				return false
			}
		}
		return true
	case test.Kind() == expr.KindCall && slices.Contains(connectives, name):
		truths := make([]*expr.Expr, len(args))
		for i, arg := range args {
			truths[i] = truth(r.holds(arg, resolve))
		}
		return expr.Float(expr.Call(name, truths...), nil) != 0
	}
	return r.signOf(resolve(test)) != 0
}
