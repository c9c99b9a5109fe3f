package sbml

import (
	"iter"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A scope holds the names that hide the model's: local parameters, or a function's arguments.
type scope map[string]*expr.Expr

func hasFormula(owner *etree.Element) bool {
	return firstChild(child(owner, "math")) != nil || attribute(owner, "formula") != ""
}

// formula reads the formula of owner, which must have one.
func (m *importer) formula(owner *etree.Element, names scope) *expr.Expr {
	math := child(owner, "math")
	if firstChild(math) == nil {
		return m.infix(owner, names)
	}
	return m.only(math, names)
}

// only reads the one formula within e.
func (m *importer) only(e *etree.Element, names scope) *expr.Expr {
	var inner *etree.Element
	for c := range children(e) {
		if inner != nil {
			return m.failInFormula(c, "<%s> holds more than one formula", e.Tag)
		}
		inner = c
	}
	if inner == nil {
		return m.failInFormula(e, "<%s> is empty", e.Tag)
	}
	return m.math(inner, names)
}

// descend reports whether there is room to go a level deeper, and if so counts that level.
func (m *importer) descend(e *etree.Element) bool {
	switch m.room--; {
	case m.err != nil:
	case m.room < 0:
		m.fail(e, "calls of functions expand to more than the limit of %d parts", expansionAllowance+10*m.elements)
	case m.depth >= maxExpansionDepth:
		m.fail(e, "rules and functions are nested deeper than the limit of %d", maxExpansionDepth)
	default:
		m.depth++
	}
	return m.err == nil
}

// shallow returns a formula, unless what was substituted in it makes it too deep to walk.
func (m *importer) shallow(at *etree.Element, formula *expr.Expr) *expr.Expr {
	if formula.Depth() > maxFormulaDepth {
		return m.fail(at, "with rules and functions substituted, the formula is nested deeper than the limit of %d", maxFormulaDepth)
	}
	return formula
}

func (m *importer) math(e *etree.Element, names scope) *expr.Expr {
	if !m.descend(e) {
		return expr.Int(1)
	}
	defer func() { m.depth-- }()
	switch e.Tag {
	case "ci":
		return m.name(e, textOf(e), names)
	case "cn":
		return m.literal(e)
	case "apply":
		return m.shallow(e, m.apply(e, names))
	case "piecewise":
		return m.shallow(e, m.piecewise(e, names))
	case "semantics":
		return m.only(e, names)
	case "csymbol":
		switch symbolOf(e) {
		case "time":
			return m.time
		case "avogadro":
			return avogadro
		}
		return m.failInFormula(e, "the symbol %q is not one of SBML's values", clip(attribute(e, "definitionURL")))
	}
	if value := constants[e.Tag]; value != nil {
		return value
	}
	return m.failInFormula(e, "<%s> is not a formula in SBML's MathML", clip(e.Tag))
}

var (
	// The value that SBML Level 3 prescribes.
	avogadro  = expr.Num(rat.Int(602214179).Mul(rat.Int(10).Pow(15)))
	constants = map[string]*expr.Expr{
		"true": expr.Int(1), "false": expr.Int(0), "pi": expr.Call("pi"), "exponentiale": expr.Call("exp", expr.Int(1)),
		"infinity": expr.Call("inf"), "notanumber": expr.Call("nan"),
	}
)

func textOf(e *etree.Element) string { return strings.TrimSpace(e.Text()) }

func symbolOf(csymbol *etree.Element) string {
	url := attribute(csymbol, "definitionURL")
	return url[strings.LastIndexByte(url, '/')+1:]
}

func (m *importer) name(at *etree.Element, id string, names scope) *expr.Expr {
	if local := names[id]; local != nil {
		return local
	}
	if e := m.entities[id]; e != nil {
		return m.meaningOf(e)
	}
	if m.functions[id] != nil {
		return m.failInFormula(at, "the function %s stands without arguments", id)
	}
	return m.undefined(at, "the name", id)
}

func (m *importer) literal(cn *etree.Element) *expr.Expr {
	text, sep := textOf(cn), child(cn, "sep")
	if base := attribute(cn, "base"); base != "" && base != "10" {
		radix, err := strconv.Atoi(base)
		if err == nil && radix >= 2 && radix <= 36 && sep == nil && len(text) <= maxRadixDigits {
			if n, ok := new(big.Int).SetString(text, radix); ok {
				return expr.Num(rat.FromBigInt(n))
			}
		}
		return m.failInFormula(cn, "%q is not a whole number in base %s", clip(text), clip(base))
	}
	switch kind := attribute(cn, "type"); {
	case sep == nil:
		return m.number(cn, text)
	case kind == "rational":
		return m.number(cn, text+"/"+strings.TrimSpace(sep.Tail()))
	case kind == "e-notation":
		exponent := m.number(cn, "1e"+strings.TrimSpace(sep.Tail()))
		return expr.Mul(m.number(cn, text), exponent)
	default:
		return m.failInFormula(cn, "a number of type %q cannot have two parts", clip(kind))
	}
}

// number reads decimal text exactly.
func (m *importer) number(at *etree.Element, text string) *expr.Expr {
	if text == "1" {
		return expr.Int(1)
	}
	value, err := rat.Parse(strings.ReplaceAll(text, "−", "-"))
	if err == nil {
		return expr.Num(value)
	}
	switch strings.ToLower(text) {
	case "inf", "+inf", "infinity":
		return constants["infinity"]
	case "-inf", "-infinity":
		return expr.Neg(constants["infinity"])
	case "nan":
		return constants["notanumber"]
	}
	if strings.Contains(text, ",") {
		return m.failInFormula(at, "%q has a decimal comma, which is ambiguous; write a point", clip(text))
	}
	return m.failInFormula(at, "%v", err)
}

func (m *importer) piecewise(e *etree.Element, names scope) *expr.Expr {
	// A piece may never apply, so its divisors say nothing of the rate.
	outer := m.inRate
	m.inRate = false
	defer func() { m.inRate = outer }()
	var pieces, otherwise []*expr.Expr
	for c := range children(e) {
		if c.Tag == "otherwise" && otherwise == nil {
			otherwise = []*expr.Expr{m.only(c, names)}
			continue
		}
		before := len(pieces)
		for part := range children(c) {
			pieces = append(pieces, m.math(part, names))
		}
		if c.Tag != "piece" || len(pieces) != before+2 {
			return m.failInFormula(c, "<piecewise> takes pieces of a value and a condition, and one <otherwise>")
		}
	}
	return expr.Call("piecewise", slices.Concat(pieces, otherwise)...)
}

// operands yields the parts of an <apply>. One that stands in the operator's place is opened, as libSBML does.
func operands(apply *etree.Element) iter.Seq[*etree.Element] {
	first := firstChild(apply)
	if first == nil || first.Tag != "apply" {
		return children(apply)
	}
	return slices.Values(append(slices.Collect(operands(first)), apply.ChildElements()[1:]...))
}

func (m *importer) apply(e *etree.Element, names scope) *expr.Expr {
	var operator *etree.Element
	var qualifier *expr.Expr
	args := make([]*expr.Expr, 0, len(e.Child))
	for c := range operands(e) {
		switch {
		case operator == nil:
			operator = c
		case c.Tag == "degree" && operator.Tag == "root", c.Tag == "logbase" && operator.Tag == "log":
			qualifier = m.only(c, names)
		default:
			args = append(args, m.math(c, names))
		}
	}
	switch {
	case operator == nil:
		return m.failInFormula(e, "<apply> is empty")
	case operator.Tag == "ci":
		return m.call(operator, textOf(operator), args)
	case operator.Tag == "csymbol":
		return m.special(operator, args)
	case qualifier != nil:
		args = slices.Insert(args, 0, qualifier)
	}
	return m.operate(operator, operator.Tag, args)
}

// operate applies one of MathML's operators. The degree of a root and the base of a logarithm come first, if given.
func (m *importer) operate(at *etree.Element, operator string, args []*expr.Expr) *expr.Expr {
	least, most, known := expr.Arity(operator)
	switch n := len(args); {
	case operator == "times":
		return m.multiply(args...)
	case operator == "plus":
		return expr.Add(args...)
	case operator == "minus" && n == 1:
		return expr.Neg(args[0])
	case operator == "minus" && n == 2:
		return expr.Sub(args[0], args[1])
	case operator == "divide" && n == 2:
		return m.multiply(args[0], expr.Pow(args[1], expr.Int(-1)))
	case operator == "root" && n == 1:
		return expr.Call("sqrt", args[0])
	case operator == "log" && n == 1:
		return expr.Call("log", expr.Int(10), args[0])
	case !known && operator != "minus" && operator != "divide":
		return m.failInFormula(at, "<%s> is not an operator in SBML's MathML", clip(operator))
	case !known || n < least || most >= 0 && n > most:
		return m.failInFormula(at, "%s cannot take %d arguments", operator, n)
	}
	return expr.Call(operator, args...)
}

// special applies a function that SBML or one of its packages adds to MathML.
func (m *importer) special(csymbol *etree.Element, args []*expr.Expr) *expr.Expr {
	switch name := symbolOf(csymbol); {
	case name == "delay" && len(args) == 2 && args[1].IsZero():
		return args[0]
	case name == "delay" && len(args) == 2:
		m.delayed = true
		return expr.Call(name, args...)
	case name == "rateOf" && len(args) == 1:
		return expr.Call(name, args...)
	case strings.Contains(attribute(csymbol, "definitionURL"), "/distrib/") && expr.IsName(name):
		return m.unknown("random_" + name)
	}
	return m.failInFormula(csymbol, "%q is not one of SBML's functions of %d arguments", clip(attribute(csymbol, "definitionURL")), len(args))
}
