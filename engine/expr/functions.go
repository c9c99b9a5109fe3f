package expr

import (
	"math"
	"slices"
)

// A function is one of MathML's. Truth values are 1 and 0.
type function struct {
	least, most int // arguments; most is -1 for any number
	float       func([]float64) float64
	derivative  string // of a function of one argument, in x; empty if it jumps
}

func unary(f func(float64) float64, derivative string) function {
	return function{1, 1, func(a []float64) float64 { return f(a[0]) }, derivative}
}

func binary(f func(x, y float64) float64) function {
	return function{2, 2, func(a []float64) float64 { return f(a[0], a[1]) }, ""}
}

func constant(value float64) function {
	return function{float: func([]float64) float64 { return value }}
}

func reciprocal(f func(float64) float64) func(float64) float64 {
	return func(x float64) float64 { return 1 / f(x) }
}

func ofReciprocal(f func(float64) float64) func(float64) float64 {
	return func(x float64) float64 { return f(1 / x) }
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// relation holds if holds does for each argument and the next.
func relation(holds func(x, y float64) bool) function {
	return function{1, -1, func(a []float64) float64 {
		for i := 1; i < len(a); i++ {
			if !holds(a[i-1], a[i]) {
				return 0
			}
		}
		return 1
	}, ""}
}

// connective is a function of how many of its arguments are true.
func connective(holds func(trues, all int) bool) function {
	return function{0, -1, func(a []float64) float64 {
		trues := 0
		for _, x := range a {
			trues += int(truth(x != 0))
		}
		return truth(holds(trues, len(a)))
	}, ""}
}

func piecewise(a []float64) float64 {
	for ; len(a) >= 2; a = a[2:] {
		if a[1] != 0 {
			return a[0]
		}
	}
	if len(a) == 1 {
		return a[0]
	}
	return math.NaN()
}

var functions = map[string]function{
	"exp":       unary(math.Exp, "exp(x)"),
	"ln":        unary(math.Log, "1/x"),
	"abs":       unary(math.Abs, "x/abs(x)"),
	"floor":     unary(math.Floor, ""),
	"ceiling":   unary(math.Ceil, ""),
	"factorial": unary(func(x float64) float64 { return math.Gamma(x + 1) }, ""),
	"sin":       unary(math.Sin, "cos(x)"),
	"cos":       unary(math.Cos, "-sin(x)"),
	"tan":       unary(math.Tan, "1/cos(x)^2"),
	"csc":       unary(reciprocal(math.Sin), "-cos(x)/sin(x)^2"),
	"sec":       unary(reciprocal(math.Cos), "sin(x)/cos(x)^2"),
	"cot":       unary(reciprocal(math.Tan), "-1/sin(x)^2"),
	"sinh":      unary(math.Sinh, "cosh(x)"),
	"cosh":      unary(math.Cosh, "sinh(x)"),
	"tanh":      unary(math.Tanh, "1/cosh(x)^2"),
	"csch":      unary(reciprocal(math.Sinh), "-cosh(x)/sinh(x)^2"),
	"sech":      unary(reciprocal(math.Cosh), "-sinh(x)/cosh(x)^2"),
	"coth":      unary(reciprocal(math.Tanh), "-1/sinh(x)^2"),
	"arcsin":    unary(math.Asin, "1/sqrt(1 - x^2)"),
	"arccos":    unary(math.Acos, "-1/sqrt(1 - x^2)"),
	"arctan":    unary(math.Atan, "1/(1 + x^2)"),
	"arccsc":    unary(ofReciprocal(math.Asin), "-1/(x^2*sqrt(1 - 1/x^2))"),
	"arcsec":    unary(ofReciprocal(math.Acos), "1/(x^2*sqrt(1 - 1/x^2))"),
	"arccot":    unary(ofReciprocal(math.Atan), "-1/(1 + x^2)"),
	"arcsinh":   unary(math.Asinh, "1/sqrt(x^2 + 1)"),
	"arccosh":   unary(math.Acosh, "1/sqrt(x^2 - 1)"),
	"arctanh":   unary(math.Atanh, "1/(1 - x^2)"),
	"arccsch":   unary(ofReciprocal(math.Asinh), "-1/(x^2*sqrt(1 + 1/x^2))"),
	"arcsech":   unary(ofReciprocal(math.Acosh), "-1/(x^2*sqrt(1/x^2 - 1))"),
	"arccoth":   unary(ofReciprocal(math.Atanh), "1/(1 - x^2)"),
	"not":       unary(func(x float64) float64 { return truth(x == 0) }, ""),
	"rem":       binary(math.Mod),
	"quotient":  binary(func(x, y float64) float64 { return math.Trunc(x / y) }),
	"implies":   binary(func(x, y float64) float64 { return truth(x == 0 || y != 0) }),
	"lt":        relation(func(x, y float64) bool { return x < y }),
	"leq":       relation(func(x, y float64) bool { return x <= y }),
	"gt":        relation(func(x, y float64) bool { return x > y }),
	"geq":       relation(func(x, y float64) bool { return x >= y }),
	"eq":        relation(func(x, y float64) bool { return x == y }),
	"neq":       relation(func(x, y float64) bool { return x != y }),
	"and":       connective(func(trues, all int) bool { return trues == all }),
	"or":        connective(func(trues, _ int) bool { return trues > 0 }),
	"xor":       connective(func(trues, _ int) bool { return trues%2 == 1 }),
	"min":       {1, -1, slices.Min[[]float64], ""},
	"max":       {1, -1, slices.Max[[]float64], ""},
	"piecewise": {0, -1, piecewise, ""},
	"pi":        constant(math.Pi),
	"inf":       constant(math.Inf(1)),
	"nan":       constant(math.NaN()),
}

// Arity returns how many arguments a function of MathML takes; most is -1 for
// any number. The functions that Call rewrites are among those known.
func Arity(name string) (least, most int, known bool) {
	switch name {
	case "sqrt":
		return 1, 1, true
	case "root", "pow", "power", "log":
		return 2, 2, true
	}
	f, known := functions[name]
	return f.least, f.most, known
}

// called returns the function that e calls with a proper number of arguments.
func called(e *Expr) (function, bool) {
	f, known := functions[e.name]
	return f, known && len(e.args) >= f.least && (f.most < 0 || len(e.args) <= f.most)
}
