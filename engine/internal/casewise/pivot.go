package casewise

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

type entry = sparse.Entry[poly.Poly]

// A pivot is a row with an entry that vanishes nowhere, in a column that later rows lack.
type pivot struct {
	row    Row
	column int
}

// clear returns a row without the pivot's column, and whether it had that.
func (p pivot) clear(ctx context.Context, region *cases.Region, row Row) (Row, bool, error) {
	value, ok := row.At(p.column)
	if !ok {
		return row, false, nil
	}
	if len(p.row) == 1 {
		return slices.DeleteFunc(slices.Clone(row), func(e entry) bool { return e.Index == p.column }), true, nil
	}
	lead, _ := p.row.At(p.column)
	ratio, err := poly.NewFraction(ctx, value.Neg(), lead)
	if err != nil {
		return nil, true, err
	}
	entries := make([]entry, 0, len(row)+len(p.row))
	for i, factor := range []poly.Poly{ratio.Den, ratio.Num} {
		for _, e := range [2]Row{row, p.row}[i] {
			if e.Index == p.column {
				continue
			}
			if !factor.IsOne() {
				if e.Value, err = poly.Product(ctx, e.Value, factor); err != nil {
					return nil, true, err
				}
			}
			entries = append(entries, e)
		}
	}
	row, err = normalRow(ctx, region, sparse.Collect(entries))
	return row, true, err
}

// clearAll returns the rows without the pivot's column, and without those that become empty.
func (p pivot) clearAll(ctx context.Context, region *cases.Region, rows []Row) ([]Row, error) {
	rest := make([]Row, 0, len(rows))
	for _, row := range rows {
		row, _, err := p.clear(ctx, region, row)
		if err != nil {
			return nil, err
		}
		if len(row) > 0 {
			rest = append(rest, row)
		}
	}
	return rest, ctx.Err()
}

// Normal returns the normal forms of the rows that are not zero on a region,
// each without common factors that cannot vanish.
func Normal(ctx context.Context, region *cases.Region, rows []Row) ([]Row, error) {
	normal := make([]Row, 0, len(rows))
	for _, row := range rows {
		row, err := normalRow(ctx, region, row)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if len(row) > 0 {
			normal = append(normal, row)
		}
	}
	return normal, nil
}

func valuesOf(row Row) []poly.Poly {
	values := make([]poly.Poly, len(row))
	for i, e := range row {
		values[i] = e.Value
	}
	return values
}

// reducedRow returns a multiple of a row, in normal form.
func reducedRow(ctx context.Context, region *cases.Region, row Row) (Row, error) {
	values, err := region.Reduce(ctx, valuesOf(row)...)
	reduced := make(Row, 0, len(row))
	for i, value := range values {
		if !value.IsZero() {
			reduced = append(reduced, entry{Index: row[i].Index, Value: value})
		}
	}
	return reduced, err
}

func normalRow(ctx context.Context, region *cases.Region, row Row) (Row, error) {
	values, err := region.Reduce(ctx, valuesOf(row)...)
	if err != nil {
		return nil, err
	}
	content, err := poly.GCD(ctx, values...)
	if err != nil || content.IsZero() {
		return nil, err
	}
	if !region.IsUnit(content) {
		open, err := region.Factors(ctx, content)
		if err != nil {
			return nil, err
		}
		for _, f := range open {
			content, _ = content.Divide(f)
		}
	}
	var number rat.Rat
	for _, value := range values {
		for _, t := range value.Terms() {
			number = rat.GCD(number, t.Coef)
		}
	}
	content = content.Scale(number)
	normal := make(Row, 0, len(row))
	for i, value := range values {
		if value.IsZero() {
			continue
		}
		if !content.IsOne() {
			value, _ = value.Divide(content)
		}
		normal = append(normal, entry{Index: row[i].Index, Value: value})
	}
	return normal, nil
}
