package formula

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
)

// A switch is a call that chooses by the signs of differences, its gaps:
// piecewise, min, max, abs, a comparison or a connective.

// IsSwitch reports whether e itself is a switch.
func IsSwitch(e *expr.Expr) bool {
	return IsTest(e) || e.Kind() == expr.KindCall && slices.Contains([]string{"piecewise", "min", "max", "abs"}, e.Name())
}

// IsComparison reports whether e calls one of lt, leq, gt, geq, eq and neq.
func IsComparison(e *expr.Expr) bool {
	return e.Kind() == expr.KindCall && function.Comparison(e.Name()) != 0
}

// IsTest reports whether e is a comparison or a connective.
func IsTest(e *expr.Expr) bool {
	return IsComparison(e) || e.Kind() == expr.KindCall && slices.Contains([]string{"and", "or", "xor", "not", "implies"}, e.Name())
}

// A Resolver rewrites formulas as the piece that the signs of gaps select. It asks
// only about gaps that an evaluation in that piece passes, so each has a value
// wherever the formulas have. It asks in the same order for the same answers.
type Resolver struct {
	// IsOpen says whether to look for switches in a formula.
	IsOpen func(*expr.Expr) bool
	// Has says whether a gap, which is no number, has one of some signs.
	Has func(gap *expr.Expr, signs function.Signs) bool
}

// BySign returns a Resolver that is told the sign of each gap.
func BySign(isOpen func(*expr.Expr) bool, sign func(gap *expr.Expr) int) Resolver {
	return Resolver{IsOpen: isOpen, Has: func(gap *expr.Expr, signs function.Signs) bool { return signs.Has(function.SignsOf(sign(gap))) }}
}

// Resolve returns the formulas without their open switches.
func (r Resolver) Resolve(formulas []*expr.Expr) []*expr.Expr {
	resolve := expr.Memo(r.visit)
	resolved := make([]*expr.Expr, len(formulas))
	for i, e := range formulas {
		resolved[i] = resolve(e)
	}
	return resolved
}

func (r Resolver) visit(e *expr.Expr, resolve func(*expr.Expr) *expr.Expr) *expr.Expr {
	if len(e.Args()) == 0 || !r.IsOpen(e) {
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
	if IsTest(e) {
		return truth(r.holds(e, resolve))
	}
	for i, arg := range args {
		args[i] = resolve(arg)
	}
	switch {
	case e.Kind() != expr.KindCall:
	case name == "abs" && r.has(args[0], function.NonNegative):
		return args[0]
	case name == "abs":
		return expr.Neg(args[0])
	case name == "min", name == "max":
		best := args[0]
		for _, arg := range args[1:] {
			if r.has(expr.Sub(arg, best), function.Positive) == (name == "max") {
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

func (r Resolver) has(gap *expr.Expr, signs function.Signs) bool {
	if gap.Kind() == expr.KindNumber {
		return signs.Has(function.SignsOf(gap.Value().Sign()))
	}
	return r.Has(gap, signs)
}

func (r Resolver) holds(test *expr.Expr, resolve func(*expr.Expr) *expr.Expr) bool {
	name, args := test.Name(), test.Args()
	holds := func(arg *expr.Expr) bool { return r.holds(arg, resolve) }
	switch {
	case !IsTest(test):
		return r.has(resolve(test), function.NonZero)
	case IsComparison(test):
		for i := 1; i < len(args); i++ {
			if !r.has(expr.Sub(resolve(args[i-1]), resolve(args[i])), function.Comparison(name)) {
				return false
			}
		}
		return true
	case name == "and":
		return !slices.ContainsFunc(args, func(arg *expr.Expr) bool { return !holds(arg) })
	case name == "or":
		return slices.ContainsFunc(args, holds)
	case name == "implies" && len(args) == 2:
		return !holds(args[0]) || holds(args[1])
	}
	truths := make([]*expr.Expr, len(args))
	for i, arg := range args {
		truths[i] = truth(holds(arg))
	}
	return expr.Float(expr.Call(name, truths...), nil) != 0
}
