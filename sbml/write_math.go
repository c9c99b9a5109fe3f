package sbml

import (
	"math"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

const mathNamespace = "http://www.w3.org/1998/Math/MathML"

// A mathWriter writes formulas as MathML.
type mathWriter struct {
	time      string
	functions map[string]string // the ids of unknown functions
}

// math gives owner the formula e.
func (w mathWriter) math(owner *etree.Element, e *expr.Expr) {
	w.node(element(owner, "math", "xmlns", mathNamespace), e)
}

func (w mathWriter) node(parent *etree.Element, e *expr.Expr) {
	_, exponent, _ := e.WholePower()
	switch {
	case e.Kind() == expr.KindNumber:
		numberNode(parent, e.Value())
	case e.Kind() == expr.KindSymbol && e.Name() == w.time:
		csymbol(parent, "time")
	case e.Kind() == expr.KindSymbol:
		parent.CreateElement("ci").SetText(e.Name())
	case e.Kind() == expr.KindSum:
		w.sum(parent, e.Args())
	case e.Kind() == expr.KindProduct || exponent < 0:
		w.quotient(parent, e)
	case e.Kind() == expr.KindPower:
		w.nodes(application(parent, "power"), e.Args())
	default:
		w.call(parent, e.Name(), e.Args())
	}
}

func (w mathWriter) nodes(parent *etree.Element, list []*expr.Expr) {
	for _, e := range list {
		w.node(parent, e)
	}
}

func application(parent *etree.Element, operator string) *etree.Element {
	apply := parent.CreateElement("apply")
	apply.CreateElement(operator)
	return apply
}

func csymbol(parent *etree.Element, name string) {
	element(parent, "csymbol", "encoding", "text", "definitionURL", "http://www.sbml.org/sbml/symbols/"+name).SetText(name)
}

// joined writes the sum or product of parts, which is 1 if there are none.
func (w mathWriter) joined(parent *etree.Element, operator string, parts []*expr.Expr) {
	switch len(parts) {
	case 0:
		numberNode(parent, rat.Int(1))
	case 1:
		w.node(parent, parts[0])
	default:
		w.nodes(application(parent, operator), parts)
	}
}

func (w mathWriter) sum(parent *etree.Element, terms []*expr.Expr) {
	if coefficient, _ := terms[1].Factors(); len(terms) == 2 && coefficient.Sign() < 0 {
		w.nodes(application(parent, "minus"), []*expr.Expr{terms[0], expr.Neg(terms[1])})
		return
	}
	w.joined(parent, "plus", terms)
}

func (w mathWriter) quotient(parent *etree.Element, e *expr.Expr) {
	coefficient, factors := e.Factors()
	if coefficient.Sign() < 0 {
		parent = application(parent, "minus")
	}
	var above, below []*expr.Expr
	if !coefficient.Abs().IsOne() {
		above = append(above, expr.Num(coefficient.Abs()))
	}
	for _, factor := range factors {
		if base, n, _ := factor.WholePower(); n < 0 {
			below = append(below, expr.Pow(base, expr.Int(int64(-n))))
		} else {
			above = append(above, factor)
		}
	}
	if len(below) == 0 {
		w.joined(parent, "times", above)
		return
	}
	divide := application(parent, "divide")
	w.joined(divide, "times", above)
	w.joined(divide, "times", below)
}

var namedConstants = map[string]string{"pi": "pi", "inf": "infinity", "nan": "notanumber"}

func (w mathWriter) call(parent *etree.Element, name string, args []*expr.Expr) {
	switch _, _, known := expr.Arity(name); {
	case w.functions[name] != "":
		apply := parent.CreateElement("apply")
		apply.CreateElement("ci").SetText(w.functions[name])
		w.nodes(apply, args)
	case namedConstants[name] != "":
		parent.CreateElement(namedConstants[name])
	case name == "piecewise":
		piecewise := parent.CreateElement(name)
		for ; len(args) >= 2; args = args[2:] {
			w.nodes(piecewise.CreateElement("piece"), args[:2])
		}
		if len(args) == 1 {
			w.node(piecewise.CreateElement("otherwise"), args[0])
		}
	case known:
		w.nodes(application(parent, name), args)
	default:
		apply := parent.CreateElement("apply")
		csymbol(apply, name)
		w.nodes(apply, args)
	}
}

func numberNode(parent *etree.Element, x rat.Rat) {
	switch text, exact := decimal(x); {
	case x.IsInt() && math.Abs(x.Float64()) <= math.MaxInt32:
		element(parent, "cn", "type", "integer").SetText(text)
	case exact:
		parent.CreateElement("cn").SetText(text)
	default:
		divide := application(parent, "divide")
		numberNode(divide, rat.FromBigInt(x.Num()))
		numberNode(divide, rat.FromBigInt(x.Denom()))
	}
}

// decimal writes x with a decimal point, and reports whether that is exact.
func decimal(x rat.Rat) (string, bool) {
	places, exact := x.Big().FloatPrec()
	return x.Big().FloatString(places), exact
}
