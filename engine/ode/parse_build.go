package ode

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
)

// A textBuilder turns the statements of a text into a System. It keeps its first error.
type textBuilder struct {
	*textParser
	system  System
	err     error
	line    int // of the formula being expanded
	rewrite func(*expr.Expr) *expr.Expr
	fault   func(*expr.Expr) string
	// The expansions of formulas by name; nil while one is under way.
	expanded   map[string]*expr.Expr
	depth      int
	changes    func(*expr.Expr) bool
	atStart    func(*expr.Expr) *expr.Expr
	firstStart func(*expr.Expr) *expr.Expr
	settable   map[string]bool // variables and parameters
	adopted    map[string]bool // values that became the constants which reactions leave out
}

func (p *textParser) build() (*System, error) {
	b := &textBuilder{textParser: p, expanded: map[string]*expr.Expr{}, settable: map[string]bool{}, adopted: map[string]bool{}, fault: faultFinder(true)}
	b.firstStart = finder(b.isStart)
	b.rewrite, b.atStart = expr.Rewriter(b.resolve), expr.Rewriter(b.startOf)
	b.changes = expr.Mentions(func(name string) bool {
		return slices.Contains([]role{asVariable, asInput, asTime}, p.roles[name].role)
	})
	b.addSymbols()
	fresh := b.system.Namer()
	b.addReactions(fresh)
	b.addEquations()
	b.addEvents()
	if b.system.Time == "" {
		b.system.Time = fresh("t")
	}
	b.refuseLookalikes()
	b.addWarnings()
	if b.err != nil {
		return nil, b.err
	}
	if len(b.system.Variables)+len(b.system.Derived) == 0 {
		return nil, fmt.Errorf("%s: there is no equation such as x' = -k*x and no reaction such as A -> B", p.file)
	}
	if err := b.system.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", p.file, err)
	}
	return &b.system, nil
}

func (b *textBuilder) fail(line int, format string, args ...any) {
	if b.err == nil {
		b.err = b.errorOn(line, format, args...)
	}
}

// expand substitutes named formulas. The value of x(0) is left as a call.
func (b *textBuilder) expand(f formula) *expr.Expr {
	if f.expr == nil || b.err != nil {
		return f.expr
	}
	outer := b.line
	b.line = f.line
	e := b.rewrite(f.expr)
	if fault := b.fault(e); fault != "" {
		b.fail(f.line, "%s", fault)
		e = f.expr // so that what is past a limit grows no further
	}
	b.line = outer
	return e
}

// named returns the expansion of a name's formula, and whether it takes the name's place.
func (b *textBuilder) named(name string) (e *expr.Expr, replaces bool) {
	f, given := b.formulas[name]
	as := b.roles[name].role
	if !given || as == asVariable {
		return nil, false
	}
	e, begun := b.expanded[name]
	switch {
	case begun && e == nil:
		b.fail(f.line, "%s is defined in terms of itself", name)
		return nil, false
	case b.depth > maxChainDepth:
		b.fail(f.line, "named formulas are nested deeper than the limit of %d", maxChainDepth)
		return nil, false
	case !begun:
		b.expanded[name] = nil
		b.depth += f.expr.Depth()
		e = b.expand(f)
		b.depth -= f.expr.Depth()
		b.expanded[name] = e
	}
	return e, as != asParameter || b.changes(e)
}

var otherSpellings = map[string]string{
	"asin": "arcsin", "acos": "arccos", "atan": "arctan", "asinh": "arcsinh", "acosh": "arccosh", "atanh": "arctanh", "ceil": "ceiling",
}

func (b *textBuilder) resolve(e *expr.Expr) *expr.Expr {
	name, args := e.Name(), e.Args()
	as := b.roles[name].role
	switch {
	case e.Kind() == expr.KindSymbol && as == asFunction:
		b.fail(b.line, "%s is a function, and needs arguments", name)
	case e.Kind() == expr.KindSymbol:
		if value, replaces := b.named(name); replaces {
			return value
		}
	case e.Kind() != expr.KindCall, as == asFunction, b.isStart(e), name == "delay" && len(args) == 2:
	case name == "hill" && as == "" && len(args) == 3:
		power := expr.Pow(args[0], args[2])
		return expr.Div(power, expr.Add(expr.Pow(args[1], args[2]), power))
	case name == "hill" && as == "":
		b.fail(b.line, "hill takes three arguments: hill(x, K, n) is x^n/(K^n + x^n)")
	case name == "log10" && len(args) == 1:
		return expr.Call("log", expr.Int(10), args[0])
	default:
		return b.call(cmp.Or(otherSpellings[name], name), args)
	}
	return e
}

func (b *textBuilder) call(name string, args []*expr.Expr) *expr.Expr {
	least, most, known := expr.Arity(name)
	switch {
	case name == "log" && len(args) == 1:
		b.fail(b.line, "log(x) is ambiguous; write ln(x), or log(10, x)")
	case !known && b.roles[name].role != "":
		b.fail(b.line, "%s is %s, not a function; write its name alone, and * for a product", name, b.roles[name].role)
	case !known:
		common := []string{"exp", "ln", "log", "sqrt", "abs", "sin", "cos", "tan", "tanh", "min", "max", "floor", "piecewise"}
		b.fail(b.line, "%s is no known function%s", name,
			cmp.Or(expr.DidYouMean(name, common), "; write * for a product, or declare 'function "+name+"'"))
	case len(args) < least || most >= 0 && len(args) > most:
		b.fail(b.line, "%s cannot take %d arguments", name, len(args))
	}
	return expr.Call(name, args...)
}

// isStart reports whether e is x(0) for a variable x.
func (b *textBuilder) isStart(e *expr.Expr) bool {
	return e.Kind() == expr.KindCall && len(e.Args()) == 1 && e.Args()[0].IsZero() && b.roles[e.Name()].role == asVariable
}

// starting turns x(0) into x, which stands for the initial value in a value.
func (b *textBuilder) starting(e *expr.Expr) *expr.Expr {
	if e == nil {
		return nil
	}
	return b.atStart(e)
}

func (b *textBuilder) startOf(e *expr.Expr) *expr.Expr {
	switch {
	case b.isStart(e):
		return expr.Sym(e.Name())
	case e.Kind() == expr.KindSymbol && b.roles[e.Name()].role == asTime:
		return expr.Int(0)
	}
	return e
}

// running expands a formula that holds at all times.
func (b *textBuilder) running(f formula) *expr.Expr {
	e := b.expand(f)
	if e == nil {
		return nil
	}
	if start := b.firstStart(e); start != nil {
		b.fail(f.line, "%s can stand only in a value; give it a name, as in start = %[1]s", start)
	}
	return e
}
