package program

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
)

func (p *Program) visit(e *expr.Expr, compile func(*expr.Expr) Ref) Ref {
	if base, n, whole := e.WholePower(); whole {
		return p.power(compile(base), n)
	}
	args := make([]Ref, len(e.Args()))
	for i, arg := range e.Args() {
		args[i] = compile(arg)
	}
	switch e.Kind() {
	case expr.KindNumber:
		return p.literal(e)
	case expr.KindSymbol:
		if ref, ok := p.inputs[e.Name()]; ok {
			return ref
		}
		return p.emit(Step{Op: OpUndefined})
	case expr.KindSum:
		return p.fold(p.add, p.zero, args)
	case expr.KindProduct:
		return p.fold(p.mul, p.one, args)
	case expr.KindPower:
		return p.emit(Step{Op: OpPow, A: args[0], B: args[1]})
	}
	return p.call(e, args)
}

// fold combines the constant operands apart from the others, so that a rate
// which several equations share, up to a constant, is computed once.
func (p *Program) fold(combine func(a, b Ref) Ref, neutral Ref, operands []Ref) Ref {
	constant, varying := neutral, neutral
	for _, operand := range operands {
		if p.steps[operand].Varies {
			varying = combine(varying, operand)
		} else {
			constant = combine(constant, operand)
		}
	}
	return combine(constant, varying)
}

// primitives are the functions that are operations.
var primitives = map[string]Op{
	"pi": OpPi, "inf": OpInfinity, "nan": OpUndefined,
	"exp": OpExp, "ln": OpLn, "sin": OpSin, "cos": OpCos, "arctan": OpArctan, "abs": OpAbs, "floor": OpFloor,
	"min": OpMin, "max": OpMax,
}

func (p *Program) call(e *expr.Expr, args []Ref) Ref {
	f, known := function.Lookup(e.Name())
	if !known || !f.Takes(len(args)) {
		return p.opaque(e.Name(), args)
	}
	if reduced, err := expr.Parse(f.Reduced); f.Reduced != "" && err == nil {
		return p.compile(expr.Substitute(reduced, map[string]*expr.Expr{"x": e.Args()[0], "y": e.Args()[len(args)-1]}))
	}
	switch op, primitive := primitives[e.Name()]; {
	case e.Name() == "piecewise":
		return p.piecewise(args)
	case !primitive:
		return p.truthValue(e.Name(), args)
	case f.Most == 0:
		return p.emit(Step{Op: op})
	case f.Most == 1:
		return p.unary(op, args[0])
	default:
		result := args[0]
		for _, arg := range args[1:] {
			result = p.commuting(op, result, arg)
		}
		return result
	}
}

// opaque returns a value that depends only on the name and the arguments.
func (p *Program) opaque(name string, args []Ref) Ref {
	result := p.emit(Step{Op: OpOpaque, A: p.whole(int64(expr.Sym(name).Hash() >> 1)), B: p.zero})
	for _, arg := range args {
		result = p.emit(Step{Op: OpOpaque, A: result, B: arg})
	}
	return result
}

func (p *Program) piecewise(args []Ref) Ref {
	switch len(args) {
	case 0:
		return p.emit(Step{Op: OpUndefined})
	case 1:
		return args[0]
	}
	return p.choose(args[1], args[0], p.piecewise(args[2:]))
}

func (p *Program) not(a Ref) Ref { return p.unary(OpZero, a) }

// truthValue compiles a connective or a chain of comparisons.
func (p *Program) truthValue(name string, args []Ref) Ref {
	result := p.one
	switch name {
	case "and":
		for _, arg := range args {
			result = p.choose(result, p.not(p.not(arg)), p.zero)
		}
	case "or":
		result = p.zero
		for _, arg := range args {
			result = p.choose(result, p.one, p.not(p.not(arg)))
		}
	case "xor":
		result = p.zero
		for _, arg := range args {
			result = p.choose(arg, p.not(result), result)
		}
	case "lt", "leq", "gt", "geq", "eq", "neq":
		for i := 1; i < len(args); i++ {
			result = p.mul(result, p.compare(name, args[i-1], args[i]))
		}
	default:
		return p.opaque(name, args)
	}
	return result
}

func (p *Program) compare(relation string, a, b Ref) Ref {
	switch relation {
	case "lt":
		return p.compare("gt", b, a)
	case "geq":
		return p.compare("leq", b, a)
	case "gt":
		return p.unary(OpPositive, p.sub(a, b))
	case "leq":
		return p.not(p.compare("gt", a, b))
	case "eq":
		return p.unary(OpZero, p.sub(a, b))
	}
	return p.not(p.compare("eq", a, b))
}
