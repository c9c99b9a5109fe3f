package f4

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"
)

// block reduces several rows at once. They are dense and interleaved, so each
// entry of a pivot row costs one broadcast and a few vector operations.
// Between sweeps it is all zero.
type block struct {
	sums   []vector // by column
	cols   [lanes][]uint32
	coeffs [lanes][]uint32
}

// load puts r in a lane.
func (b *block) load(f *field, lane int, r row) {
	if r.lead != none {
		b.sums[r.lead][lane] = 1
	}
	for i, c := range r.cols {
		b.sums[c][lane] += uint64(f.reduce(uint64(r.coeffs[i])))
	}
}

// combine puts a random combination of rows in each lane.
func (b *block) combine(m *matrix, bundles []bundle, rest []*row, random *rand.PCG) {
	var x [bundleSize]vector
	draw := func(x *vector, r *row) {
		for lane := range x {
			x[lane], _ = bits.Mul64(random.Uint64(), m.field.p)
		}
		if r.lead != none {
			subtractRow(b.sums, x, []uint32{r.lead}, []uint32{1}, &m.field)
		}
	}
	for i := 0; i < len(bundles) && m.ctx.Err() == nil; i++ {
		for k, r := range bundles[i] {
			draw(&x[k], r)
		}
		bundles[i].subtract(b.sums, &x, &m.field)
	}
	for i := 0; i < len(rest) && m.ctx.Err() == nil; i++ {
		draw(&x[0], rest[i])
		subtractRow(b.sums, &x[0], rest[i].cols, rest[i].coeffs, &m.field)
	}
}

// subtractPivots settles the leads of a bundle of pivots and subtracts them.
func (b *block) subtractPivots(m *matrix, pivots *bundle) {
	var x [bundleSize]vector
	needed := false
	for i, r := range pivots {
		needed = settle(&x[i], &b.sums[r.lead], &m.field) || needed
	}
	if needed {
		pivots.subtract(b.sums, &x, &m.field)
	}
}

// sweep reduces all lanes by the pivots, and leaves their remainders in cols
// and coeffs. Those mean nothing if the context has ended.
func (b *block) sweep(m *matrix) {
	for lane := range lanes {
		b.cols[lane], b.coeffs[lane] = b.cols[lane][:0], b.coeffs[lane][:0]
	}
	var x vector
	for c := range m.pivots {
		if c%256 == 0 && m.ctx.Err() != nil {
			clear(b.sums)
			return
		}
		if c < len(m.bundleOf) && m.bundleOf[c] != 0 {
			if pivots := &m.bundles[m.bundleOf[c]-1]; int(pivots[bundleSize-1].lead) == c {
				b.subtractPivots(m, pivots)
			}
			continue
		}
		if !settle(&x, &b.sums[c], &m.field) {
			continue
		}
		if pivot := &m.pivots[c]; pivot.lead != none {
			subtractRow(b.sums, &x, pivot.cols, pivot.coeffs, &m.field)
			continue
		}
		for lane, value := range &x {
			if value != 0 {
				b.cols[lane], b.coeffs[lane] = append(b.cols[lane], uint32(c)), append(b.coeffs[lane], uint32(value))
			}
		}
	}
}

func (b *block) remainder(lane int) row {
	return row{cols: slices.Clone(b.cols[lane]), coeffs: slices.Clone(b.coeffs[lane]), lead: none}
}

// sweepBlocks fills and sweeps a block for each thread, but no more than so
// many rows need.
func (m *matrix) sweepBlocks(rows int, fill func(int, *block)) ([]*block, error) {
	count := min(m.threads, (rows+lanes-1)/lanes)
	for len(m.blocks) < count {
		m.blocks = append(m.blocks, &block{})
	}
	parallel(count, func(i int) {
		b := m.blocks[i]
		b.sums = grow(b.sums[:0], len(m.pivots))[:len(m.pivots)]
		fill(i, b)
		b.sweep(m)
	})
	return m.blocks[:count], m.ctx.Err()
}

// reduceInBlocks passes the remainder of each row to put, in order. Pivots
// that put adds need not have been used on the next few rows.
func (m *matrix) reduceInBlocks(rows []row, put func(int, row)) error {
	for start := 0; start < len(rows); start += lanes * m.threads {
		wave := rows[start:min(len(rows), start+lanes*m.threads)]
		blocks, err := m.sweepBlocks(len(wave), func(i int, b *block) {
			for lane, r := range wave[i*lanes : min(len(wave), (i+1)*lanes)] {
				b.load(&m.field, lane, r)
			}
		})
		if err != nil {
			return err
		}
		for i := range wave {
			put(start+i, blocks[i/lanes].remainder(i%lanes))
		}
	}
	return nil
}

// eliminateRandomly makes pivots of random combinations of the rows from
// start on. While they span more than the pivots, a combination vanishes with
// probability at most 1/p; so a long enough run of zeros ends the search.
func (m *matrix) eliminateRandomly(start int) error {
	rows := m.rows[start:]
	enough := int(math.Ceil(56 / math.Log2(float64(m.field.p))))
	if len(rows) <= max(lanes, 2*enough) {
		return m.eliminateAll(start)
	}
	bundles, rest := bundleRows(rows)
	for zeros, left := 0, len(rows); zeros < enough && left > 0; {
		m.seed++
		blocks, err := m.sweepBlocks(left, func(i int, b *block) {
			b.combine(m, bundles, rest, rand.NewPCG(mix(m.seed), mix(uint64(i))))
		})
		if err != nil {
			return err
		}
		for i := range lanes * len(blocks) {
			rank := len(m.found)
			m.keepStale(-1, blocks[i/lanes].remainder(i%lanes))
			if zeros++; len(m.found) > rank {
				zeros, left = 0, left-1
			}
		}
	}
	return nil
}

// share runs task(0), ..., task(n-1), at once if there are threads for it and
// the size of the job repays starting them.
func (m *matrix) share(n, size int, task func(int)) {
	if m.threads > 1 && size > 1000 {
		parallel(n, task)
		return
	}
	for i := range n {
		task(i)
	}
}

// parallel runs task(0), ..., task(n-1) at once.
func parallel(n int, task func(int)) {
	var group sync.WaitGroup
	for i := 1; i < n; i++ {
		group.Go(func() { task(i) })
	}
	task(0)
	group.Wait()
}
