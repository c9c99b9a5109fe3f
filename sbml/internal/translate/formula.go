package translate

import (
	"strings"
)

// A formula is MathML, without the <math> around it. The zero value is none.
type formula struct {
	mathML string
	line   int
	names  []string // that it reads
	number string   // its text, if it is just a number
	// If it is a number over a name, those two: Antimony gives an amount so.
	dividend, divisor string
}

func (f formula) given() bool { return f.mathML != "" }

func (f formula) math() string {
	if !f.given() {
		return ""
	}
	return `<math xmlns="http://www.w3.org/1998/Math/MathML">` + f.mathML + "</math>"
}

func name(id string) string { return "<ci>" + id + "</ci>" }

func number(text string) string {
	if mantissa, exponent, found := strings.Cut(strings.ToLower(text), "e"); found {
		return `<cn type="e-notation">` + mantissa + "<sep/>" + exponent + "</cn>"
	}
	return "<cn>" + text + "</cn>"
}

func csymbol(path string) string {
	return `<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/` + path + `">` + path + "</csymbol>"
}

func apply(operator string, args ...string) string { return call("<"+operator+"/>", args) }

func call(head string, args []string) string {
	return "<apply>" + head + strings.Join(args, "") + "</apply>"
}

// join applies an operator that takes any number of operands, unless there is just one.
func join(operator string, args ...string) string {
	if len(args) == 1 {
		return args[0]
	}
	return apply(operator, args...)
}

func hill(x, half, exponent string) string {
	power := apply("power", x, exponent)
	return apply("divide", power, apply("plus", apply("power", half, exponent), power))
}

// A formulaReader reads the infix syntax that Antimony and BioNetGen share. It
// has comparisons, && and || beside what expr.Parse reads.
type formulaReader struct {
	*cursor
	constants map[string]string // MathML by name
	functions map[string]bool   // that the model defines
	units     []token           // names that followed a number, which Antimony takes for its unit
	hasUnits  bool

	names []string
	depth int
}

func (r *formulaReader) formula() formula {
	first, f := r.tokens, formula{line: r.peek().line}
	r.names = nil
	f.mathML = r.inner()
	f.names = r.names
	tokens := first[:len(first)-len(r.tokens)]
	sign := ""
	if len(tokens) > 1 && tokens[0].is("-") {
		sign, tokens = "-", tokens[1:]
	}
	switch {
	case len(tokens) == 0 || tokens[0].kind != numberToken:
	case len(tokens) == 1, len(tokens) == 2 && tokens[1].kind == nameToken:
		f.number = sign + tokens[0].text
	case len(tokens) == 3 && tokens[1].is("/") && tokens[2].kind == nameToken:
		f.dividend, f.divisor = sign+tokens[0].text, tokens[2].text
	}
	return f
}

func (r *formulaReader) inner() string {
	return r.logical("||", "or", func() string { return r.logical("&&", "and", r.comparison) })
}

func (r *formulaReader) logical(sign, operator string, operand func() string) string {
	args := []string{operand()}
	for r.take(sign) {
		args = append(args, operand())
	}
	return join(operator, args...)
}

var comparisons = map[string]string{"<": "lt", "<=": "leq", ">": "gt", ">=": "geq", "==": "eq", "!=": "neq"}

// comparison reads a < b < c as two comparisons.
func (r *formulaReader) comparison() string {
	left := r.sum()
	var tests []string
	for r.peek().kind == signToken && comparisons[r.peek().text] != "" {
		operator, right := comparisons[r.next().text], r.sum()
		tests, left = append(tests, apply(operator, left, right)), right
	}
	if tests == nil {
		return left
	}
	return r.bounded(join("and", tests...))
}

func (r *formulaReader) bounded(mathML string) string {
	if len(mathML) > maxFormulaSize {
		r.fail("the formula, written out, is longer than the limit of %d MB", maxFormulaSize>>20)
		return ""
	}
	return mathML
}

func (r *formulaReader) sum() string {
	terms := []string{r.product()}
	for r.peek().is("+", "-") {
		if r.next().is("-") {
			terms = append(terms, apply("minus", r.product()))
		} else {
			terms = append(terms, r.product())
		}
	}
	return join("plus", terms...)
}

func (r *formulaReader) product() string {
	above, below := []string{r.power()}, []string(nil)
	quotient := func() string {
		if below == nil {
			return join("times", above...)
		}
		return apply("divide", join("times", above...), join("times", below...))
	}
	for remainders := 0; r.peek().is("*", "/", "%"); {
		switch sign := r.next().text; {
		case sign == "*":
			above = append(above, r.power())
		case sign == "/":
			below = append(below, r.power())
		case remainders == maxNesting:
			r.fail("the formula is nested deeper than the limit of %d", maxNesting)
		default:
			above, below, remainders = []string{apply("rem", quotient(), r.power())}, nil, remainders+1
		}
	}
	return quotient()
}

// power reads -a^b as -(a^b), and a^b^c as (a^b)^c, as libSBML does.
func (r *formulaReader) power() string {
	return r.signed(func() string {
		base := r.atom()
		for n := 0; r.take("^"); n++ {
			if n == maxNesting {
				r.fail("the formula is nested deeper than the limit of %d", maxNesting)
			}
			base = apply("power", base, r.signed(r.atom))
		}
		return base
	})
}

func (r *formulaReader) signed(operand func() string) string {
	r.depth++
	defer func() { r.depth-- }()
	for r.take("\n") { // a line that ends in an operator goes on
	}
	switch {
	case r.depth > maxNesting:
		r.fail("the formula is nested deeper than the limit of %d", maxNesting)
		return ""
	case r.take("-"):
		return apply("minus", r.signed(operand))
	case r.take("!"):
		return apply("not", r.signed(operand))
	case r.take("+"):
		return r.signed(operand)
	}
	return r.bounded(operand())
}

func (r *formulaReader) atom() string {
	r.take("$")
	switch t := r.peek(); {
	case r.take("("):
		inner := r.inner()
		r.expect(")")
		return inner
	case t.kind == numberToken:
		r.next()
		r.unit()
		return number(t.text)
	case t.kind != nameToken:
		r.unexpected("a formula")
		return ""
	}
	id := r.next().text
	if r.take("(") {
		return r.call(id)
	}
	if r.constants[id] != "" {
		return r.constants[id]
	}
	r.names = append(r.names, id)
	return name(id)
}

func (r *formulaReader) unit() {
	switch t := r.peek(); {
	case t.kind != nameToken || t.is("in", "after", "end", "has"):
	case t.joined || !r.hasUnits:
		r.fail("an operator is missing before %s; products need *", t)
	default:
		r.units = append(r.units, r.next())
	}
}
