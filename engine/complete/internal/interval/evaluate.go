package interval

import (
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// These limits keep exponents far from the range of big.Float.
const (
	mostBinaryDigits = 1 << 14
	mostExponent     = 1 << 10
)

// Approximate returns the value of e within a relative error of 2^-bits, for
// bits up to about 400. It fails if that value is zero, undefined or huge, or
// needs a function other than powers, exp, ln, abs, min, max and piecewise.
func Approximate(e *expr.Expr, values map[string]rat.Rat, bits int) (rat.Rat, error) {
	ev := evaluator{values, map[*expr.Expr]interval{}}
	a, ok := ev.enclose(e)
	if !ok || !a.narrow(bits) {
		return rat.Rat{}, fmt.Errorf("the value of %s cannot be enclosed", e.Brief(60))
	}
	value, _ := a.low.Rat(nil)
	return rat.FromBig(value), nil
}

type evaluator struct {
	values map[string]rat.Rat
	known  map[*expr.Expr]interval
}

func (ev evaluator) enclose(e *expr.Expr) (interval, bool) {
	a, ok := ev.known[e]
	if !ok {
		if a, ok = ev.compute(e); !ok || max(a.exponent(), -a.exponent()) > mostBinaryDigits {
			return a, false
		}
		ev.known[e] = a
	}
	return a, true
}

func (ev evaluator) compute(e *expr.Expr) (interval, bool) {
	if exact, err := expr.Exact(e, ev.values); err == nil {
		return around(exact), true
	}
	args := e.Args()
	switch name := e.Name(); {
	case e.Kind() == expr.KindSum:
		return ev.fold(args, interval.add)
	case e.Kind() == expr.KindProduct:
		return ev.fold(args, interval.mul)
	case e.Kind() == expr.KindPower:
		return ev.power(args[0], args[1])
	case e.Kind() != expr.KindCall:
	case name == "max":
		return ev.fold(args, interval.max)
	case name == "min":
		return ev.fold(args, interval.min)
	case name == "pi":
		return pi(), true
	case name == "piecewise":
		return ev.piecewise(args)
	case len(args) == 1:
		if a, ok := ev.enclose(args[0]); ok {
			return apply(name, a)
		}
	}
	return interval{}, false
}

func apply(name string, a interval) (interval, bool) {
	switch {
	case name == "abs":
		return a.abs(), true
	case name == "exp" && a.exponent() < 14:
		return a.exp(), true
	case name == "ln" && a.sign() > 0 && a.narrow(2):
		return a.ln(), true
	}
	return interval{}, false
}

func (ev evaluator) fold(args []*expr.Expr, combine func(a, b interval) interval) (total interval, ok bool) {
	for k, arg := range args {
		a, ok := ev.enclose(arg)
		if !ok {
			return a, false
		}
		if k > 0 {
			a = combine(total, a)
		}
		total = a
	}
	return total, len(args) > 0
}

func (ev evaluator) power(base, exponent *expr.Expr) (interval, bool) {
	a, ok := ev.enclose(base)
	if !ok || a.sign() == 0 {
		return a, false
	}
	if exact, err := expr.Exact(exponent, ev.values); err == nil {
		if n, whole := exact.Int64(); whole && -mostExponent <= n && n <= mostExponent {
			if n < 0 {
				a, n = a.inverse(), -n
			}
			return a.power(int(n)), true
		}
	}
	b, ok := ev.enclose(exponent)
	if logarithm, positive := apply("ln", a); ok && positive {
		return apply("exp", logarithm.mul(b))
	}
	return a, false
}

func (ev evaluator) piecewise(args []*expr.Expr) (interval, bool) {
	for ; len(args) > 1; args = args[2:] {
		if holds, ok := ev.test(args[1]); !ok {
			return interval{}, false
		} else if holds {
			break
		}
	}
	if len(args) == 0 {
		return interval{}, false
	}
	return ev.enclose(args[0])
}

// relations gives the signs of a − b for which each comparison holds.
var relations = map[string][]int{"lt": {-1}, "leq": {-1, 0}, "eq": {0}, "neq": {-1, 1}, "geq": {0, 1}, "gt": {1}}

func (ev evaluator) test(e *expr.Expr) (holds, ok bool) {
	name, args := e.Name(), e.Args()
	switch {
	case e.Kind() != expr.KindCall:
		sign, ok := ev.sign(e)
		return sign != 0, ok
	case relations[name] != nil && len(args) == 2:
		sign, ok := ev.sign(expr.Sub(args[0], args[1]))
		return slices.Contains(relations[name], sign), ok
	case name == "not" && len(args) == 1:
		holds, ok = ev.test(args[0])
		return !holds, ok
	case name == "and" || name == "or":
		for _, arg := range args {
			if holds, ok = ev.test(arg); !ok || holds == (name == "or") {
				return holds, ok
			}
		}
		return name == "and", true
	}
	return false, false
}

func (ev evaluator) sign(e *expr.Expr) (sign int, ok bool) {
	a, ok := ev.enclose(e)
	if !ok {
		return 0, false
	}
	return a.sign(), a.low.Sign() == a.high.Sign()
}
