// Package program compiles formulas once into steps of one operation each, and
// runs those over any kind of number. Derivatives are further steps, so every
// kind of number has them too.
package program

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Ref names a step, and so its value. The inputs are the first steps, in order.
type Ref int32

// An Op is what a step does with its operands A, B and C.
type Op uint8

// The operations. Truth values are 1 and 0.
const (
	OpInput     Op = iota
	OpNumber       // Program.Number
	OpPi           // π
	OpInfinity     // larger than every number
	OpUndefined    // NaN, or a name that is no input

	OpInvert   // 1/A
	OpPowInt   // A^N, with N ≥ 2
	OpExp      // exp(A)
	OpLn       // ln(A)
	OpSin      // sin(A)
	OpCos      // cos(A)
	OpArctan   // arctan(A)
	OpAbs      // |A|
	OpFloor    // floor(A)
	OpPositive // A > 0
	OpZero     // A = 0

	OpAdd    // A + B
	OpMul    // A·B
	OpPow    // A^B
	OpMin    // min(A, B)
	OpMax    // max(A, B)
	OpOpaque // a function of A and B about which nothing is known

	OpSelect // A if C is not 0, and otherwise B
)

// A Step is one operation on earlier steps.
type Step struct {
	Op      Op
	Varies  bool // whether it depends on an input
	A, B, C Ref
	N       int32 // an exponent, or the place of a number
}

// Operands returns the steps that s uses, and how many there are.
func (s Step) Operands() (operands [3]Ref, n int) {
	switch {
	case s.Op == OpSelect:
		n = 3
	case s.Op >= OpAdd:
		n = 2
	case s.Op >= OpInvert:
		n = 1
	}
	return [...]Ref{s.A, s.B, s.C}, n
}

// A Program is a list of steps, none of which occurs twice. It only grows, so
// Refs and machines stay valid. Growing is not safe for concurrent use.
type Program struct {
	steps     []Step
	numbers   []rat.Rat
	inputs    map[string]Ref
	width     int
	known     map[Step]Ref
	literals  map[uint64][]Ref // by the hash of the number
	compile   func(*expr.Expr) Ref
	zero, one Ref
}

// New returns a program whose inputs are the named symbols.
func New(inputs []string) *Program {
	p := &Program{inputs: make(map[string]Ref, len(inputs)), width: len(inputs), known: map[Step]Ref{}, literals: map[uint64][]Ref{}}
	for i, name := range inputs {
		p.inputs[name], p.steps = Ref(i), append(p.steps, Step{Op: OpInput, Varies: true})
	}
	p.compile = expr.Memo(p.visit)
	p.zero, p.one = p.whole(0), p.whole(1)
	return p
}

// Add compiles formulas, and returns the step that holds the value of each.
func (p *Program) Add(formulas ...*expr.Expr) []Ref {
	refs := make([]Ref, len(formulas))
	for i, formula := range formulas {
		refs[i] = p.compile(formula)
	}
	return refs
}

// Inputs returns the number of inputs.
func (p *Program) Inputs() int { return p.width }

// Steps returns all steps, which the caller must not modify.
func (p *Program) Steps() []Step { return p.steps }

// Number returns the value of a step of the kind OpNumber.
func (p *Program) Number(s Step) rat.Rat { return p.numbers[s.N] }

// Needed returns, in order, the steps other than inputs that outputs need: first
// those that are constant, and then those that vary.
func (p *Program) Needed(outputs []Ref) (constant, varying []Ref) {
	if len(outputs) == 0 {
		return nil, nil
	}
	needed := make([]bool, slices.Max(outputs)+1)
	for _, ref := range outputs {
		needed[ref] = true
	}
	for ref := Ref(len(needed) - 1); int(ref) >= p.width; ref-- {
		if !needed[ref] {
			continue
		}
		operands, n := p.steps[ref].Operands()
		for _, operand := range operands[:n] {
			needed[operand] = true
		}
		if p.steps[ref].Varies {
			varying = append(varying, ref)
		} else {
			constant = append(constant, ref)
		}
	}
	slices.Reverse(constant)
	slices.Reverse(varying)
	return constant, varying
}

func (p *Program) emit(s Step) Ref {
	operands, n := s.Operands()
	for _, operand := range operands[:n] {
		s.Varies = s.Varies || p.steps[operand].Varies
	}
	ref, ok := p.known[s]
	if !ok {
		ref, p.steps = Ref(len(p.steps)), append(p.steps, s)
		p.known[s] = ref
	}
	return ref
}

func (p *Program) literal(number *expr.Expr) Ref {
	for _, ref := range p.literals[number.Hash()] {
		if p.Number(p.steps[ref]).Equal(number.Value()) {
			return ref
		}
	}
	p.numbers = append(p.numbers, number.Value())
	ref := p.emit(Step{Op: OpNumber, N: int32(len(p.numbers) - 1)})
	p.literals[number.Hash()] = append(p.literals[number.Hash()], ref)
	return ref
}

func (p *Program) whole(n int64) Ref { return p.literal(expr.Int(n)) }

func (p *Program) unary(op Op, a Ref) Ref { return p.emit(Step{Op: op, A: a}) }

// commuting emits an operation whose operands may be swapped. If only one is constant, it is A.
func (p *Program) commuting(op Op, a, b Ref) Ref {
	if aVaries, bVaries := p.steps[a].Varies, p.steps[b].Varies; aVaries && !bVaries || aVaries == bVaries && b < a {
		a, b = b, a
	}
	return p.emit(Step{Op: op, A: a, B: b})
}

func (p *Program) add(a, b Ref) Ref {
	switch x, y := p.steps[a], p.steps[b]; {
	case a == p.zero:
		return b
	case b == p.zero:
		return a
	case x.Op == OpNumber && y.Op == OpNumber:
		return p.literal(expr.Num(p.Number(x).Add(p.Number(y))))
	}
	return p.commuting(OpAdd, a, b)
}

func (p *Program) mul(a, b Ref) Ref {
	switch {
	case a == p.one:
		return b
	case b == p.one:
		return a
	}
	return p.commuting(OpMul, a, b)
}

func (p *Program) neg(a Ref) Ref {
	if s := p.steps[a]; s.Op == OpNumber {
		return p.literal(expr.Num(p.Number(s).Neg()))
	}
	return p.mul(p.whole(-1), a)
}

func (p *Program) sub(a, b Ref) Ref { return p.add(a, p.neg(b)) }

func (p *Program) power(base Ref, n int) Ref {
	switch {
	case n < 0:
		return p.power(p.unary(OpInvert, base), -n)
	case n == 0:
		return p.one
	case n == 1:
		return base
	}
	return p.emit(Step{Op: OpPowInt, A: base, N: int32(n)})
}

func (p *Program) choose(test, then, otherwise Ref) Ref {
	return p.emit(Step{Op: OpSelect, A: then, B: otherwise, C: test})
}
