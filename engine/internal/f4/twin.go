package f4

import (
	"context"
	"slices"
)

// A twin is a second, whole run of F4, modulo another prime, in step with the run
// that is learned. Pairs and matrices follow from the monomials of the basis alone.
// So while every matrix gives both runs rows of one shape, they are built only once.
// Unlike a replay, the twin accounts for each row, and takes no zero on trust.
type twin struct {
	image
	field field
	steps int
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

// echelon does what m.echelon has just done, and returns its results.
func (t *twin) echelon(m *matrix, learned []row) ([]row, error) {
	// The survivors go first, and one block of combinations then settles the rest.
	survivors := slices.Sorted(slices.Values(m.survivors))
	for k, i := range survivors {
		m.rows[k], m.rows[i] = m.rows[i], m.rows[k]
	}
	return t.repeat(m, learned, func() ([]row, error) {
		m.begin()
		rest := m.rows[len(survivors):]
		if len(rest) <= lanes {
			return m.echelon(everyRow)
		}
		if err := m.eliminate(m.rows[:len(survivors)], everyRow); err != nil {
			return nil, err
		}
		m.prepareBlocks(0)
		if err := m.eliminateInWindows(rest, len(rest)); err != nil {
			return nil, err
		}
		return m.backSubstitute()
	})
}

// remainders is echelon for m.remainders.
func (t *twin) remainders(m *matrix, learned []row) ([]row, error) {
	return t.repeat(m, learned, m.remainders)
}

func (t *twin) repeat(m *matrix, learned []row, reduce func() ([]row, error)) ([]row, error) {
	learned = slices.Clone(learned) // m reuses the list
	clear(m.pivots[m.known:])
	t.fill(m)
	own := m.field
	m.field = t.field
	results, err := reduce()
	m.field = own
	if err != nil {
		return nil, err
	}
	if !t.add(results, learned) {
		return nil, t.unlucky()
	}
	t.steps++
	return learned, nil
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
