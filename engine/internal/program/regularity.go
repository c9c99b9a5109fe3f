package program

import "github.com/moiety-crn/moiety/engine/internal/interval"

// Regularity is what is proved of a formula on a whole box. A formula is
// continuously differentiable where it and its Jacobian are Continuous.
type Regularity uint8

// The degrees of regularity, each of which implies those before.
const (
	Doubtful   Regularity = iota // it may have no value somewhere
	Defined                      // it has a value everywhere
	Continuous                   // and no switch or jump touches the box
)

// Regularity returns the least regularity of some outputs, on the box of the last run.
func (m *Intervals[T]) Regularity(outputs []Ref) Regularity {
	for _, ref := range m.varying {
		m.regularity[ref] = m.judge(ref)
	}
	least := Continuous
	for _, ref := range outputs {
		least = min(least, m.regularity[ref])
	}
	return least
}

// judge returns the regularity of a step, from that of its operands.
func (m *Intervals[T]) judge(ref Ref) Regularity {
	s := &m.steps[ref]
	if s.Op == OpSelect {
		return m.judgeChoice(s)
	}
	least := m.judgeOperation(ref)
	operands, n := s.Operands()
	for _, operand := range operands[:n] {
		least = min(least, m.regularity[operand])
	}
	return least
}

func (m *Intervals[T]) judgeOperation(ref Ref) Regularity {
	s := &m.steps[ref]
	a := m.values[s.A]
	switch s.Op {
	case OpUndefined, OpOpaque:
		return Doubtful
	case OpInvert:
		return continuousIf(interval.Sign(a) != 0, Doubtful)
	case OpLn:
		return continuousIf(interval.Sign(a) > 0, Doubtful)
	case OpPow:
		low, _ := a.Signs()
		return continuousIf(low > 0 || low == 0 && interval.Sign(m.values[s.B]) > 0, Doubtful)
	case OpPositive, OpZero:
		return continuousIf(interval.Sign(a) != 0 || m.isTruthValue(s.A), Defined)
	case OpFloor:
		floor := m.values[ref].Float()
		return continuousIf(floor.Lo == floor.Hi && a.Float().Lo > floor.Lo, Defined)
	}
	return Continuous
}

// isTruthValue reports whether a step takes only separate values, so that it is
// constant near any box on which it is Continuous.
func (m *Intervals[T]) isTruthValue(ref Ref) bool {
	switch s := &m.steps[ref]; {
	case !s.Varies || s.Op == OpPositive || s.Op == OpZero || s.Op == OpFloor:
		return true
	case s.Op == OpSelect || s.Op == OpMul:
		return m.isTruthValue(s.A) && m.isTruthValue(s.B)
	}
	return false
}

func (m *Intervals[T]) judgeChoice(s *Step) Regularity {
	test, ofTest := m.values[s.C], m.regularity[s.C]
	switch {
	case interval.Sign(test) != 0:
		return min(ofTest, m.regularity[s.A])
	case interval.IsZero(test):
		return min(ofTest, m.regularity[s.B], continuousIf(m.isTruthValue(s.C), Defined))
	}
	return min(ofTest, m.regularity[s.A], m.regularity[s.B], Defined)
}

func continuousIf(holds bool, otherwise Regularity) Regularity {
	if holds {
		return Continuous
	}
	return otherwise
}
