package f4

import "slices"

// learnEchelon records that the matrix, with no combination among its pivots,
// gave results. It returns those with their names.
func (e *engine) learnEchelon(results []row) ([]row, error) {
	m := &e.matrix
	slices.Sort(m.survivors)
	for k, i := range m.survivors {
		m.rows[k], m.rows[i] = m.rows[i], m.rows[k]
	}
	s := step{echelon: true, rows: m.rows[:len(results)]}
	return e.learn(e.trace, s, results, func() ([]row, error) { return e.twin.echelon(m, len(results)) })
}

// learnRemainders is learnEchelon for the matrix's remainders.
func (e *engine) learnRemainders(t *Trace, results []row) ([]row, error) {
	return e.learn(t, step{rows: e.matrix.rows}, results, e.matrix.remainders)
}

// learn has the twin, if there is one, do a step again, and records it.
func (e *engine) learn(t *Trace, s step, results []row, again func() ([]row, error)) ([]row, error) {
	needed := func(int) bool { return true }
	if e.twin != nil {
		results = slices.Clone(results) // the matrix reuses the list
		if err := e.twin.repeat(&e.matrix, results, again); err != nil {
			return nil, err
		}
		needed = func(c int) bool { return e.twin.used[c].Load() }
	}
	if len(results) > 0 {
		t.record(&e.matrix, s, results, needed)
	}
	return results, nil
}

// record completes and adds a step, and names its results. It keeps only the columns
// that the rows can reach, and of their reducers those that are needed. A column that
// loses its reducer goes last, where an entry that fails to cancel will show.
func (t *Trace) record(m *matrix, s step, results []row, needed func(column int) bool) {
	column := slices.Repeat([]uint32{none}, len(m.pivots))
	reach := func(r *row) {
		if r.lead != none {
			column[r.lead] = 0
		}
		for _, c := range r.cols {
			column[c] = 0
		}
	}
	for i := range s.rows {
		reach(&s.rows[i])
	}
	var reducers, cancelled []int
	for c, pivot := range m.pivots {
		switch {
		case column[c] == none:
			continue
		case c < m.known && !needed(c):
			cancelled = append(cancelled, c)
			continue
		case c < m.known:
			reach(pivot)
			reducers = append(reducers, c)
		}
		column[c] = uint32(s.width)
		s.width++
	}
	for _, c := range cancelled {
		column[c] = uint32(s.width)
		s.width++
	}
	s.reducers = make([]row, len(reducers))
	for k, c := range reducers {
		s.reducers[k] = *m.pivots[c]
	}
	for i := range results {
		results[i].source = int32(t.sources)
		t.sources++
	}
	s.rows, s.results = slices.Clone(s.rows), slices.Clone(results)
	t.detach(column, s.reducers, s.rows, s.results)
	t.steps = append(t.steps, s)
}

// detach gives rows renumbered copies of their columns, still shared where
// they were, and takes away their coefficients.
func (t *Trace) detach(column []uint32, parts ...[]row) {
	longest := map[*uint32][]uint32{}
	for _, rows := range parts {
		for i := range rows {
			if r := &rows[i]; r.shared && len(r.cols) > len(longest[r.end()]) {
				longest[r.end()] = r.cols
			}
		}
	}
	renumbered := func(cols []uint32) []uint32 {
		cols = slices.Clone(cols)
		renumber(cols, column)
		t.bytes += 4 * int64(len(cols))
		return cols
	}
	for end, cols := range longest {
		longest[end] = renumbered(cols)
	}
	for _, rows := range parts {
		for i := range rows {
			r := &rows[i]
			if r.coeffs = nil; r.lead != none {
				r.lead = column[r.lead]
			}
			if r.shared {
				cols := longest[r.end()]
				r.cols = cols[len(cols)-len(r.cols):]
			} else {
				r.cols = renumbered(r.cols)
			}
		}
		t.bytes += 64 * int64(len(rows))
	}
}

// finish names the outputs.
func (t *Trace) finish(basis []polynomial) {
	for _, g := range basis {
		o := output{source: g.source}
		for i, c := range g.coeffs {
			if c == 0 {
				o.zeros = append(o.zeros, int32(i))
			}
		}
		t.outputs = append(t.outputs, o)
	}
}
