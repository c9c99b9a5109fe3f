package f4

import (
	"context"
	"sync/atomic"
)

// A twin is a second, whole run of F4, modulo another prime, in step with the run
// that is learned. Pairs and matrices follow from the monomials of the basis alone.
// So while every matrix gives both runs rows of one shape, they are built only once.
// Unlike a replay, the twin accounts for each row, and takes no zero on trust.
type twin struct {
	image
	field field
	steps int
	used  []atomic.Bool // by column: whether the rows that the trace keeps have needed its reducer
}

func newTwin(check *Image, trace *Trace) (*twin, error) {
	f, err := newField(check.Prime)
	if err != nil {
		return nil, err
	}
	if err := trace.accepts(check.Coeffs); err != nil {
		return nil, err
	}
	t := &twin{field: f}
	t.start(&f, check.Coeffs)
	return t, nil
}

// echelon does what m.echelon has just done, whose survivors are the first rows.
func (t *twin) echelon(m *matrix, survivors int) ([]row, error) {
	m.begin()
	if err := m.eliminate(m.rows[:survivors], everyRow); err != nil {
		return nil, err
	}
	m.used = nil // the trace leaves out the other rows
	var err error
	if rest := m.rows[survivors:]; len(rest) <= lanes {
		err = m.eliminate(rest, everyRow)
	} else {
		m.prepareBlocks(0)
		err = m.eliminateInWindows(rest, len(rest))
	}
	if err != nil {
		return nil, err
	}
	return m.backSubstitute()
}

// repeat calls reduce with the twin's coefficients in m. It must give results of the learned shape.
func (t *twin) repeat(m *matrix, learned []row, reduce func() ([]row, error)) error {
	t.used = resized(t.used, m.known)
	clear(t.used)
	clear(m.pivots[m.known:])
	t.fill(m)
	own := m.field
	m.field, m.used = t.field, t.used
	results, err := reduce()
	m.field, m.used = own, nil
	if err != nil {
		return err
	}
	if !t.add(results, learned) {
		return t.unlucky()
	}
	t.steps++
	return nil
}

func (t *twin) unlucky() error { return &UnluckyError{Prime: uint32(t.field.p), Step: t.steps} }

// basis returns the coefficients of the twin's basis, once the trace is finished.
func (t *twin) basis(ctx context.Context, trace *Trace, check *Image) ([][]uint32, error) {
	if trace.afresh {
		return trace.solveAfresh(ctx, check.Prime, check.Coeffs)
	}
	coeffs, same := t.collect(trace.outputs)
	if !same {
		return nil, t.unlucky()
	}
	return coeffs, nil
}
