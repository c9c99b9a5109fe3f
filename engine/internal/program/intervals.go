package program

import (
	"math"

	"github.com/moiety-crn/moiety/engine/internal/interval"
)

// Intervals runs a part of a program on a box. A result holds the value at each
// point of the box where there is one; Regularity says whether that is every
// point. It is not safe for concurrent use.
type Intervals[T interval.Number[T]] struct {
	steps      []Step
	varying    []Ref
	values     []T
	regularity []Regularity
	zero, one  T
}

// Enclose returns a machine that computes outputs with the precision of like.
func Enclose[T interval.Number[T]](p *Program, like T, outputs []Ref) *Intervals[T] {
	constant, varying := p.Needed(outputs)
	m := &Intervals[T]{
		steps: p.steps, varying: varying, values: make([]T, len(p.steps)), regularity: make([]Regularity, len(p.steps)),
		zero: like.From(interval.Point(0)), one: like.From(interval.Point(1)),
	}
	for input := range p.width {
		m.regularity[input] = Continuous
	}
	for _, ref := range constant {
		s := &p.steps[ref]
		if s.Op == OpNumber {
			m.values[ref] = like.Rat(p.Number(*s))
		} else {
			m.values[ref] = m.step(s)
		}
		if m.judge(ref) >= Defined {
			m.regularity[ref] = Continuous
		}
	}
	return m
}

// Cost returns the number of steps in a run.
func (m *Intervals[T]) Cost() int { return len(m.varying) }

// Run encloses the outputs on a box of all inputs. Over interval.Float it does not allocate.
func (m *Intervals[T]) Run(box []T) {
	copy(m.values, box)
	for _, ref := range m.varying {
		m.values[ref] = m.step(&m.steps[ref])
	}
}

// Value returns an output of the last run.
func (m *Intervals[T]) Value(ref Ref) T { return m.values[ref] }

func (m *Intervals[T]) step(s *Step) T {
	a, b := m.values[s.A], m.values[s.B]
	switch s.Op {
	case OpAdd:
		return a.Add(b)
	case OpMul:
		return a.Mul(b)
	case OpInvert:
		return a.Inv()
	case OpPowInt:
		return a.PowInt(int(s.N))
	case OpPow:
		return a.Pow(b)
	case OpExp:
		return a.Exp()
	case OpLn:
		return a.Ln()
	case OpSin:
		return a.Sin()
	case OpCos:
		return a.Cos()
	case OpArctan:
		return a.Arctan()
	case OpAbs:
		return a.Abs()
	case OpFloor:
		return a.Floor()
	case OpMin:
		return a.Min(b)
	case OpMax:
		return a.Max(b)
	case OpPositive:
		low, high := a.Signs()
		return either(high > 0, low <= 0, m.one, m.zero)
	case OpZero:
		return either(interval.Sign(a) == 0, !interval.IsZero(a), m.one, m.zero)
	case OpSelect:
		test := m.values[s.C]
		return either(!interval.IsZero(test), interval.Sign(test) == 0, a, b)
	case OpPi:
		return m.one.Pi()
	case OpInfinity:
		return m.one.From(interval.Float{Lo: math.MaxFloat64, Hi: math.Inf(1)})
	}
	return m.one.From(interval.Entire)
}

// either returns the hull of those of a and b that are possible.
func either[T interval.Number[T]](canBeA, canBeB bool, a, b T) T {
	switch {
	case !canBeB:
		return a
	case !canBeA:
		return b
	}
	return a.Hull(b)
}
