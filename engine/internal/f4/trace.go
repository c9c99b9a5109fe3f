package f4

import (
	"context"
	"fmt"
	"slices"
	"sync"
)

// Trace is the arithmetic that led to a basis, without the search for it:
// the matrices, less all rows that reduced to zero or were never used. Any
// number of goroutines may apply it at once.
type Trace struct {
	inputs  []int // the number of terms of each input
	sources int   // coefficient lists: the inputs, then the results of the steps
	steps   []step
	outputs []int32 // the source of each basis element
	spare   sync.Pool
}

// step is one matrix. Its rows have no coefficients, only their sources.
type step struct {
	echelon      bool // otherwise each row's remainder is taken
	known, width int
	reducers     []row
	rows         []row
	results      []row
}

// UnluckyError reports that a replay left the path that was learned: the
// prime or the coefficients are special, now or when the trace was learned.
// If it recurs, learn again.
type UnluckyError struct {
	Prime uint32
	Step  int // the matrix that differed, counted from 0
}

func (e *UnluckyError) Error() string {
	return fmt.Sprintf("modulo %d, matrix %d does not reduce as it did when learned", e.Prime, e.Step)
}

// Learn is Basis, and also returns the trace of the computation.
func Learn(ctx context.Context, ring Ring, input System, opts Options) (*Result, *Trace, error) {
	return problem{ring, input, opts, true}.solve(ctx)
}

func newTrace(input System) *Trace {
	t := &Trace{sources: len(input.Polys)}
	for _, f := range input.Polys {
		t.inputs = append(t.inputs, len(f.Terms))
	}
	return t
}

// learnEchelon is m.echelon, recorded.
func (t *Trace) learnEchelon(m *matrix) ([]row, error) {
	results, err := m.echelon(true)
	if err != nil || len(results) == 0 {
		return nil, err
	}
	rows := make([]row, len(m.survivors))
	for k, i := range m.survivors {
		rows[k] = m.rows[i]
	}
	t.record(m, rows, results, true)
	return results, nil
}

// learnRemainders is m.remainders, recorded.
func (t *Trace) learnRemainders(m *matrix) ([]row, error) {
	results, err := m.remainders()
	if err == nil {
		t.record(m, m.rows, results, false)
	}
	return results, err
}

// record adds the step that takes rows to results, and names the results. It
// keeps only the columns and reducers that the rows can reach.
func (t *Trace) record(m *matrix, rows, results []row, echelon bool) {
	column := slices.Repeat([]uint32{none}, len(m.pivots))
	reach := func(r row) {
		if r.lead != none {
			column[r.lead] = 0
		}
		for _, c := range r.cols {
			column[c] = 0
		}
	}
	for _, r := range rows {
		reach(r)
	}
	s := step{echelon: echelon}
	for c, pivot := range m.pivots {
		if column[c] == none {
			continue
		}
		if c < m.known {
			reach(pivot)
			s.reducers = append(s.reducers, pivot)
		}
		column[c] = uint32(s.width)
		s.width++
	}
	for i := range results {
		results[i].source = int32(t.sources)
		t.sources++
	}
	s.known, s.rows, s.results = len(s.reducers), slices.Clone(rows), slices.Clone(results)
	for _, part := range [][]row{s.reducers, s.rows, s.results} {
		for i := range part {
			part[i].cols, part[i].coeffs = slices.Clone(part[i].cols), nil
			part[i].renumber(column)
		}
	}
	t.steps = append(t.steps, s)
}

// finish names the outputs.
func (t *Trace) finish(basis []polynomial) {
	for _, g := range basis {
		t.outputs = append(t.outputs, g.source)
	}
}

// replay is the memory of one Apply, kept for the next.
type replay struct {
	matrix  matrix
	sources [][]uint32
	store   arena
}

// Apply repeats the computation modulo prime, with coeffs[i] in place of the
// Coeffs of input polynomial i. It returns what takes the place of the Coeffs
// of each polynomial that Learn returned; some may be zero. If the shape of
// the computation differs, the error is an *UnluckyError.
//
// Rows that reduced to zero are not reduced again, so Apply cannot always
// tell that the coefficients given to Learn were special.
func (t *Trace) Apply(ctx context.Context, prime uint32, coeffs [][]uint32) ([][]uint32, error) {
	r, _ := t.spare.Get().(*replay)
	if r == nil {
		r = &replay{matrix: matrix{threads: 1}, sources: make([][]uint32, t.sources)}
	}
	defer t.spare.Put(r)
	if err := r.start(ctx, t, prime, coeffs); err != nil {
		return nil, err
	}
	for i := range t.steps {
		same, err := r.repeat(&t.steps[i])
		if err != nil {
			return nil, err
		}
		if !same {
			return nil, &UnluckyError{prime, i}
		}
	}
	size := len(t.outputs)
	for _, source := range t.outputs {
		size += len(r.sources[source])
	}
	basis, store := make([][]uint32, len(t.outputs)), make([]uint32, 0, size)
	for i, source := range t.outputs {
		start := len(store)
		store = append(append(store, 1), r.sources[source]...)
		basis[i] = slices.Clip(store[start:])
	}
	return basis, nil
}

func (r *replay) start(ctx context.Context, t *Trace, prime uint32, coeffs [][]uint32) error {
	if !slices.EqualFunc(coeffs, t.inputs, func(c []uint32, n int) bool { return len(c) == n }) {
		return fmt.Errorf("the coefficients do not match the terms of the %d polynomials that were learned", len(t.inputs))
	}
	m := &r.matrix
	if prime == 0 || m.field.p != uint64(prime) {
		var err error
		if m.field, err = newField(prime); err != nil {
			return err
		}
	}
	m.ctx = ctx
	r.store.reset()
	for i, list := range coeffs {
		r.sources[i] = r.store.take(len(list))
		for k, c := range list {
			r.sources[i][k] = m.field.reduce(uint64(c))
		}
	}
	return nil
}

// repeat does a step, and reports whether its results have the learned shape.
func (r *replay) repeat(s *step) (same bool, err error) {
	m := &r.matrix
	m.resize(s.known, s.width)
	for _, pivot := range s.reducers {
		pivot.coeffs = r.sources[pivot.source]
		m.pivots[pivot.lead] = pivot
	}
	m.rows = append(m.rows[:0], s.rows...)
	for i := range m.rows {
		m.rows[i].coeffs = r.sources[m.rows[i].source]
	}
	var results []row
	if s.echelon {
		results, err = m.echelon(true)
	} else {
		results, err = m.remainders()
	}
	if err != nil || len(results) != len(s.results) {
		return false, err
	}
	for i, want := range s.results {
		r.sources[want.source] = r.store.take(len(want.cols))
		if results[i].lead != want.lead || !spread(r.sources[want.source], want.cols, results[i]) {
			return false, nil
		}
	}
	return true, nil
}

// spread sets coeffs[i] to the entry of r in column cols[i], and reports
// whether r has no others.
func spread(coeffs, cols []uint32, r row) bool {
	next := 0
	for i, c := range cols {
		coeffs[i] = 0
		if next < len(r.cols) && r.cols[next] == c {
			coeffs[i] = r.coeffs[next]
			next++
		}
	}
	return next == len(r.cols)
}
