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

// image holds the coefficients of a trace's sources modulo one prime.
type image struct {
	sources [][]uint32
	store   arena[uint32]
}

// replay is the memory of one Apply, kept for the next.
type replay struct {
	matrix matrix
	image  image
}

// Apply repeats the computation modulo prime, with coeffs[i] in place of the
// Coeffs of input polynomial i. It returns what takes the place of the Coeffs
// of each polynomial that Learn returned; some may be zero. If the shape of
// the computation differs, the error is an *UnluckyError.
//
// Rows that reduced to zero are not reduced again, so Apply cannot always
// tell that the coefficients given to Learn were special.
func (t *Trace) Apply(ctx context.Context, prime uint32, coeffs [][]uint32) ([][]uint32, error) {
	if err := t.accepts(coeffs); err != nil {
		return nil, err
	}
	if t.afresh {
		return t.solveAfresh(ctx, prime, coeffs)
	}
	r, _ := t.spare.Get().(*replay)
	if r == nil {
		r = &replay{matrix: matrix{crew: &crew{threads: 1}, maxBytes: math.MaxInt64}}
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
	basis, same := r.image.collect(t.outputs)
	t.spare.Put(r)
	if !same {
		return nil, &UnluckyError{prime, len(t.steps)}
	}
	return basis, nil
}

func (t *Trace) accepts(coeffs [][]uint32) error {
	if !slices.EqualFunc(coeffs, t.inputs, func(c []uint32, n int) bool { return len(c) == n }) {
		return fmt.Errorf("the coefficients do not match the terms of the %d polynomials that were learned", len(t.inputs))
	}
	return nil
}

func (t *Trace) solveAfresh(ctx context.Context, prime uint32, coeffs [][]uint32) ([][]uint32, error) {
	p := t.problem
	p.ring.Prime, p.opts.Threads, p.check, p.input.Polys = prime, 1, nil, slices.Clone(p.input.Polys)
	p.learn = false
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
	r.image.start(&m.field, coeffs)
	return nil
}

// start forgets all sources, and takes the inputs.
func (im *image) start(f *field, inputs [][]uint32) {
	im.store.reset()
	im.sources = im.sources[:0]
	for _, list := range inputs {
		residues := im.store.take(len(list))
		for k, c := range list {
			residues[k] = f.reduce(uint64(c))
		}
		im.sources = append(im.sources, residues)
	}
}

// fill gives the rows and the known pivots of m their coefficients.
func (im *image) fill(m *matrix) {
	for _, pivot := range m.pivots[:m.known] {
		pivot.coeffs = im.sources[pivot.source]
	}
	for i := range m.rows {
		m.rows[i].coeffs = im.sources[m.rows[i].source]
	}
}

// add makes the next sources of results, and reports whether those have the learned shape.
func (im *image) add(results, learned []row) bool {
	if len(results) != len(learned) {
		return false
	}
	for i, want := range learned {
		coeffs := im.store.take(len(want.cols))
		if results[i].lead != want.lead || !spread(coeffs, want.cols, results[i]) {
			return false
		}
		im.sources = append(im.sources, coeffs)
	}
	return true
}

// repeat does a step, and reports whether its results have the learned shape.
func (r *replay) repeat(s *step) (same bool, err error) {
	m := &r.matrix
	m.reset()
	m.widen(s.width)
	pivots := m.store.copy(s.reducers)
	m.known, m.rows = len(pivots), append(m.rows, s.rows...)
	for c := range pivots {
		m.pivots[c] = &pivots[c]
	}
	r.image.fill(m)
	var results []row
	if s.echelon {
		results, err = m.echelon(everyRow)
	} else {
		results, err = m.remainders()
	}
	return err == nil && r.image.add(results, s.results), err
}

// collect copies out the basis, and reports whether it has the learned shape.
func (im *image) collect(outputs []output) (basis [][]uint32, same bool) {
	basis = make([][]uint32, len(outputs))
	for i, o := range outputs {
		coeffs, next := im.sources[o.source], int32(0)
		kept := append(make([]uint32, 0, 1+len(coeffs)-len(o.zeros)), 1)
		for _, zero := range o.zeros {
			if coeffs[zero] != 0 {
				return nil, false
			}
			if next < zero {
				kept = append(kept, coeffs[next:zero]...)
			}
			next = zero + 1
		}
		basis[i] = append(kept, coeffs[next:]...)
	}
	return basis, true
}
