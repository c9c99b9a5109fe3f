package f4

import "slices"

// A method says how echelon treats the many rows that reduce to zero.
type method int

const (
	// everyRow reduces each.
	everyRow method = iota
	// skippingZeros passes over a run of rows if a random combination of them
	// vanishes, which misleads with probability 1/p. It finds the survivors.
	skippingZeros
	// byCombinations reduces random combinations in place of the rows.
	byCombinations
)

// echelon returns the reduced echelon form of the rows modulo the known
// pivots, in order of leading column.
func (m *matrix) echelon(how method) ([]row, error) {
	m.begin()
	if err := m.eliminate(m.rows, how); err != nil {
		return nil, err
	}
	return m.backSubstitute()
}

// eliminate makes pivots of rows. It goes from the way that suits sparse rows to
// the one that suits dense rows.
func (m *matrix) eliminate(rows []row, how method) error {
	done, err := m.reduceSingly(rows, func(i int, r row) {
		if len(r.cols) > 0 {
			m.field.divide(r.coeffs[1:], r.coeffs[0])
			m.addPivot(i, row{cols: r.cols[1:], coeffs: r.coeffs[1:], lead: r.cols[0]})
		}
	})
	if err != nil || done == len(rows) {
		return err
	}
	m.prepareBlocks(0)
	if how == byCombinations {
		return m.eliminateInWindows(rows[done:], lanes)
	}
	return m.eliminateInOrder(rows, done, how)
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

// eliminateInOrder makes pivots of the rows from start on.
func (m *matrix) eliminateInOrder(rows []row, start int, how method) error {
	for start < len(rows) {
		wave, rank := rows[start:min(len(rows), start+lanes*m.threads)], len(m.found)
		blocks, err := m.inBlocks(len(wave), func(i int, b *block) {
			b.load(blockOf(wave, i))
			b.sweep(m, m.firstColumn(blockOf(wave, i)))
		})
		if err == nil {
			err = m.absorb(blocks, start)
		}
		if err != nil {
			return err
		}
		start += len(wave)
		if how == skippingZeros && len(m.found) == rank {
			zeros, err := m.leadingZeros(rows[start:])
			if err != nil {
				return err
			}
			start += zeros
		}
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
