package ode

import "github.com/moiety-crn/moiety/engine/expr"

// A Class says how right-hand sides depend on the variables.
type Class int

// The classes, from the simplest.
const (
	Polynomial Class = iota
	Rational
	Other // not rational in the variables, or dependent on the time
)

func (c Class) String() string { return [...]string{"polynomial", "rational", "other"}[c] }

// Class returns the class of the system as written, and for Rational and Other
// the first term that keeps it out of the class below. Parameters may occur in
// any function. Inputs count as variables.
func (s *System) Class() (Class, *expr.Expr) {
	changing := map[string]bool{}
	for _, name := range append(s.VariableNames(), s.Inputs...) {
		changing[name] = true
	}
	classify := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) shape) shape {
		if e.Kind() == expr.KindSymbol && e.Name() == s.Time {
			return shape{Other, e, true}
		}
		result := shape{changes: e.Kind() == expr.KindSymbol && changing[e.Name()]}
		for _, arg := range e.Args() {
			result = result.join(recur(arg))
		}
		_, n, whole := e.WholePower()
		switch {
		case !result.changes:
		case e.Kind() == expr.KindCall, e.Kind() == expr.KindPower && !whole:
			return shape{Other, e, true}
		case n < 0:
			return result.join(shape{Rational, e, true})
		}
		return result
	})
	var all shape
	for _, v := range s.Variables {
		all = all.join(classify(v.RHS))
	}
	return all.class, all.obstacle
}

type shape struct {
	class    Class
	obstacle *expr.Expr
	changes  bool
}

func (a shape) join(b shape) shape {
	changes := a.changes || b.changes
	if b.class > a.class {
		a = b
	}
	a.changes = changes
	return a
}
