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
	rows   []Row // those without a pivot, in normal form
}

// A pivot is a row with an entry that vanishes nowhere, in a column that later rows lack.
type pivot struct {
	row    Row
	column int
}

// Rank returns the rank of the matrix at every point of the region.
func (c *Case) Rank() int { return len(c.pivots) }

// Eliminate yields disjoint cases that cover a region, the generic one first.
// After an error it yields nothing more.
func Eliminate(ctx context.Context, region *cases.Region, rows []Row, width int) iter.Seq2[*Case, error] {
	return func(yield func(*Case, error) bool) {
		for stack := []*Case{{Region: region, width: width, rows: rows}}; len(stack) > 0; {
			c := stack[len(stack)-1]
			special, inhabited, err := c.finish(ctx)
			if err != nil {
				yield(nil, err)
				return
			}
			if stack = append(stack[:len(stack)-1], special...); inhabited && !yield(c, nil) {
				return
			}
		}
	}
}

// finish eliminates on the generic part of the region, and returns the cases that it has split off.
func (c *Case) finish(ctx context.Context) (special []*Case, inhabited bool, err error) {
	if c.rows, err = normalRows(ctx, c.Region, c.rows); err != nil {
		return nil, false, err
	}
	for len(c.rows) > 0 {
		i, entry, err := c.choose(ctx)
		if err != nil {
			return nil, false, err
		}
		general, zero, err := c.Region.Split(ctx, entry.Value)
		if err != nil {
			return nil, false, err
		}
		for _, part := range zero {
			special = append(special, &Case{part, c.width, slices.Clip(c.pivots), slices.Clone(c.rows)})
		}
		if c.Region = general; general == nil {
			return special, false, nil
		}
		if err := c.clear(ctx, i, entry); err != nil {
			return nil, false, err
		}
	}
	return special, true, nil
}

// choose returns the best pivot: a constant, else one that cannot vanish, else
// one with few and simple factors; and among these one that makes little fill.
func (c *Case) choose(ctx context.Context) (row int, best sparse.Entry[poly.Poly], err error) {
	height := make([]int, c.width)
	for _, r := range c.rows {
		for _, e := range r {
			height[e.Index]++
		}
	}
	var least []int
	for _, constants := range []bool{true, false} {
		for i, r := range c.rows {
			for _, e := range r {
				if e.Value.IsConstant() != constants {
					continue
				}
				open, err := c.Region.Factors(ctx, e.Value)
				if err != nil {
					return 0, best, err
				}
				cost := []int{0, (len(r) - 1) * (height[e.Index] - 1), e.Value.Len()}
				for _, f := range open {
					cost[0] += f.Len() * f.Degree()
				}
				if least == nil || slices.Compare(cost, least) < 0 {
					row, best, least = i, e, cost
				}
			}
		}
		if least != nil {
			break
		}
	}
	return row, best, ctx.Err()
}

// clear takes row i as a pivot, and clears its entry's column in the others.
func (c *Case) clear(ctx context.Context, i int, entry sparse.Entry[poly.Poly]) error {
	chosen := c.rows[i]
	c.pivots, c.rows = append(c.pivots, pivot{chosen, entry.Index}), slices.Delete(c.rows, i, i+1)
	for k, row := range c.rows {
		value, ok := row.At(entry.Index)
		if !ok {
			continue
		}
		ratio, err := poly.NewFraction(ctx, value, entry.Value)
		if err != nil {
			return err
		}
		row = sparse.Combine(Row{{Index: 0, Value: ratio.Den}, {Index: 1, Value: ratio.Num.Neg()}}, []Row{row, chosen})
		if c.rows[k], err = normalRow(ctx, c.Region, row); err != nil {
			return err
		}
	}
	c.rows = slices.DeleteFunc(c.rows, func(row Row) bool { return len(row) == 0 })
	return nil
}

func normalRows(ctx context.Context, region *cases.Region, rows []Row) ([]Row, error) {
	var normal []Row
	for _, row := range rows {
		row, err := normalRow(ctx, region, row)
		if err != nil {
			return nil, err
		}
		if len(row) > 0 {
			normal = append(normal, row)
		}
	}
	return normal, nil
}

// normalRow returns the normal form of a row, without common factors that cannot vanish.
func normalRow(ctx context.Context, region *cases.Region, row Row) (Row, error) {
	values := make([]poly.Poly, len(row))
	for i, e := range row {
		values[i] = e.Value
	}
	values, err := region.Reduce(ctx, values...)
	if err != nil {
		return nil, err
	}
	content, err := poly.GCD(ctx, values...)
	if err != nil || content.IsZero() {
		return nil, err
	}
	open, err := region.Factors(ctx, content)
	if err != nil {
		return nil, err
	}
	for _, f := range open {
		content, _ = content.Divide(f)
	}
	var normal Row
	for i, value := range values {
		if !value.IsZero() {
			value, _ = value.Divide(content)
			normal = append(normal, sparse.Entry[poly.Poly]{Index: row[i].Index, Value: value})
		}
	}
	return normal, nil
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
