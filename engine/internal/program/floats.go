package program

import "math"

// Floats runs a part of a program in floating point. What is undefined is NaN or
// infinite. It is not safe for concurrent use.
type Floats struct {
	steps   []Step
	varying []Ref
	values  []float64
}

// Floats returns a machine that computes outputs.
func (p *Program) Floats(outputs []Ref) *Floats {
	constant, varying := p.Needed(outputs)
	m := &Floats{steps: p.steps, varying: varying, values: make([]float64, len(p.steps))}
	for _, ref := range constant {
		if s := &p.steps[ref]; s.Op == OpNumber {
			m.values[ref] = p.Number(*s).Float64()
		} else {
			m.values[ref] = floatStep(s, m.values)
		}
	}
	return m
}

// Cost returns the number of steps in a run.
func (m *Floats) Cost() int { return len(m.varying) }

// Run computes the outputs from all inputs, without allocating.
func (m *Floats) Run(inputs []float64) {
	values := m.values
	copy(values, inputs)
	for _, ref := range m.varying {
		switch s := &m.steps[ref]; s.Op {
		case OpAdd:
			values[ref] = values[s.A] + values[s.B]
		case OpMul:
			values[ref] = values[s.A] * values[s.B]
		default:
			values[ref] = floatStep(s, values)
		}
	}
}

// Value returns an output of the last run.
func (m *Floats) Value(ref Ref) float64 { return m.values[ref] }

func floatStep(s *Step, values []float64) float64 {
	a, b := values[s.A], values[s.B]
	switch s.Op {
	case OpPi:
		return math.Pi
	case OpInfinity:
		return math.Inf(1)
	case OpInvert:
		return 1 / a
	case OpPowInt:
		return floatPower(a, s.N)
	case OpExp:
		return math.Exp(a)
	case OpLn:
		return math.Log(a)
	case OpSin:
		return math.Sin(a)
	case OpCos:
		return math.Cos(a)
	case OpArctan:
		return math.Atan(a)
	case OpAbs:
		return math.Abs(a)
	case OpFloor:
		return math.Floor(a)
	case OpPositive:
		return truth(a > 0)
	case OpZero:
		return truth(a == 0)
	case OpAdd:
		return a + b
	case OpMul:
		return a * b
	case OpPow:
		return math.Pow(a, b)
	case OpMin:
		return min(a, b)
	case OpMax:
		return max(a, b)
	case OpSelect:
		if values[s.C] != 0 {
			return a
		}
		return b
	}
	return math.NaN()
}

func floatPower(x float64, n int32) float64 {
	result := 1.0
	for ; n > 0; n, x = n/2, x*x {
		if n%2 == 1 {
			result *= x
		}
	}
	return result
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
