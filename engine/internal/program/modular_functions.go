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
// circle. A logarithm and an arctangent are arbitrary but for their zeros.

func (m *Modular) exponentField() zp.Field { return zp.Field{P: m.field.P / 2} }

// Inexact reports whether the last run took a power of a number that is no square.
// That stands for a negative base, and the run took the power of its opposite.
func (m *Modular) Inexact() bool { return m.inexact }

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
	case OpLn:
		return m.odd(OpLn, f.Sub(a, 1))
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
