package limit

import (
	"context"
	"math"
)

// A Meter counts work, in units of about 3 ns of processor time, against a limit.
type Meter struct {
	Spent int64
	Limit int64

	ctx    context.Context
	polled int64
}

// ErrSpent is what a Meter reports once its limit is passed.
var ErrSpent = TooLarge("it takes more than the work allowed")

// NewMeter returns a meter that also watches ctx. A limit of 0 is none.
func NewMeter(ctx context.Context, limit int64) *Meter {
	if limit == 0 {
		limit = math.MaxInt64 / 2
	}
	return &Meter{Limit: limit, ctx: ctx}
}

// Context returns the context that the meter watches.
func (m *Meter) Context() context.Context { return m.ctx }

// Left returns the work that may still be spent.
func (m *Meter) Left() int64 { return m.Limit - m.Spent }

// Spend counts work, and returns ErrSpent or the context's error if it must end.
func (m *Meter) Spend(work int64) error {
	m.Spent += work
	if m.Spent > m.Limit {
		return ErrSpent
	}
	if m.Spent < m.polled {
		return nil
	}
	if err := m.ctx.Err(); err != nil {
		return err
	}
	m.polled = m.Spent + 10_000
	return nil
}

// Reserve is Spend for work that is yet to be done: what does not fit is not counted.
func (m *Meter) Reserve(work float64) error {
	if work > float64(m.Left()) {
		return ErrSpent
	}
	return m.Spend(int64(work))
}

// ProductWork returns the work of a product of whole numbers with so many bits.
// From 40 words on, math/big multiplies by Karatsuba's method.
func ProductWork(a, b int) float64 {
	short, long := float64(min(a, b)/64+1), float64(max(a, b)/64+1)
	if short > 40 {
		short = 40 * math.Pow(short/40, 0.585)
	}
	return 10 + long*(1+short)/4
}
