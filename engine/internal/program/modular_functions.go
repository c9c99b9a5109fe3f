package program

import (
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// Functions have no true values modulo a prime, and a rank needs only that their
// stand-ins obey the same identities. For P = 2q + 1, the squares play the positive
// numbers. They form a group of order q, so an exponent is computed modulo q, and
// the laws of powers and of exp hold (Gonnet, "Determining equivalence of
// expressions in random polynomial time"). A sine and a cosine are a point of the
// circle. The logarithm of a product or a power comes from those of its operands.
// Other logarithms, and arctangents, are arbitrary but for their zeros.

// A Memory carries the exponents and logarithms of values from one machine to the inputs of others.
type Memory struct{ known map[uint64]standIns }

type standIns struct{ exponent, log uint64 }

// Recall makes the machine look up its inputs in a memory.
func (m *Modular) Recall(memory *Memory) { m.memory = memory }

// Remember runs the machine again, and adds some outputs to the memory that it recalls.
func (m *Modular) Remember(outputs []Ref) error {
	for at := range m.instructions {
		m.instructions[at].inExponent = true
	}
	m.logs = make([]uint64, len(m.instructions))
	if err := m.Run(m.values[:m.inputs]); err != nil {
		return err
	}
	if m.memory.known == nil {
		m.memory.known = map[uint64]standIns{}
	}
	for _, ref := range outputs {
		at := m.slots[ref]
		if _, known := m.memory.known[m.values[at]]; !known && m.values[at] > 1 {
			m.memory.known[m.values[at]] = standIns{exponent: m.exponents[at], log: m.logs[at]}
		}
	}
	return nil
}

func (m *Modular) recalled(in *instruction, value uint64) (s standIns, ok bool) {
	if in.op == OpInput && m.memory != nil {
		s, ok = m.memory.known[value]
	}
	return s, ok
}

// logarithm returns that of the size of an instruction's value.
func (m *Modular) logarithm(in *instruction, value uint64) uint64 {
	f, size := m.field, min(value, m.field.Neg(value))
	if s, ok := m.recalled(in, value); ok {
		return s.log
	}
	switch {
	case size <= 1:
		return 0
	case in.op == OpMul:
		return f.Add(m.logs[in.a], m.logs[in.b])
	case in.op == OpInvert:
		return f.Neg(m.logs[in.a])
	case in.op == OpPow:
		return f.Mul(m.values[in.b], m.logs[in.a])
	case in.op == OpExp:
		return m.values[in.a]
	}
	return m.arbitrary(OpLn, size)
}

func (m *Modular) exponentField() zp.Field { return zp.Field{P: m.field.P / 2} }

// Inexact reports whether the last run took a power of a number that is no square.
// That stands for a negative base, and the run took the power of its opposite.
func (m *Modular) Inexact() bool { return m.inexact }

// PowersOfZero returns how many powers that are not whole had the base 0 in the last run.
func (m *Modular) PowersOfZero() (count int) {
	for _, in := range m.instructions {
		if in.op == OpPow && m.values[in.a] == 0 {
			count++
		}
	}
	return count
}

func (m *Modular) function(in *instruction) uint64 {
	f, a := m.field, m.values[in.a]
	switch in.op {
	case OpInvert:
		return f.Inv(a)
	case OpExp:
		const square = 4
		return f.Pow(square, m.exponents[in.a])
	case OpPow:
		if a == 0 {
			return 0
		}
		if f.Pow(a, f.P/2) != 1 {
			a, m.inexact = f.Neg(a), true
		}
		return f.Pow(a, m.exponents[in.b])
	case OpOpaque:
		return m.arbitrary(OpOpaque, sample.Value(f, a, m.values[in.b]))
	case OpLn:
		return m.logs[in.a]
	case OpArctan:
		return m.odd(OpArctan, a)
	}
	halfTangent := m.odd(OpSin, a)
	scale := f.Inv(f.Add(1, f.Mul(halfTangent, halfTangent)))
	if in.op == OpSin {
		return f.Mul(f.Add(halfTangent, halfTangent), scale)
	}
	return f.Sub(f.Add(scale, scale), 1)
}

// odd is an arbitrary odd function, another for each operation.
func (m *Modular) odd(op Op, a uint64) uint64 {
	switch {
	case a == 0:
		return 0
	case a > m.field.P/2:
		return m.field.Neg(m.arbitrary(op, m.field.Neg(a)))
	}
	return m.arbitrary(op, a)
}

// arbitrary returns a square that looks random.
func (m *Modular) arbitrary(op Op, a uint64) uint64 {
	root := sample.Value(m.field, a, uint64(op))
	return m.field.Mul(root, root)
}

func (m *Modular) markExponents() {
	for at := len(m.instructions) - 1; at >= 0; at-- {
		switch in := &m.instructions[at]; {
		case in.op == OpPow:
			m.instructions[in.b].inExponent = true
		case in.op == OpExp, in.inExponent && in.op == OpInvert:
			m.instructions[in.a].inExponent = true
		case in.inExponent && (in.op == OpAdd || in.op == OpMul):
			m.instructions[in.a].inExponent, m.instructions[in.b].inExponent = true, true
		}
	}
}

// exponent computes an instruction modulo q.
func (m *Modular) exponent(in *instruction, value uint64) uint64 {
	q, a, b := m.exponentField(), m.exponents[in.a], m.exponents[in.b]
	if s, ok := m.recalled(in, value); ok {
		return s.exponent
	}
	switch in.op {
	case OpNumber:
		return in.asExponent
	case OpAdd:
		return q.Add(a, b)
	case OpMul:
		return q.Mul(a, b)
	case OpInvert:
		return q.Inv(a)
	}
	return m.asExponent(value)
}

// asExponent takes a small fraction to itself modulo q, and all else anywhere.
func (m *Modular) asExponent(value uint64) uint64 {
	const smallBits = 10
	if x, ok := m.field.Reconstruct(value); ok && x.BitLen() <= smallBits {
		image, _ := m.exponentField().Rat(x)
		return image
	}
	return sample.Value(m.exponentField(), value, 0)
}
