// Package function is the one table of what moiety knows about MathML's
// functions. Its formulas are text, since package expr is built on it.
package function

import (
	"maps"
	"math"
	"slices"
)

// A Function is one of MathML's. Truth values are 1 and 0.
type Function struct {
	Least, Most int // arguments; Most is -1 for any number
	Float       func([]float64) float64
	// Derivative is that of a function of one argument, in x. It is empty if the function jumps.
	Derivative string
	// Reduced writes the function, of x or of x and y, in simpler ones. Its
	// enclosures and series follow from that, so that package program computes
	// only those functions for which Reduced is empty.
	Reduced string
}

// Lookup returns the function of a name.
func Lookup(name string) (Function, bool) {
	f, known := table[name]
	return f, known
}

// Names returns the names of all functions, sorted.
func Names() []string { return slices.Sorted(maps.Keys(table)) }

// Takes reports whether the function can have n arguments.
func (f Function) Takes(n int) bool { return n >= f.Least && (f.Most < 0 || n <= f.Most) }

func (f Function) reducedTo(formula string) Function {
	f.Reduced = formula
	return f
}

func unary(f func(float64) float64, derivative string) Function {
	return Function{Least: 1, Most: 1, Float: func(a []float64) float64 { return f(a[0]) }, Derivative: derivative}
}

func binary(f func(x, y float64) float64) Function {
	return Function{Least: 2, Most: 2, Float: func(a []float64) float64 { return f(a[0], a[1]) }}
}

