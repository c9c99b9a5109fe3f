// Package casewise does Gaussian elimination on matrices of polynomials, and
// distinguishes cases where a pivot may vanish (Algorithm 3 of Desoeuvres et al.,
// "A Computational Approach to Polynomial Conservation Laws").
package casewise

import (
	"context"
	"iter"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Row is a row of a matrix, or a vector of its kernel.
type Row = sparse.Vector[poly.Poly]

// A Case is a region on which the matrix has one echelon form.
type Case struct {
	Region *cases.Region
	width  int
	pivots []pivot
	rows   []Row // those without a pivot
}

// Rank returns the rank of the matrix at every point of the region.
func (c *Case) Rank() int { return len(c.pivots) }

// Eliminate yields disjoint cases that cover a region, the generic one first.
// After an error it yields nothing more.
func Eliminate(ctx context.Context, region *cases.Region, rows []Row, width int) iter.Seq2[*Case, error] {
	return func(yield func(*Case, error) bool) {
		for stack := []*Case{{Region: region, width: width, rows: rows}}; len(stack) > 0; {
			c := stack[len(stack)-1]
			special, err := c.finish(ctx)
			if err != nil {
				yield(nil, err)
				return
			}
			if stack = append(stack[:len(stack)-1], special...); c.Region != nil && !yield(c, nil) {
				return
			}
		}
	}
}

// finish eliminates on the generic part of the region, which may turn out to be
// nil, and returns the cases that it has split off.
func (c *Case) finish(ctx context.Context) (special []*Case, err error) {
	if c.rows, err = Normal(ctx, c.Region, c.rows); err != nil {
		return nil, err
	}
	m, err := newMatrix(ctx, c.Region, c.rows, c.width)
	if err != nil {
		return nil, err
	}
	for m.pivots = c.pivots; ; {
		next, err := m.advance(ctx)
		if next == nil {
			c.Region, c.pivots, c.rows = m.region, m.pivots, nil
			return special, err
		}
		general, zero, err := m.region.Split(ctx, next.unless...)
		if err != nil {
			return nil, err
		}
		for _, part := range zero {
			special = append(special, &Case{part, c.width, slices.Clip(m.pivots), m.live()})
		}
		if general == nil {
			c.Region = nil
			return special, nil
		}
		if err := m.take(ctx, next, general); err != nil {
			return nil, err
		}
	}
}

// Kernel returns vectors that are a basis of the kernel at every point of the region.
func (c *Case) Kernel(ctx context.Context) ([]Row, error) {
	taken := make([]bool, c.width)
	pivots := slices.Clone(c.pivots)
	for i, p := range pivots {
		var err error
		if pivots[i].row, err = normalRow(ctx, c.Region, p.row); err != nil {
			return nil, err
		}
		taken[p.column] = true
	}
	var kernel []Row
	for free := range c.width {
		if taken[free] {
			continue
		}
		vector, err := backSubstitute(ctx, pivots, free, c.width)
		if err == nil {
			vector, err = normalRow(ctx, c.Region, vector)
		}
		if err != nil {
			return nil, err
		}
		kernel = append(kernel, vector)
	}
	return kernel, nil
}

// backSubstitute returns the vector of the kernel that has no other free column.
func backSubstitute(ctx context.Context, pivots []pivot, free, width int) (Row, error) {
	values := make([]poly.Fraction, width)
	values[free] = poly.Int(1).Fraction()
	for _, p := range slices.Backward(pivots) {
		var sum poly.Fraction
		for _, e := range p.row {
			if values[e.Index].IsZero() {
				continue
			}
			term, err := values[e.Index].Mul(ctx, e.Value.Fraction())
			if err == nil {
				sum, err = sum.Sub(ctx, term)
			}
			if err != nil {
				return nil, err
			}
		}
		if lead, _ := p.row.At(p.column); !sum.IsZero() {
			var err error
			if values[p.column], err = sum.Quo(ctx, lead.Fraction()); err != nil {
				return nil, err
			}
		}
	}
	var vector sparse.Vector[poly.Fraction]
	for i, value := range values {
		if !value.IsZero() {
			vector = append(vector, sparse.Entry[poly.Fraction]{Index: i, Value: value})
		}
	}
	return sparse.ClearDenominators(ctx, vector)
}

// UnitColumns returns columns that are linearly independent at every point of a
// region: those of the pivots that come before the first split.
func UnitColumns(ctx context.Context, region *cases.Region, rows []Row, width int) ([]int, error) {
	rows, err := Normal(ctx, region, rows)
	if err != nil {
		return nil, err
	}
	m, err := newMatrix(ctx, region, rows, width)
	if err == nil {
		_, err = m.advance(ctx)
	}
	columns := make([]int, len(m.pivots))
	for i, p := range m.pivots {
		columns[i] = p.column
	}
	return columns, err
}
