package program

import (
	"context"
	"errors"
	"slices"
)

// ErrNoSeries says that the base of a power that is not whole leaves 0.
var ErrNoSeries = errors.New("a power has no Taylor series at 0")

// Series holds the Taylor series in time of all steps, along a solution of
// differential equations. The first inputs are its states, the next are driven
// from outside, and the others stay constant. It allocates only when it grows.
type Series struct {
	machine *Modular
	rates   []slot
	drive   func(input, order int) uint64
	moves   []bool // by slot

	coefficients []uint64 // capacity of them for each slot
	capacity     int
	length       int
	reciprocals  []uint64 // of the orders
	pace         []uint64
	adjoints     []uint64
	reached      []bool
}

// Series returns the series that start at the last run. The first inputs change at
// the given rates. For as many as are driven after those, drive gives the
// coefficients from order 1.
func (m *Modular) Series(rates []Ref, driven int, drive func(input, order int) uint64) *Series {
	s := &Series{machine: m, drive: drive, moves: make([]bool, len(m.instructions)), reached: make([]bool, len(m.instructions))}
	for _, rate := range rates {
		s.rates = append(s.rates, m.slots[rate])
	}
	for at, in := range m.instructions {
		switch in.op {
		case OpInput:
			s.moves[at] = at < len(rates)+driven
		case OpNumber, OpOpaque:
		case OpAdd, OpMul, OpPow:
			s.moves[at] = s.moves[in.a] || s.moves[in.b]
		default:
			s.moves[at] = s.moves[in.a]
		}
	}
	s.grow(8)
	for at, value := range m.values {
		s.of(slot(at))[0] = value
	}
	s.length = 1
	return s
}

func (s *Series) of(at slot) []uint64 { return s.coefficients[int(at)*s.capacity:][:s.capacity] }

func (s *Series) grow(capacity int) {
	larger := make([]uint64, capacity*len(s.moves))
	for at := range s.moves {
		copy(larger[at*capacity:], s.of(slot(at)))
	}
	for order := s.capacity; order < capacity; order++ {
		s.reciprocals = append(s.reciprocals, s.machine.field.Inv(uint64(order)))
	}
	s.coefficients, s.capacity, s.pace = larger, capacity, make([]uint64, capacity)
}

// Coefficient returns a coefficient that Extend has reached, of an input or an output.
func (s *Series) Coefficient(ref Ref, order int) uint64 { return s.of(s.machine.slots[ref])[order] }

// Moved returns how many operations have a series that is not constant so far.
func (s *Series) Moved() (count int) {
	for at := range s.moves {
		if slices.ContainsFunc(s.of(slot(at))[1:s.length], func(c uint64) bool { return c != 0 }) {
			count++
		}
	}
	return count
}

// Extend computes the coefficients up to an order. Its error is ErrNoSeries.
func (s *Series) Extend(order int) error {
	if order >= s.capacity {
		s.grow(max(2*s.capacity, order+1))
	}
	for ; s.length <= order; s.length++ {
		for at, moves := range s.moves {
			if !moves {
				continue
			}
			in := &s.machine.instructions[at]
			if in.op == OpPow && s.of(in.a)[0] == 0 && s.of(in.a)[s.length] != 0 {
				return ErrNoSeries
			}
			s.of(slot(at))[s.length] = s.next(at, in, s.length)
		}
	}
	return nil
}

func (s *Series) next(at int, in *instruction, k int) uint64 {
	f, a, b := s.machine.field, s.of(in.a), s.of(in.b)
	switch {
	case at < len(s.rates):
		return f.Mul(s.of(s.rates[at])[k-1], s.reciprocals[k])
	case in.op == OpInput:
		return s.drive(at, k)
	case in.op == OpAdd:
		return f.Add(a[k], b[k])
	case in.op == OpMul && !s.moves[in.a]:
		return f.Mul(a[0], b[k])
	case in.op == OpMul && !s.moves[in.b]:
		return f.Mul(a[k], b[0])
	case in.op == OpMul:
		return f.Convolve(a[:k+1], b[:k+1])
	case in.op == OpInvert:
		own := s.of(slot(at))
		return f.Neg(f.Mul(own[0], f.Convolve(a[1:k+1], own[:k])))
	case in.op == OpPow:
		return f.Add(s.integral(in.a, in.slopeA, k), s.integral(in.b, in.slopeB, k))
	}
	return s.integral(in.a, in.slopeA, k)
}

