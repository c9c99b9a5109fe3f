package casewise

import (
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

// maxTerms bounds the terms of a matrix, to keep it within about a gigabyte.
const maxTerms = 6 << 20

func termsOf(row Row) (count int) {
	for _, e := range row {
		count += e.Value.Len()
	}
	return count
}

// The kinds of pivot, from the best. Fill does more harm here than with numbers:
// it brings factors that the minors of interest lack, and each needs a split.
const (
	freeUnit      = iota // cannot vanish, and is alone in its row or column
	freeMonomial         // alone likewise; a split on a parameter makes many units
	smallUnit            // in a row with two terms
	smallMonomial        // likewise
	aloneInRow
	aloneInColumn
	filling
)

// clearUnits takes pivots that need no split, the shortest rows first, while that
// is harmless, or if bold while there are any. It returns them and the other rows.
func clearUnits(ctx context.Context, region *cases.Region, rows []Row, width int) (pivots []pivot, rest []Row, err error) {
	rows = slices.Clone(rows)
	holders := make([][]int32, width) // the rows that have, or once had, each column
	height := make([]int, width)
	var queue []int32
	size := 0
	replace := func(i int32, old, row Row) {
		rows[i], size = row, size+termsOf(row)-termsOf(old)
		for _, e := range row {
			height[e.Index]++
			if _, had := old.At(e.Index); !had {
				holders[e.Index] = append(holders[e.Index], i)
			}
		}
		for _, e := range old {
			if height[e.Index]--; height[e.Index] == 1 {
				queue = append(queue, holders[e.Index]...)
			}
		}
		queue = append(queue, i)
	}
	for i, row := range rows {
		replace(int32(i), nil, row)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		row := rows[i]
		at := slices.IndexFunc(row, func(e entry) bool {
			return (len(row) == 1 || height[e.Index] == 1 || isSmall(row)) && region.IsUnit(e.Value)
		})
		if at < 0 {
			continue
		}
		p := pivot{row, row[at].Index}
		pivots = append(pivots, p)
		replace(i, row, nil)
		for _, k := range holders[p.column] {
			cleared, changed, err := p.clear(ctx, region, rows[k])
			if err != nil {
				return nil, nil, err
			}
			if changed {
				replace(k, rows[k], cleared)
			}
		}
		if size > maxTerms {
			return nil, nil, sparse.ErrTooLarge
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
	}
	return pivots, slices.DeleteFunc(rows, func(row Row) bool { return len(row) == 0 }), nil
}

func isSmall(row Row) bool { return len(row) == 2 && termsOf(row) == 2 }

// choose returns a pivot, which can be taken unless all of some polynomials vanish.
func choose(ctx context.Context, region *cases.Region, rows []Row, width int) (best pivot, unless []poly.Poly, err error) {
	height, alone := make([]int, width), make([][]poly.Poly, width)
	for _, row := range rows {
		for _, e := range row {
			height[e.Index]++
		}
		if len(row) == 1 {
			alone[row[0].Index] = append(alone[row[0].Index], row[0].Value)
		}
	}
	var least [3]int
	for _, row := range rows {
		size := termsOf(row)
		for _, e := range row {
			fill := (len(row) - 1) * (height[e.Index] - 1)
			cost := [3]int{filling, (size - 1) * (height[e.Index] - 1) * e.Value.Len(), e.Value.Degree()}
			switch {
			case e.Value.Len() == 1 && fill == 0:
				cost[0] = freeMonomial
			case isSmall(row):
				cost[0] = smallMonomial
			case len(row) == 1:
				cost[0], cost[1] = aloneInRow, -len(alone[e.Index])
			case fill == 0:
				cost[0] = aloneInColumn
			}
			if unless == nil || slices.Compare(cost[:], least[:]) < 0 {
				best, unless, least = pivot{row, e.Index}, []poly.Poly{e.Value}, cost
			}
		}
	}
	if least[0] == aloneInRow {
		best.row, unless = Row{{Index: best.column, Value: poly.Int(1)}}, alone[best.column]
	}
	return best, unless, ctx.Err()
}

// Normal returns the normal forms of the rows that are not zero on a region,
// each without common factors that cannot vanish.
func Normal(ctx context.Context, region *cases.Region, rows []Row) ([]Row, error) {
	normal := make([]Row, 0, len(rows))
	for _, row := range rows {
		row, err := normalRow(ctx, region, row)
		if err != nil {
			return nil, err
		}
		if len(row) > 0 {
			normal = append(normal, row)
		}
	}
	return normal, ctx.Err()
}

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
