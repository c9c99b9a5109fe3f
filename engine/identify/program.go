package identify

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A program computes the rates and outputs by steps of one operation each. Its
// first steps are the problem's quantities, and operands come before their uses.
type program struct {
	steps          []step
	numbers        []rat.Rat
	rates, outputs []int
	seen           map[step]int
}

type step struct {
	op       operation
	a, b     int  // operands; for a number, a is its place in numbers
	constant bool // in time. If only one operand is, it is a.
}

type operation uint8

const (
	opQuantity operation = iota
	opNumber
	opAdd
	opMul
	opInvert // of a; the next step is its square, which its derivative needs
)

func compile(p *Problem) *program {
	code := &program{seen: map[step]int{}}
	for q := range p.names {
		code.steps = append(code.steps, step{op: opQuantity, constant: p.isParameter(q)})
	}
	numbers := map[string]int{}
	emit := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) int) int {
		if base, n, whole := e.WholePower(); whole {
			return code.power(recur(base), n)
		}
		switch e.Kind() {
		case expr.KindSymbol:
			return p.index[e.Name()]
		case expr.KindNumber:
			text := e.Value().String()
			if _, ok := numbers[text]; !ok {
				numbers[text], code.numbers = len(code.numbers), append(code.numbers, e.Value())
			}
			return code.add(step{op: opNumber, a: numbers[text], constant: true})
		case expr.KindSum:
			return code.fold(opAdd, e.Args(), recur)
		}
		return code.fold(opMul, e.Args(), recur)
	})
	for _, formula := range p.formulas() {
		code.outputs = append(code.outputs, emit(formula))
	}
	code.rates, code.outputs = code.outputs[:p.states], code.outputs[p.states:]
	return code
}

func (code *program) add(s step) int {
	at, ok := code.seen[s]
	if !ok {
		at, code.steps = len(code.steps), append(code.steps, s)
		code.seen[s] = at
	}
	return at
}

func (code *program) binary(op operation, a, b int) int {
	if code.steps[b].constant {
		a, b = b, a
	}
	return code.add(step{op, a, b, code.steps[b].constant})
}

// fold combines the constant operands apart from the others, so that a rate
// which several equations share, up to a constant, is computed once.
func (code *program) fold(op operation, operands []*expr.Expr, emit func(*expr.Expr) int) int {
	totals := map[bool]int{}
	for _, operand := range operands {
		at := emit(operand)
		constant := code.steps[at].constant
		if total, ok := totals[constant]; ok {
			at = code.binary(op, total, at)
		}
		totals[constant] = at
	}
	if len(totals) == 2 {
		return code.binary(op, totals[true], totals[false])
	}
	return totals[true] + totals[false]
}

func (code *program) power(base, n int) int {
	switch {
	case n < 0:
		inverse := code.add(step{op: opInvert, a: base, constant: code.steps[base].constant})
		code.binary(opMul, inverse, inverse)
		return code.power(inverse, -n)
	case n == 1:
		return base
	case n%2 == 1:
		return code.binary(opMul, base, code.power(base, n-1))
	}
	return code.power(code.binary(opMul, base, base), n/2)
}
