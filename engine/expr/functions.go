package expr

import "github.com/moiety-crn/moiety/engine/internal/function"

// Arity returns how many arguments a function of MathML takes; most is -1 for
// any number. The functions that Call rewrites are among those known.
func Arity(name string) (least, most int, known bool) {
	switch name {
	case "sqrt":
		return 1, 1, true
	case "root", "pow", "power", "log":
		return 2, 2, true
	}
	f, known := function.Lookup(name)
	return f.Least, f.Most, known
}

// called returns the function that e calls with a proper number of arguments.
func called(e *Expr) (function.Function, bool) {
	f, known := function.Lookup(e.name)
	return f, known && f.Takes(len(e.args))
}
