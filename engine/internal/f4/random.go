package f4

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// Most rows of a large matrix reduce to zero, and one random combination stands for
// many of them. While some rows span more than the pivots, a combination of them
// vanishes with probability at most 1/p.

// zerosNeeded is the least n with p^n ≥ 2^56.
func (m *matrix) zerosNeeded() int {
	return int(math.Ceil(56 / math.Log2(float64(m.field.p))))
}

// draws returns random residues, which depend on the seed and on the number of a block.
func (m *matrix) draws(block int) func() uint64 {
	random := rand.NewPCG(mix(m.seed), mix(uint64(block)))
	return func() uint64 {
		x, _ := bits.Mul64(random.Uint64(), m.field.p)
		return x
	}
}

// A window is some rows whose combinations are reduced until enough in a row vanish.
type window struct {
	rows   []row
	pivots int // that it has given
	zeros  int // since the last of those
}

// eliminateInWindows makes pivots of rows, at first so many at a time. Combining all
// rows at once would touch each again for every block of pivots, and bring the
// reducers of the last, which are the most, into every sweep. So a window has about
// as many rows as will fill one block, judging by the window before.
func (m *matrix) eliminateInWindows(rows []row, size int) error {
	needed := m.zerosNeeded()
	aim := lanes - needed - 1
	if needed > lanes/4 {
		aim = 8 * needed // lest the zeros take most of the lanes
	}
	take := func() []row {
		count := size
		if count < lanes*3/2 {
			count = lanes
		} else if 2*len(rows) < 3*count {
			count = len(rows)
		}
		taken := rows[:min(count, len(rows))]
		rows = rows[len(taken):]
		return taken
	}
	var open []window
	for len(open) > 0 || len(rows) > 0 {
		for len(open) < m.threads && len(rows) > 0 {
			open = append(open, window{rows: take()})
		}
		if err := m.reduceWindows(open); err != nil {
			return err
		}
		kept := open[:0]
		for _, w := range open {
			if len(w.rows) <= lanes || w.zeros >= needed {
				size = min(len(w.rows)*aim/max(w.pivots, 1), len(rows))
				continue
			}
			// What is left of the window may not fill a block, so it gets more rows.
			if w.zeros < lanes && w.pivots >= aim && len(rows) > 0 {
				size /= 2
				w.rows, w.zeros = slices.Concat(w.rows, take()), 0
			}
			kept = append(kept, w)
		}
		open = kept
	}
	return nil
}

// reduceWindows makes pivots of a block from each window. One with few rows is done exactly.
func (m *matrix) reduceWindows(windows []window) error {
	m.seed++
	blocks, err := m.inBlocks(lanes*len(windows), func(i int, b *block) {
		rows, draw := windows[i].rows, m.draws(i)
		if len(rows) <= lanes {
			b.load(rows)
		} else {
			b.combine(m, rows, func(x *vector) {
				for lane := range x {
					x[lane] = draw()
				}
			})
		}
		b.sweep(m, m.firstColumn(rows))
	})
	if err != nil {
		return err
	}
	rank := len(m.found)
	if err := m.absorb(blocks, 0); err != nil {
		return err
	}
	for i := range windows {
		windows[i].zeros += lanes
	}
	for _, origin := range m.survivors[rank:] {
		w := &windows[origin/lanes]
		w.pivots, w.zeros = w.pivots+1, min(w.zeros, lanes-1-origin%lanes)
	}
	return nil
}

// leadingZeros counts rows from the first on that are likely to reduce to zero.
// Each lane of a block tries a combination of the next few.
func (m *matrix) leadingZeros(rows []row) (int, error) {
	for zeros := 0; ; {
		tried := rows[zeros:min(len(rows), zeros+lanes*lanes)]
		if len(tried) <= 2*lanes {
			return zeros, nil
		}
		m.seed++
		share := (len(tried) + lanes - 1) / lanes
		blocks, err := m.inBlocks(1, func(_ int, b *block) {
			draw := m.draws(0)
			for from := 0; from < len(tried); from += share {
				b.combine(m, tried[from:min(from+share, len(tried))], func(x *vector) {
					*x = vector{}
					x[from/share] = draw()
				})
			}
			b.sweep(m, m.firstColumn(tried))
		})
		if err != nil {
			return 0, err
		}
		if lane := blocks[0].discard(); lane < lanes {
			return zeros + lane*share, nil
		}
		zeros += len(tried)
	}
}
