package lp

import (
	"context"
	"math"

	"github.com/moiety-crn/moiety/engine/rat"
)

// A tableau holds equations rows·x = bounds, each solved for its basic column.
//
// Row i starts with an artificial basic column of its own, which must end at
// zero. As no cost is negative, that start is dual feasible, so the dual
// simplex method needs no first phase. Artificial columns never enter again;
// they record which multiples of the given rows make up each present row.
type tableau struct {
	rows    []Vector
	bounds  []rat.Rat
	cost    []rat.Rat // reduced costs; artificial columns come after these
	basic   []int
	lengths []float64 // of the rows; 0 where not yet known
	scratch Vector
	work    int // done so far
}

func newTableau(rows []Vector, bounds, cost []rat.Rat) *tableau {
	t := &tableau{rows: rows, bounds: bounds, cost: cost, basic: make([]int, len(rows)), lengths: make([]float64, len(rows))}
	for i := range rows {
		t.basic[i] = len(cost) + i
		rows[i] = append(rows[i], entry(t.basic[i], rat.Int(1)))
	}
	return t
}

func (t *tableau) artificial(column int) bool { return column >= len(t.cost) }

// dualSimplex pivots to an optimum and returns -1, or returns a row that no
// non-negative point can satisfy.
func (t *tableau) dualSimplex(ctx context.Context, mostWork int) (stuck int, err error) {
	for stalled := 0; ; {
		// Bland's rule is slow but cannot cycle, so it takes over when the cost stands still.
		bland := stalled > 50+len(t.rows)
		i := t.leaving(bland)
		if i < 0 {
			return -1, nil
		}
		j := t.entering(i)
		if j < 0 {
			return i, nil
		}
		if mostWork > 0 && t.work > mostWork {
			return -1, ErrTooMuchWork
		}
		if stalled++; !t.cost[j].IsZero() {
			stalled = 0
		}
		if err := t.pivot(ctx, i, j); err != nil {
			return -1, err
		}
	}
}

// leaving picks a violated row: that with the steepest edge, which on networks
// takes several times fewer pivots than the shortest or the most violated row.
func (t *tableau) leaving(bland bool) int {
	best, steepest := -1, 0.0
	for i, bound := range t.bounds {
		if sign := bound.Sign(); sign == 0 || sign > 0 && !t.artificial(t.basic[i]) {
			continue
		}
		slope := math.Abs(bound.Float64()) / t.length(i)
		if best < 0 || bland && t.basic[i] < t.basic[best] || !bland && slope > steepest {
			best, steepest = i, slope
		}
	}
	return best
}

func (t *tableau) length(i int) float64 {
	if t.lengths[i] == 0 {
		for _, e := range t.rows[i] {
			t.lengths[i] += math.Abs(e.Value.Float64())
		}
	}
	return t.lengths[i]
}

// entering is the ratio test: it keeps all reduced costs non-negative.
func (t *tableau) entering(i int) int {
	best, least := -1, rat.Rat{}
	for _, e := range t.rows[i] {
		if t.artificial(e.Index) {
			break
		}
		if e.Value.Sign() != t.bounds[i].Sign() {
			continue
		}
		if ratio := t.cost[e.Index].Quo(e.Value.Abs()); best < 0 || ratio.Cmp(least) < 0 {
			best, least = e.Index, ratio
		}
	}
	return best
}

// pivot makes column j basic in row i.
func (t *tableau) pivot(ctx context.Context, i, j int) error {
	inverse := at(t.rows[i], j).Inv()
	row, bound := Scale(t.rows[i], inverse), t.bounds[i].Mul(inverse)
	t.rows[i], t.bounds[i], t.basic[i], t.lengths[i] = row, bound, j, 0
	effort := 0
	for _, e := range row {
		effort += 1 + e.Value.BitLen()/8
	}
	for k, other := range t.rows {
		c := at(other, j).Neg()
		if k == i || c.IsZero() {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		t.rows[k], t.scratch = appendSum(t.scratch[:0], other, c, row), other
		t.work += effort + len(other)/8
		t.bounds[k], t.lengths[k] = t.bounds[k].Add(c.Mul(bound)), 0
	}
	if c := t.cost[j]; !c.IsZero() {
		for _, e := range row {
			if !t.artificial(e.Index) {
				t.cost[e.Index] = t.cost[e.Index].Sub(c.Mul(e.Value))
			}
		}
	}
	return ctx.Err()
}

func (t *tableau) point() []rat.Rat {
	x := make([]rat.Rat, len(t.cost))
	for i, j := range t.basic {
		if !t.artificial(j) {
			x[j] = t.bounds[i]
		}
	}
	return x
}

// farkas returns the multiples of the given rows that make up row i, signed so
// that their bounds sum to a negative number.
func (t *tableau) farkas(i int) []rat.Rat {
	y := make([]rat.Rat, len(t.rows))
	sign := rat.Int(int64(-t.bounds[i].Sign()))
	for _, e := range t.rows[i] {
		if t.artificial(e.Index) {
			y[e.Index-len(t.cost)] = e.Value.Mul(sign)
		}
	}
	return y
}
