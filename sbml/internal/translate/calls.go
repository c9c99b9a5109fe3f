package translate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
)

var (
	otherSpellings = map[string]string{
		"asin": "arcsin", "acos": "arccos", "atan": "arctan", "asinh": "arcsinh", "acosh": "arccosh", "atanh": "arctanh",
		"acot": "arccot", "asec": "arcsec", "acsc": "arccsc", "acoth": "arccoth", "asech": "arcsech", "acsch": "arccsch",
		"ceil": "ceiling", "pow": "power", "sum": "plus", "equals": "eq",
	}
	distributions = strings.Fields("normal uniform bernoulli binomial cauchy chisquare exponential gamma laplace lognormal poisson rayleigh")
)

func (r *formulaReader) call(id string) string {
	var args []string
	for more := !r.peek().is(")"); more; more = r.take(",") {
		args = append(args, r.inner())
	}
	r.expect(")")
	operator := cmp.Or(otherSpellings[id], id)
	least, most, known := expr.Arity(operator)
	switch n := len(args); {
	case r.functions[id]:
		return call(name(id), args)
	case id == "time" && n == 0:
		return csymbol(id)
	case id == "delay" && n == 2, id == "rateOf" && n == 1:
		return call(csymbol(id), args)
	case id == "hill" && n == 3:
		return hill(args[0], args[1], args[2])
	case id == "if" && n == 3:
		return piecewise([]string{args[1], args[0], args[2]})
	case id == "piecewise" && n > 0:
		return piecewise(args)
	case id == "log" && n == 1:
		return apply("ln", args...)
	case id == "log" && n == 2:
		return apply(id, "<logbase>"+args[0]+"</logbase>", args[1])
	case id == "log10" && n == 1:
		return apply("log", args...)
	case id == "log2" && n == 1:
		return apply("log", "<logbase>"+number("2")+"</logbase>", args[0])
	case id == "root" && n == 2:
		return apply(id, "<degree>"+args[0]+"</degree>", args[1])
	case (id == "sqrt" || id == "root") && n == 1:
		return apply("root", args...)
	case id == "sqr" && n == 1:
		return apply("power", args[0], number("2"))
	case id == "rint" && n == 1:
		return apply("floor", apply("plus", args[0], number("0.5")))
	case slices.Contains(distributions, id):
		return call(csymbol("distrib/"+id), args)
	case operator == "plus", operator == "times", operator == "minus" && (n == 1 || n == 2), (operator == "divide" || operator == "power") && n == 2,
		known && n > 0 && n >= least && (most < 0 || n <= most):
		return apply(operator, args...)
	case known:
		r.fail("%s cannot take %d arguments", id, n)
	default:
		r.fail("%.40s is no known function of %d arguments; products need *", id, n)
	}
	return ""
}

func piecewise(args []string) string {
	var pieces strings.Builder
	for ; len(args) >= 2; args = args[2:] {
		pieces.WriteString("<piece>" + args[0] + args[1] + "</piece>")
	}
	if len(args) == 1 {
		pieces.WriteString("<otherwise>" + args[0] + "</otherwise>")
	}
	return "<piecewise>" + pieces.String() + "</piecewise>"
}
