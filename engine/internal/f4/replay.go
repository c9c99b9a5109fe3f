package f4

import (
	"context"
	"fmt"
	"math"
	"slices"
)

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

// replay is the memory of one Apply, kept for the next.
type replay struct {
	matrix  matrix
	sources [][]uint32
	store   arena[uint32]
}

// Apply repeats the computation modulo prime, with coeffs[i] in place of the
// Coeffs of input polynomial i. It returns what takes the place of the Coeffs
// of each polynomial that Learn returned; some may be zero. If the shape of
// the computation differs, the error is an *UnluckyError.
//
// Rows that reduced to zero are not reduced again, so Apply cannot always
// tell that the coefficients given to Learn were special.
func (t *Trace) Apply(ctx context.Context, prime uint32, coeffs [][]uint32) ([][]uint32, error) {
	if !slices.EqualFunc(coeffs, t.inputs, func(c []uint32, n int) bool { return len(c) == n }) {
		return nil, fmt.Errorf("the coefficients do not match the terms of the %d polynomials that were learned", len(t.inputs))
	}
	if t.afresh {
		return t.solveAfresh(ctx, prime, coeffs)
	}
	r, _ := t.spare.Get().(*replay)
	if r == nil {
		r = &replay{matrix: matrix{crew: &crew{threads: 1}, maxBytes: math.MaxInt64}, sources: make([][]uint32, t.sources)}
	}
	if err := r.start(ctx, prime, coeffs); err != nil {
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
	basis, same := r.collect(t.outputs)
	t.spare.Put(r)
	if !same {
		return nil, &UnluckyError{prime, len(t.steps)}
	}
	return basis, nil
}

func (t *Trace) solveAfresh(ctx context.Context, prime uint32, coeffs [][]uint32) ([][]uint32, error) {
	p := t.problem
	p.ring.Prime, p.opts.Threads, p.learn, p.input.Polys = prime, 1, false, slices.Clone(p.input.Polys)
	for i := range coeffs {
		p.input.Polys[i].Coeffs = coeffs[i]
	}
	e, err := p.engine(ctx)
	if err != nil {
		return nil, err
	}
	polys, err := e.convert()
	if err != nil {
		return nil, err
	}
	got := e.export(polys)
	if !slices.EqualFunc(got.Monomials, t.shape.Monomials, slices.Equal) ||
		!slices.EqualFunc(got.Polys, t.shape.Polys, func(f, g Poly) bool { return slices.Equal(f.Terms, g.Terms) }) {
		return nil, &UnluckyError{Prime: prime}
	}
	basis := make([][]uint32, len(got.Polys))
	for i, f := range got.Polys {
		basis[i] = f.Coeffs
	}
	return basis, nil
}

func (r *replay) start(ctx context.Context, prime uint32, coeffs [][]uint32) error {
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
	m.reset()
	m.widen(s.width)
	pivots := m.store.copy(s.reducers)
	m.known, m.rows = len(pivots), append(m.rows, s.rows...)
	for c := range pivots {
		m.pivots[c], pivots[c].coeffs = &pivots[c], r.sources[pivots[c].source]
	}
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

// collect copies out the basis, and reports whether it has the learned shape.
func (r *replay) collect(outputs []output) (basis [][]uint32, same bool) {
	size := len(outputs)
	for _, o := range outputs {
		size += len(r.sources[o.source]) - len(o.zeros)
	}
	basis, store := make([][]uint32, len(outputs)), make([]uint32, 0, size)
	for i, o := range outputs {
		coeffs, start, next := r.sources[o.source], len(store), 0
		store = append(store, 1)
		for _, zero := range o.zeros {
			if coeffs[zero] != 0 {
				return nil, false
			}
			store, next = append(store, coeffs[next:zero]...), zero+1
		}
		store = append(store, coeffs[next:]...)
		basis[i] = slices.Clip(store[start:])
	}
	return basis, true
}