func constant(value float64) Function {
	return Function{Float: func([]float64) float64 { return value }}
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

// Comparison returns the signs of a − b for which a comparison of a with b holds, or none for another function.
func Comparison(name string) Signs { return comparisons[name] }

var comparisons = map[string]Signs{"lt": Negative, "leq": NonPositive, "eq": Zero, "neq": NonZero, "geq": NonNegative, "gt": Positive}

// relation holds if holds does for each argument and the next.
func relation(holds func(x, y float64) bool) Function {
	return Function{Least: 1, Most: -1, Float: func(a []float64) float64 {
		for i := 1; i < len(a); i++ {
			if !holds(a[i-1], a[i]) {
				return 0
			}
		}
		return 1
	}}
}

// connective is a function of how many of its arguments are true.
func connective(holds func(trues, all int) bool) Function {
	return Function{Most: -1, Float: func(a []float64) float64 {
		trues := 0
		for _, x := range a {
			trues += int(truth(x != 0))
		}
		return truth(holds(trues, len(a)))
	}}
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

var table = map[string]Function{
	"exp":       unary(math.Exp, "exp(x)"),
	"ln":        unary(math.Log, "1/x"),
	"abs":       unary(math.Abs, "x/abs(x)"),
	"floor":     unary(math.Floor, ""),
	"ceiling":   unary(math.Ceil, "").reducedTo("-floor(-x)"),
	"factorial": unary(func(x float64) float64 { return math.Gamma(x + 1) }, ""),
	"sin":       unary(math.Sin, "cos(x)"),
	"cos":       unary(math.Cos, "-sin(x)"),
	"tan":       unary(math.Tan, "1/cos(x)^2").reducedTo("sin(x)/cos(x)"),
	"csc":       unary(reciprocal(math.Sin), "-cos(x)/sin(x)^2").reducedTo("1/sin(x)"),
	"sec":       unary(reciprocal(math.Cos), "sin(x)/cos(x)^2").reducedTo("1/cos(x)"),
	"cot":       unary(reciprocal(math.Tan), "-1/sin(x)^2").reducedTo("cos(x)/sin(x)"),
	"sinh":      unary(math.Sinh, "cosh(x)").reducedTo("(exp(x) - exp(-x))/2"),
	"cosh":      unary(math.Cosh, "sinh(x)").reducedTo("(exp(x) + exp(-x))/2"),
	"tanh":      unary(math.Tanh, "1/cosh(x)^2").reducedTo("1 - 2/(exp(2*x) + 1)"),
	"csch":      unary(reciprocal(math.Sinh), "-cosh(x)/sinh(x)^2").reducedTo("1/sinh(x)"),
	"sech":      unary(reciprocal(math.Cosh), "-sinh(x)/cosh(x)^2").reducedTo("1/cosh(x)"),
	"coth":      unary(reciprocal(math.Tanh), "-1/sinh(x)^2").reducedTo("1 + 2/(exp(2*x) - 1)"),
	"arcsin":    unary(math.Asin, "1/sqrt(1 - x^2)").reducedTo("2*arctan(x/(1 + sqrt(1 - x^2)))"),
	"arccos":    unary(math.Acos, "-1/sqrt(1 - x^2)").reducedTo("pi()/2 - arcsin(x)"),
	"arctan":    unary(math.Atan, "1/(1 + x^2)"),
	"arccsc":    unary(ofReciprocal(math.Asin), "-1/(x^2*sqrt(1 - 1/x^2))").reducedTo("arcsin(1/x)"),
	"arcsec":    unary(ofReciprocal(math.Acos), "1/(x^2*sqrt(1 - 1/x^2))").reducedTo("arccos(1/x)"),
	"arccot":    unary(ofReciprocal(math.Atan), "-1/(1 + x^2)").reducedTo("arctan(1/x)"),
	"arcsinh":   unary(math.Asinh, "1/sqrt(x^2 + 1)").reducedTo("ln(x + sqrt(x^2 + 1))"),
	"arccosh":   unary(math.Acosh, "1/sqrt(x^2 - 1)").reducedTo("ln(x + sqrt(x^2 - 1))"),
	"arctanh":   unary(math.Atanh, "1/(1 - x^2)").reducedTo("ln(2/(1 - x) - 1)/2"),
	"arccsch":   unary(ofReciprocal(math.Asinh), "-1/(x^2*sqrt(1 + 1/x^2))").reducedTo("arcsinh(1/x)"),
	"arcsech":   unary(ofReciprocal(math.Acosh), "-1/(x^2*sqrt(1/x^2 - 1))").reducedTo("arccosh(1/x)"),
	"arccoth":   unary(ofReciprocal(math.Atanh), "1/(1 - x^2)").reducedTo("arctanh(1/x)"),
	"not":       unary(func(x float64) float64 { return truth(x == 0) }, "").reducedTo("eq(x, 0)"),
	"rem":       binary(math.Mod).reducedTo("x - y*quotient(x, y)"),
	"quotient":  binary(func(x, y float64) float64 { return math.Trunc(x / y) }).reducedTo("piecewise(floor(x/y), geq(x/y, 0), ceiling(x/y))"),
	"implies":   binary(func(x, y float64) float64 { return truth(x == 0 || y != 0) }).reducedTo("or(not(x), y)"),
	"lt":        relation(func(x, y float64) bool { return x < y }),
	"leq":       relation(func(x, y float64) bool { return x <= y }),
	"gt":        relation(func(x, y float64) bool { return x > y }),
	"geq":       relation(func(x, y float64) bool { return x >= y }),
	"eq":        relation(func(x, y float64) bool { return x == y }),
	"neq":       relation(func(x, y float64) bool { return x != y }),
	"and":       connective(func(trues, all int) bool { return trues == all }),
	"or":        connective(func(trues, _ int) bool { return trues > 0 }),
	"xor":       connective(func(trues, _ int) bool { return trues%2 == 1 }),
	"min":       {Least: 1, Most: -1, Float: slices.Min[[]float64]},
	"max":       {Least: 1, Most: -1, Float: slices.Max[[]float64]},
	"piecewise": {Most: -1, Float: piecewise},
	"pi":        constant(math.Pi),
	"inf":       constant(math.Inf(1)),
	"nan":       constant(math.NaN()),
}
