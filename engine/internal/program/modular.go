package program

import (
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

var (
	// ErrPole says that a step has no value at the point: it divides by zero, or takes its logarithm.
	ErrPole = errors.New("a division by zero")
	// ErrNotSmooth says that a step which switches or jumps depends on an input.
	ErrNotSmooth = errors.New("a formula is not smooth")
)

// Modular runs a part of a program modulo a prime: at a point, on tangents there,
// and on power series. If the program has exp or powers that are not whole, the
// prime must be one of zp.SafePrime. It is not safe for concurrent use.
type Modular struct {
	field        zp.Field
	instructions []instruction
	slots        []slot // by Ref
	known        map[instruction]slot
	inputs       int

	values    []uint64
	exponents []uint64 // the values modulo (P-1)/2, where an exponent needs them
	logs      []uint64 // the logarithms of the values, if anything takes one
	memory    *Memory
	inexact   bool

	tangents []uint64
	width    int // of a tangent
}

// A slot names an instruction, and so its value. The inputs are the first.
type slot int32

// An instruction is a step in the form that series need. Whole powers are
// products, and each function names its derivatives by its operands.
type instruction struct {
	op             Op
	a, b           slot
	slopeA, slopeB slot
	number         uint64
	asExponent     uint64 // the number modulo (P-1)/2
	inExponent     bool
	lenient        bool // it is 0 where it has no value, since it serves only a power of 0
}

// Modular returns a machine that computes outputs.
func (p *Program) Modular(f zp.Field, outputs []Ref) (*Modular, error) {
	m := &Modular{field: f, slots: make([]slot, len(p.steps)), known: map[instruction]slot{}, inputs: p.width}
	for input := range p.width {
		m.slots[input], m.instructions = slot(input), append(m.instructions, instruction{op: OpInput})
	}
	constant, varying := p.Needed(outputs)
	for _, ref := range append(constant, varying...) {
		var err error
		if m.slots[ref], err = m.lower(p, p.steps[ref]); err != nil {
			return nil, err
		}
	}
	m.addSlopes()
	m.markExponents()
	m.values, m.exponents, m.known = make([]uint64, len(m.instructions)), make([]uint64, len(m.instructions)), nil
	if slices.ContainsFunc(m.instructions, func(in instruction) bool { return in.op == OpLn }) {
		m.logs = make([]uint64, len(m.instructions))
	}
	return m, nil
}

func (m *Modular) emit(in instruction) slot {
	at, ok := m.known[in]
	if !ok {
		at, m.instructions = slot(len(m.instructions)), append(m.instructions, in)
		m.known[in] = at
	}
	return at
}

func (m *Modular) times(a, b slot) slot {
	return m.emit(instruction{op: OpMul, a: min(a, b), b: max(a, b)})
}

func (m *Modular) whole(n int64) slot {
	return m.emit(instruction{op: OpNumber, number: m.field.Int(n), asExponent: m.exponentField().Int(n)})
}

func (m *Modular) lower(p *Program, s Step) (slot, error) {
	a, b := m.slots[s.A], m.slots[s.B]
	switch s.Op {
	case OpNumber:
		number, ok := m.field.Rat(p.Number(s))
		if !ok {
			return 0, ErrPole
		}
		asExponent, _ := m.exponentField().Rat(p.Number(s))
		return m.emit(instruction{op: OpNumber, number: number, asExponent: asExponent}), nil
	case OpInfinity, OpUndefined:
		return 0, ErrPole
	case OpPowInt:
		return m.wholePower(a, s.N), nil
	case OpMul:
		return m.times(a, b), nil
	case OpAdd, OpPow:
		return m.emit(instruction{op: s.Op, a: a, b: b}), nil
	case OpInvert, OpExp, OpLn, OpSin, OpCos, OpArctan:
		return m.emit(instruction{op: s.Op, a: a}), nil
	}
	if s.Varies {
		return 0, ErrNotSmooth
	}
	// Any other constant, such as π, counts as a number that is tied to no other.
	result := m.whole(int64(s.Op))
	operands, n := s.Operands()
	result = m.emit(instruction{op: OpOpaque, a: result, b: result})
	for _, operand := range operands[:n] {
		result = m.emit(instruction{op: OpOpaque, a: result, b: m.slots[operand]})
	}
	return result, nil
}

func (m *Modular) wholePower(base slot, n int32) slot {
	switch {
	case n == 1:
		return base
	case n%2 == 1:
		return m.times(base, m.wholePower(base, n-1))
	}
	return m.wholePower(m.times(base, base), n/2)
}

// addSlopes gives each function its derivatives, which may be functions in turn.
func (m *Modular) addSlopes() {
	for at := slot(0); int(at) < len(m.instructions); at++ {
		in := m.instructions[at]
		switch in.op {
		case OpInvert:
			in.slopeA = m.times(m.whole(-1), m.times(at, at))
		case OpExp:
			in.slopeA = at
		case OpLn:
			in.slopeA = m.emit(instruction{op: OpInvert, a: in.a, lenient: in.lenient})
		case OpSin:
			in.slopeA = m.emit(instruction{op: OpCos, a: in.a})
		case OpCos:
			in.slopeA = m.times(m.whole(-1), m.emit(instruction{op: OpSin, a: in.a}))
		case OpArctan:
			in.slopeA = m.emit(instruction{op: OpInvert, a: m.emit(instruction{op: OpAdd, a: m.whole(1), b: m.times(in.a, in.a)})})
		case OpPow:
			in.slopeA = m.times(in.b, m.times(at, m.emit(instruction{op: OpInvert, a: in.a, lenient: true})))
			in.slopeB = m.times(at, m.emit(instruction{op: OpLn, a: in.a, lenient: true}))
		}
		m.instructions[at] = in
	}
}

// Cost returns the number of operations in a run.
func (m *Modular) Cost() int { return len(m.instructions) }

// Run computes the outputs from all inputs, without allocating. Its error is ErrPole.
func (m *Modular) Run(inputs []uint64) error {
	f, values := m.field, m.values
	copy(values, inputs)
	m.inexact = false
	for at := range m.instructions {
		in := &m.instructions[at]
		switch in.op {
		case OpInput:
		case OpNumber:
			values[at] = in.number
		case OpAdd:
			values[at] = f.Add(values[in.a], values[in.b])
		case OpMul:
			values[at] = f.Mul(values[in.a], values[in.b])
		default:
			if values[in.a] == 0 && (in.op == OpInvert || in.op == OpLn) && !in.lenient {
				return ErrPole
			}
			values[at] = m.function(in)
		}
		if in.inExponent {
			m.exponents[at] = m.exponent(in, values[at])
		}
		if m.logs != nil {
			m.logs[at] = m.logarithm(in, values[at])
		}
	}
	return nil
}

// Value returns an output of the last run.
func (m *Modular) Value(ref Ref) uint64 { return m.values[m.slots[ref]] }

// Push computes the derivatives of the outputs at the last run, along width
// directions at once. Row i has those of input i, and may stop short of its zeros.
func (m *Modular) Push(rows [][]uint64, width int) {
	f := m.field
	if size := width * len(m.instructions); cap(m.tangents) < size {
		m.tangents = make([]uint64, size, 2*size)
	} else {
		m.tangents = m.tangents[:size]
		clear(m.tangents)
	}
	m.width = width
	for input, row := range rows {
		copy(m.tangent(slot(input)), row)
	}
	for at := m.inputs; at < len(m.instructions); at++ {
		in, result := &m.instructions[at], m.tangent(slot(at))
		switch in.op {
		case OpNumber, OpOpaque:
		case OpAdd:
			b := m.tangent(in.b)
			for j, x := range m.tangent(in.a) {
				result[j] = f.Add(x, b[j])
			}
		case OpMul:
			if m.instructions[in.a].op != OpNumber {
				f.AddMultiple(result, m.tangent(in.a), m.values[in.b])
			}
			f.AddMultiple(result, m.tangent(in.b), m.values[in.a])
		case OpPow:
			f.AddMultiple(result, m.tangent(in.b), m.values[in.slopeB])
			fallthrough
		default:
			f.AddMultiple(result, m.tangent(in.a), m.values[in.slopeA])
		}
	}
}

func (m *Modular) tangent(at slot) []uint64 { return m.tangents[int(at)*m.width:][:m.width] }

// Tangent returns an output of the last Push. The next one overwrites it.
func (m *Modular) Tangent(ref Ref) []uint64 { return m.tangent(m.slots[ref]) }
