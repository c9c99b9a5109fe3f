package f4

import (
	"context"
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
	outputs []output
	bytes   int64
	spare   sync.Pool

	// A change of order by dense linear algebra has nothing to leave out, so
	// such a problem is solved afresh, and must give a basis of the same shape.
	afresh  bool
	problem problem
	shape   System
}

// step is one matrix. Its rows have no coefficients, only their sources.
type step struct {
	echelon  bool // otherwise each row's remainder is taken
	width    int
	reducers []row // of the first columns
	rows     []row
	results  []row
}

// output is the tail of a basis element.
type output struct {
	source int32
	zeros  []int // positions of padding
}

// An Image has coefficients modulo a prime, in place of the Coeffs of each polynomial of a System.
type Image struct {
	Prime  uint32
	Coeffs [][]uint32
}

// Learned is a basis, and what is needed to find it for other primes.
type Learned struct {
	Result
	Trace *Trace
	// Check is the basis of the second image of the input. It comes from a whole
	// run of F4, whose risk is that of Basis. Some coefficients may be zero.
	Check Image
}

// Learn is Basis, and also records the trace of the computation. It solves a second
// image of the input at the same time, and fails with an *UnluckyError if that takes
// another path. The trace may share memory with the arguments and the result, which
// must not be modified.
func Learn(ctx context.Context, ring Ring, input System, check Image, opts Options) (*Learned, error) {
	p := problem{ring: ring, input: input, opts: opts, learn: true, check: &check}
	result, e, err := p.solve(ctx)
	if err != nil {
		return nil, err
	}
	coeffs, err := e.twin.basis(ctx, e.trace, &check)
	if err != nil {
		return nil, err
	}
	return &Learned{Result: *result, Trace: e.trace, Check: Image{Prime: check.Prime, Coeffs: coeffs}}, nil
}

func newTrace(input System) *Trace {
	t := &Trace{sources: len(input.Polys)}
	for _, f := range input.Polys {
		t.inputs = append(t.inputs, len(f.Terms))
	}
	return t
}

// recordEchelon records that m.echelon, with no combination among its pivots, gave results.
func (t *Trace) recordEchelon(m *matrix, results []row) {
	rows := make([]row, len(m.survivors))
	for k, i := range m.survivors {
		rows[k] = m.rows[i]
	}
	if len(rows) > 0 {
		t.record(m, step{echelon: true, rows: rows}, results)
	}
}

// recordRemainders records that m.remainders gave results.
func (t *Trace) recordRemainders(m *matrix, results []row) {
	t.record(m, step{rows: slices.Clone(m.rows)}, results)
}

// record completes and adds a step, and names its results. It keeps only the
// columns and reducers that the rows can reach.
func (t *Trace) record(m *matrix, s step, results []row) {
	column := slices.Repeat([]uint32{none}, len(m.pivots))
	reach := func(r row) {
		if r.lead != none {
			column[r.lead] = 0
		}
		for _, c := range r.cols {
			column[c] = 0
		}
	}
	for _, r := range s.rows {
		reach(r)
	}
	for c, pivot := range m.pivots {
		if column[c] == none {
			continue
		}
		if c < m.known {
			reach(*pivot)
			s.reducers = append(s.reducers, *pivot)
		}
		column[c] = uint32(s.width)
		s.width++
	}
	for i := range results {
		results[i].source = int32(t.sources)
		t.sources++
	}
	s.results = slices.Clone(results)
	t.detach(column, s.reducers, s.rows, s.results)
	t.steps = append(t.steps, s)
}

// detach gives rows renumbered copies of their columns, still shared where
// they were, and takes away their coefficients.
func (t *Trace) detach(column []uint32, parts ...[]row) {
	copies := map[*uint32][]uint32{}
	for _, rows := range parts {
		for i := range rows {
			r := &rows[i]
			if r.coeffs = nil; r.lead != none {
				r.lead = column[r.lead]
			}
			var cols []uint32
			if r.shared {
				cols = copies[r.end()]
			}
			if len(cols) < len(r.cols) {
				cols = slices.Clone(r.cols)
				renumber(cols, column)
				t.bytes += 4 * int64(len(cols))
			}
			if r.shared {
				copies[r.end()] = cols
			}
			r.cols = cols[len(cols)-len(r.cols):]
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
				o.zeros = append(o.zeros, i)
			}
		}
		t.outputs = append(t.outputs, o)
	}
}
