package complete

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// jacobian returns rows of the Jacobian by the logarithms of the columns'
// symbols, each times a monomial that cannot vanish. Rows are numbered as in a
// relaxation.
func (f *form) jacobian(b pencil.Block) []sparse.Vector[poly.Poly] {
	stack := f.stack()
	matrix := make([]sparse.Vector[poly.Poly], len(b.Rows))
	for k, i := range b.Rows {
		entries, parts := make([]newton.Sum, len(b.Columns)), stack[i].BySymbol()
		for j, c := range b.Columns {
			entries[j] = f.derivative(parts[f.Columns[c]], f.Columns[c])
		}
		matrix[k] = sparse.FromDense(f.Cleared(entries...))
	}
	return matrix
}

// determinant returns a block's determinant in the model's own symbols, up to a
// factor that cannot vanish, if it takes no more than the given work.
func (f *form) determinant(ctx context.Context, b pencil.Block, work int) (det newton.Sum, ok bool, err error) {
	p, err := pencil.Determinant(ctx, f.jacobian(f.withBrackets(b)), work)
	if errors.Is(err, poly.ErrTooLarge) {
		return nil, false, nil
	}
	_, p = f.Cleared(p.Terms())[0].Primitive()
	return p.Terms(), err == nil, err
}

// regularExactly tries a block in the model's own symbols: its determinant cannot
// vanish at a steady state if it has one sign on a parametrisation of them, or if
// some multiples of it and of the equations add up to positive terms.
func (f *form) regularExactly(ctx context.Context, b pencil.Block, e effort) (bool, error) {
	det, ok, err := f.determinant(ctx, b, e.terms/8)
	if !ok {
		return false, err
	}
	if opened, ok := f.Open(det, e.terms/8); f.Sign(det) != 0 || ok && f.Sign(opened) != 0 {
		return true, nil
	}
	if e.elimination > 0 && len(det) > 0 {
		if never, err := f.neverZeroOnStates(ctx, det, e.elimination); never || err != nil {
			return never, err
		}
	}
	if len(det) > e.exactTerms {
		return false, nil
	}
	return f.NeverZero(ctx, det)
}

// describe returns the evidence of a regular minor.
func (m *minor) describe(ctx context.Context) (*Determinant, error) {
	const work, mostTerms = 500, 16
	evidence := &Determinant{Blocks: []Block{}}
	for _, b := range m.blocks {
		det, ok, err := m.form.determinant(ctx, b, work)
		if err != nil {
			return nil, err
		}
		block := Block{Variables: indices.Pick(m.form.Source.Variables, b.Columns)}
		if ok && len(det) <= mostTerms {
			block.Expr = m.form.Expr(det).String()
		}
		if len(det) != 1 {
			evidence.Blocks = append(evidence.Blocks, block)
		}
	}
	return evidence, nil
}
