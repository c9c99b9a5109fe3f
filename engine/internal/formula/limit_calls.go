package formula

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
)

func (l limiter) call(e *expr.Expr, recur func(*expr.Expr) asymptote) asymptote {
	f, _ := function.Lookup(e.Name())
	args := e.Args()
	switch name := e.Name(); {
	case IsUnknownCall(e):
		return asymptote{form: wild, obstacle: e}
	case name == "exp":
		return l.exponential(args[0], e, recur)
	case name == "piecewise":
		return l.pieces(e, recur)
	case IsTest(e):
		return asymptote{form: bounded, obstacle: e}
	case (name == "min" || name == "max") && len(args) == 2:
		if gap := l.infinite(recur(expr.Sub(args[0], args[1]))); gap != 0 && (gap > 0) == (name == "max") {
			return recur(args[0])
		} else if gap != 0 {
			return recur(args[1])
		}
	}
	limits := make([]*expr.Expr, len(args))
	for i, arg := range args {
		limits[i] = l.finite(recur(arg))
	}
	continuous := f.Derivative != "" || e.Name() == "min" || e.Name() == "max"
	switch {
	case continuous && !slices.Contains(limits, nil):
		return tendsTo(Fold(e.WithArgs(limits)))
	case e.Name() == "sin" || e.Name() == "cos":
		return asymptote{form: bounded, obstacle: e}
	case len(args) > 1:
	case e.Name() == "tanh" && l.infinite(recur(args[0])) != 0:
		return tendsTo(expr.Int(int64(l.infinite(recur(args[0])))))
	case e.Name() == "arctan" && l.infinite(recur(args[0])) != 0:
		return tendsTo(expr.Div(expr.Call("pi"), expr.Int(int64(2*l.infinite(recur(args[0]))))))
	}
	return asymptote{form: wild, obstacle: e}
}

// inTheEnd returns the test that a comparison equals from some time on, or nil.
func (l limiter) inTheEnd(comparison *expr.Expr, asymptoteOf func(*expr.Expr) asymptote) *expr.Expr {
	var parts []*expr.Expr
	args := comparison.Args()
	for i := 1; i < len(args); i++ {
		gap := asymptoteOf(expr.Sub(args[i-1], args[i]))
		if gap.form != leading {
			return nil
		}
		// The leading factor has the sign of the gap, in the end.
		sign, _ := l.sign(gap.factor)
		switch limit := l.finite(gap); {
		case sign != 0:
			parts = append(parts, Fold(expr.Call(comparison.Name(), expr.Int(int64(sign)), expr.Int(0))))
		case limit != nil && !cancels(limit):
			parts = append(parts, expr.Call(comparison.Name(), limit, expr.Int(0)))
		default:
			return nil
		}
	}
	return expr.Call("and", parts...)
}

// pieces takes a piecewise formula whose tests are decided where they can be.
func (l limiter) pieces(e *expr.Expr, recur func(*expr.Expr) asymptote) asymptote {
	args := slices.Clone(e.Args())
	var open *expr.Expr
	for i, arg := range args {
		if i%2 == 1 && l.hasTime(arg) {
			open = arg
		} else if i%2 == 0 {
			if args[i] = l.finite(recur(arg)); args[i] == nil {
				return asymptote{form: wild, obstacle: arg}
			}
		}
	}
	if open != nil {
		return asymptote{form: bounded, obstacle: open}
	}
	return tendsTo(e.WithArgs(args))
}