// integral returns a coefficient of the integral of slope·operand′.
func (s *Series) integral(operand, slope slot, k int) uint64 {
	if !s.moves[operand] {
		return 0
	}
	f := s.machine.field
	for j, c := range s.of(operand)[1 : k+1] {
		s.pace[j] = f.Mul(uint64(j+1), c)
	}
	return f.Mul(f.Convolve(s.pace[:k], s.of(slope)[:k]), s.reciprocals[k])
}

// Gradient fills row with the derivatives of a coefficient by the first inputs'
// values at time 0. It runs the program backwards, so it costs no more than the
// series did, however many inputs there are.
func (s *Series) Gradient(ctx context.Context, target Ref, order int, row []uint64) error {
	s.clearAdjoints(order + 1)
	s.credit(s.machine.slots[target], order, order+1, 1)
	return s.sweep(ctx, order, row)
}

// MixedGradient is Gradient for a weighted sum of all coefficients of the targets
// up to an order, at the cost of the last.
func (s *Series) MixedGradient(ctx context.Context, targets []Ref, order int, weight func(target, order int) uint64, row []uint64) error {
	s.clearAdjoints(order + 1)
	for j, target := range targets {
		for k := range order + 1 {
			s.credit(s.machine.slots[target], k, order+1, weight(j, k))
		}
	}
	return s.sweep(ctx, order, row)
}

func (s *Series) clearAdjoints(width int) {
	s.adjoints = slices.Grow(s.adjoints[:0], width*len(s.moves))[:width*len(s.moves)]
	clear(s.adjoints)
	clear(s.reached)
}

func (s *Series) sweep(ctx context.Context, order int, row []uint64) error {
	width := order + 1
	for k := order; k >= 0 && ctx.Err() == nil; k-- {
		for at := len(s.moves) - 1; at >= 0; at-- {
			if s.reached[at] && (k == 0 || s.moves[at]) {
				s.passBack(at, k, width)
			}
		}
	}
	for input := range row {
		row[input] = s.adjoints[input*width]
	}
	return ctx.Err()
}

func (s *Series) credit(at slot, k, width int, amount uint64) {
	if amount != 0 && (k == 0 || s.moves[at]) {
		adjoint := &s.adjoints[int(at)*width+k]
		*adjoint, s.reached[at] = s.machine.field.Add(*adjoint, amount), true
	}
}

// passBack credits the coefficients of order k of an instruction's operands.
func (s *Series) passBack(at, k, width int) {
	f, in, later := s.machine.field, &s.machine.instructions[at], s.adjoints[at*width+k:(at+1)*width]
	through := func(operand, slope slot) {
		switch {
		case k > 0 && !s.moves[operand]:
		case s.moves[slope]:
			s.credit(operand, k, width, f.Dot(later, s.of(slope)))
		default:
			s.credit(operand, k, width, f.Mul(later[0], s.of(slope)[0]))
		}
	}
	switch in.op {
	case OpNumber, OpOpaque:
	case OpInput:
		if at < len(s.rates) && k > 0 {
			s.credit(s.rates[at], k-1, width, f.Mul(later[0], s.reciprocals[k]))
		}
	case OpAdd:
		s.credit(in.a, k, width, later[0])
		s.credit(in.b, k, width, later[0])
	case OpMul:
		through(in.a, in.b)
		through(in.b, in.a)
	case OpPow:
		through(in.a, in.slopeA)
		through(in.b, in.slopeB)
	default:
		through(in.a, in.slopeA)
	}
}
