package f4

import (
	"math"
	"math/rand/v2"
	"slices"
)

// echelon returns the reduced echelon form of the rows modulo the known
// pivots, in order of leading column. It goes from the method that suits
// sparse rows to the one that suits dense and mostly dependent rows.
func (m *matrix) echelon(exact bool) ([]row, error) {
	m.begin()
	done, err := m.reduceSingly(m.rows, func(i int, r row) {
		if len(r.cols) > 0 {
			m.field.divide(r.coeffs[1:], r.coeffs[0])
			m.addPivot(i, row{cols: r.cols[1:], coeffs: r.coeffs[1:], lead: r.cols[0]})
		}
	})
	if err == nil && done < len(m.rows) {
		m.prepareBlocks(0)
		done, err = m.eliminateInOrder(done, exact)
	}
	if err == nil && done < len(m.rows) {
		err = m.eliminateRandomly(m.rows[done:])
	}
	if err != nil {
		return nil, err
	}
	return m.backSubstitute()
}

func (m *matrix) addPivot(origin int, pivot row) {
	m.setPivot(pivot)
	m.found, m.survivors = append(m.found, pivot.lead), append(m.survivors, origin)
}

// absorb makes pivots of swept blocks, whose lanes count as the rows from
// first on.
func (m *matrix) absorb(blocks []*block, first int) error {
	rank := len(m.found)
	for i, b := range blocks {
		if len(m.found) > rank && len(b.live) > 0 {
			b.sweep(m, m.known)
		}
		if err := m.ctx.Err(); err != nil {
			return err
		}
		var pivots []*row
		b.eliminate(m, func(lane int, pivot row) {
			m.addPivot(first+i*lanes+lane, pivot)
			pivots = append(pivots, m.pivots[pivot.lead])
		})
		m.bundlePivots(pivots)
	}
	return nil
}

// eliminateInOrder makes pivots of the rows from start on, and returns where
// it has stopped. Unless it is exact, it stops once random combinations, which
// touch every entry but hardly ever vanish in vain, would have been cheaper.
func (m *matrix) eliminateInOrder(start int, exact bool) (int, error) {
	combinedCost := m.sweepCost()
	for _, r := range m.rows[start:] {
		combinedCost += len(r.cols)/2 + lanes
	}
	for credit := 0; start < len(m.rows); {
		wave, rank := m.rows[start:min(len(m.rows), start+lanes*m.threads)], len(m.found)
		blocks, err := m.inBlocks(len(wave), func(i int, b *block) {
			b.load(blockOf(wave, i))
			b.sweep(m, 0)
		})
		if err == nil {
			err = m.absorb(blocks, start)
		}
		if err != nil {
			return start, err
		}
		start += len(wave)
		cost := 0
		for _, b := range blocks {
			cost += b.work + len(m.pivots)
		}
		for _, lead := range m.found[rank:] {
			combinedCost += len(m.pivots[lead].cols) / 2
		}
		credit = min(credit+(len(m.found)-rank)*combinedCost/lanes-cost, 2*combinedCost)
		remainingCost := cost / len(wave) * (len(m.rows) - start)
		if !exact && credit < -combinedCost/2 && remainingCost > combinedCost*(1+m.zerosNeeded()/lanes) {
			break
		}
	}
	return start, nil
}

// sweepCost estimates the work of a sweep that uses every pivot.
func (m *matrix) sweepCost() int {
	cost := 3 * len(m.pivots)
	for c, pivot := range m.pivots {
		if pivot != nil && m.bundleOf[c] == 0 {
			cost += len(pivot.cols)
		}
	}
	for i := range m.bundles {
		cost += m.bundles[i].work()
	}
	return cost
}

// zerosNeeded is the least n with p^n ≥ 2^56.
func (m *matrix) zerosNeeded() int {
	return int(math.Ceil(56 / math.Log2(float64(m.field.p))))
}

// eliminateRandomly makes pivots of random combinations of rows. While those
// span more than the pivots, a combination vanishes with probability at most
// 1/p; so a long enough run of zeros ends the search.
func (m *matrix) eliminateRandomly(rows []row) error {
	pointers := make([]*row, len(rows))
	for i := range rows {
		pointers[i] = &rows[i]
	}
	bundles := appendBundles(nil, pointers)
	rest := slices.DeleteFunc(pointers, func(r *row) bool { return r.shared })
	for zeros, left := 0, len(rows); zeros < m.zerosNeeded() && left > 0; {
		m.seed++
		rank := len(m.found)
		blocks, err := m.inBlocks(left, func(i int, b *block) {
			b.combine(m, bundles, rest, rand.NewPCG(mix(m.seed), mix(uint64(i))))
			b.sweep(m, 0)
		})
		if err == nil {
			err = m.absorb(blocks, 0)
		}
		if err != nil {
			return err
		}
		if zeros += lanes * len(blocks); len(m.found) > rank {
			zeros = lanes*len(blocks) - 1 - slices.Max(m.survivors[rank:])
		}
		left -= len(m.found) - rank
	}
	return nil
}

// backSubstitute reduces the new pivots by one another, from the last to the
// first, and returns them.
func (m *matrix) backSubstitute() ([]row, error) {
	slices.Sort(m.found)
	tails := m.results[:0]
	for _, lead := range slices.Backward(m.found) {
		tails = append(tails, row{cols: m.pivots[lead].cols, coeffs: m.pivots[lead].coeffs, lead: none})
	}
	m.results = tails
	replace := func(i int, r row) {
		r.lead = m.found[len(tails)-1-i]
		if len(m.bundleOf) > 0 {
			m.unbundle(r.lead)
		}
		*m.pivots[r.lead], tails[i] = r, r
	}
	done, err := m.reduceSingly(tails, replace)
	if err == nil && done < len(tails) {
		m.prepareBlocks(m.known)
		err = m.reduceInBlocks(tails[done:], m.known, func(from, to int) {
			var pivots []*row
			for i := done + to - 1; i >= done+from; i-- {
				replace(i, tails[i])
				pivots = append(pivots, m.pivots[tails[i].lead])
			}
			m.bundlePivots(pivots)
		})
	}
	slices.Reverse(tails)
	return tails, err
}
