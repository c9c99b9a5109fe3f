package identify

import (
	"context"
	"math/bits"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// A trajectory is the Taylor series in time of every step of a program, modulo a
// prime, from random initial values, parameters and inputs.
type trajectory struct {
	*program
	field  zp.Field
	series [][]uint64 // by step
	order  int        // how many coefficients each series has
}

// ErrPole says that a denominator of the model is 0 throughout.
var ErrPole = limit.NotApplicable("the model divides by zero")

func newTrajectory(code *program, f zp.Field) *trajectory {
	return &trajectory{program: code, field: f, series: make([][]uint64, len(code.steps))}
}

// extend computes coefficients until each series has the one of the given order.
func (t *trajectory) extend(order int) error {
	for ; t.order <= order; t.order++ {
		for i, s := range t.steps {
			value, ok := uint64(0), true
			if !s.constant || t.order == 0 {
				value, ok = t.coefficient(i, s, t.order)
			}
			if !ok {
				return ErrPole
			}
			t.series[i] = append(t.series[i], value)
		}
	}
	return nil
}

func (t *trajectory) coefficient(i int, s step, k int) (value uint64, ok bool) {
	f := t.field
	switch s.op {
	case opNumber:
		return f.Rat(t.numbers[s.a])
	case opAdd:
		return f.Add(t.series[s.a][k], t.series[s.b][k]), true
	case opMul:
		if t.steps[s.a].constant {
			return f.Mul(t.series[s.a][0], t.series[s.b][k]), true
		}
		return convolve(f, t.series[s.a][:k+1], t.series[s.b][:k+1]), true
	case opInvert:
		if k == 0 {
			return f.Inv(t.series[s.a][0]), t.series[s.a][0] != 0
		}
		return f.Neg(f.Mul(t.series[i][0], convolve(f, t.series[s.a][1:k+1], t.series[i][:k]))), true
	}
	if i < len(t.rates) && k > 0 {
		return f.Mul(t.series[t.rates[i]][k-1], f.Inv(uint64(k))), true
	}
	return sample.Value(f, uint64(i), uint64(k)), true
}

// gradient returns the derivatives of a step's coefficient of the given order by
// the first n quantities' values at time 0. It runs the program backwards, so it
// costs no more than the series did, however many quantities there are.
func (t *trajectory) gradient(ctx context.Context, target, order, n int) ([]uint64, error) {
	f, width := t.field, order+1
	adjoints := make([]uint64, len(t.steps)*width)
	reached := make([]bool, len(t.steps))
	credit := func(step, k int, amount uint64) {
		if t.steps[step].constant && k > 0 {
			return
		}
		adjoints[step*width+k], reached[step] = f.Add(adjoints[step*width+k], amount), true
	}
	credit(target, order, 1)
	for k := order; k >= 0 && ctx.Err() == nil; k-- {
		for i := len(t.steps) - 1; i >= 0; i-- {
			s, later := t.steps[i], adjoints[i*width+k:(i+1)*width]
			switch {
			case !reached[i] || s.constant && k > 0:
			case s.op == opAdd:
				credit(s.a, k, later[0])
				credit(s.b, k, later[0])
			case s.op == opMul && t.steps[s.a].constant:
				credit(s.a, 0, f.Mul(later[0], t.series[s.b][k]))
				credit(s.b, k, f.Mul(later[0], t.series[s.a][0]))
			case s.op == opMul:
				credit(s.a, k, dot(f, later, t.series[s.b]))
				credit(s.b, k, dot(f, later, t.series[s.a]))
			case s.op == opInvert:
				credit(s.a, k, f.Neg(dot(f, later, t.series[i+1])))
			case i < len(t.rates) && k > 0:
				credit(t.rates[i], k-1, f.Mul(later[0], f.Inv(uint64(k))))
			}
		}
	}
	row := make([]uint64, n)
	for q := range row {
		row[q] = adjoints[q*width]
	}
	return row, ctx.Err()
}

// A wideSum adds products of words, and divides only once, at the end.
type wideSum struct{ top, high, low uint64 }

func (s wideSum) plus(a, b uint64) wideSum {
	high, low := bits.Mul64(a, b)
	var carry uint64
	s.low, carry = bits.Add64(s.low, low, 0)
	s.high, carry = bits.Add64(s.high, high, carry)
	s.top += carry
	return s
}

func (s wideSum) in(f zp.Field) uint64 {
	return bits.Rem64(bits.Rem64(s.top, s.high, f.P), s.low, f.P)
}

// dot returns the sum of a[i]*b[i] over a.
func dot(f zp.Field, a, b []uint64) uint64 {
	var sum wideSum
	b = b[:len(a)]
	for i, x := range a {
		sum = sum.plus(x, b[i])
	}
	return sum.in(f)
}

// convolve is dot with b read backwards.
func convolve(f zp.Field, a, b []uint64) uint64 {
	var sum wideSum
	for i, x := range a {
		sum = sum.plus(x, b[len(b)-1-i])
	}
	return sum.in(f)
}
