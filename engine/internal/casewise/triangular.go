package casewise

// The rank of a block triangular matrix is at least the sum of the ranks of its
// diagonal blocks. Where that sum is all that is wanted, the entries off the
// diagonal need no arithmetic, and it is they that make an elimination swell.
// Otherwise only the blocks that lie between two singular ones are eliminated.

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A rankBound holds on a region, except where all polynomials of one list vanish.
type rankBound struct {
	rank   int
	unless [][]poly.Poly
}

// anyRank is the bound whose exceptions leave nothing of a region.
const anyRank = math.MaxInt32

func (b *rankBound) add(other rankBound) {
	b.rank, b.unless = min(b.rank+other.rank, anyRank), append(b.unless, other.unless...)
}

// A triangulation is the search for a rankBound on one region.
type triangulation struct {
	operator *Operator
	region   *cases.Region
	rows     []sparse.Vector[int32] // without the entries that vanish and the columns that are done
	live     []bool                 // the columns that are not done
	factors  map[int32][]poly.Poly  // of values, those that may vanish; no key for one that is not known yet
	zero     map[int32]bool
	bound    rankBound
}

// boundRank returns a bound that reaches the wanted rank, if that is the generic one.
func (r *Restriction) boundRank(ctx context.Context, chosen []bool, wanted int) (rankBound, error) {
	t := &triangulation{
		operator: r.operator, region: r.region, rows: make([]sparse.Vector[int32], len(r.operator.rows)),
		live: slices.Clone(chosen), factors: map[int32][]poly.Poly{}, zero: map[int32]bool{},
	}
	for i, row := range r.operator.rows {
		for _, e := range row {
			if !chosen[e.Index] {
				continue
			}
			if r.images == nil || r.images[e.Value] == 0 {
				if err := t.examine(ctx, e.Value); err != nil {
					return rankBound{}, err
				}
				if t.zero[e.Value] {
					continue
				}
			}
			t.rows[i] = append(t.rows[i], e)
		}
	}
	err := t.peel(ctx)
	if err == nil {
		err = t.byBlocks(ctx, wanted)
	}
	// Simple exceptions come first, as each is left out of the later ones.
	slices.SortStableFunc(t.bound.unless, simplerList)
	return t.bound, err
}

func simplerList(a, b []poly.Poly) int {
	return slices.Compare([]int{len(a), a[0].Len()}, []int{len(b), b[0].Len()})
}

// examine notes whether a value is zero, and its factors.
func (t *triangulation) examine(ctx context.Context, value int32) error {
	if _, known := t.factors[value]; known {
		return nil
	}
	forms, err := t.region.Reduce(ctx, t.operator.values[value])
	if err != nil {
		return err
	}
	t.zero[value] = forms[0].IsZero()
	t.factors[value], err = t.region.Factors(ctx, forms[0])
	return err
}

// assume notes the exceptions to a value's being other than zero.
func (t *triangulation) assume(value int32) {
	for _, f := range t.factors[value] {
		if t.mayVanish(f) {
			t.bound.unless = append(t.bound.unless, []poly.Poly{f})
		}
	}
}

// spareRows returns the rows that are not empty, and are on the diagonal of no live
// column. The constant row is not among them.
func (t *triangulation) spareRows() []int {
	owned := make([]bool, len(t.rows))
	for j, i := range t.operator.ownRow {
		if i != NoRow && t.live[j] {
			owned[i] = true
		}
	}
	if t.operator.constantRow != NoRow {
		owned[t.operator.constantRow] = true
	}
	return slices.DeleteFunc(indices.Below(len(t.rows)), func(i int) bool { return owned[i] || len(t.rows[i]) == 0 })
}

// peel takes as pivots the entries that are alone in spare rows, if they are
// units or monomials. In a derivative these are terms of too high a degree.
func (t *triangulation) peel(ctx context.Context) error {
	for ctx.Err() == nil {
		before, doubtful := t.bound.rank, int32(-1)
		for _, i := range t.spareRows() {
			e := t.rows[i][0]
			if len(t.rows[i]) > 1 || !t.live[e.Index] {
				continue
			}
			if err := t.examine(ctx, e.Value); err != nil {
				return err
			}
			open := t.factors[e.Value]
			switch {
			case !slices.ContainsFunc(open, t.mayVanish):
				t.live[e.Index] = false
				t.bound.rank++
			case doubtful < 0 && open[len(open)-1].Len() == 1:
				doubtful = e.Value
			}
		}
		switch {
		case t.bound.rank > before:
			for i, row := range t.rows {
				t.rows[i] = slices.DeleteFunc(row, func(e sparse.Entry[int32]) bool { return !t.live[e.Index] })
			}
		case doubtful >= 0:
			t.assume(doubtful)
		default:
			return nil
		}
	}
	return ctx.Err()
}

func (t *triangulation) mayVanish(f poly.Poly) bool {
	return !slices.ContainsFunc(t.bound.unless, func(list []poly.Poly) bool { return len(list) == 1 && list[0].Equal(f) })
}

// byBlocks adds the rank of what peel has left.
func (t *triangulation) byBlocks(ctx context.Context, wanted int) error {
	blocks, spare := t.diagonalBlocks(), t.spareRows()
	var irregular []diagonalBlock
	regular := 0
	for k := range blocks {
		if err := t.expand(ctx, &blocks[k]); err != nil {
			return err
		}
		if blocks[k].regular {
			regular += len(blocks[k].columns)
		} else {
			irregular = append(irregular, blocks[k])
		}
	}
	// With spare rows the diagonal says little: most of its exceptions would be needless.
	if len(spare) == 0 {
		sum := rankBound{rank: regular}
		for _, b := range irregular {
			bound, err := t.eliminate(ctx, b.rows, b.columns)
			if err != nil {
				return err
			}
			sum.add(bound)
		}
		if t.bound.rank+sum.rank >= wanted {
			for _, b := range blocks {
				for _, f := range b.factors {
					t.assume(f)
				}
			}
			t.bound.add(sum)
			return nil
		}
	}
	return t.eliminateBetween(ctx, blocks, spare)
}

// eliminateBetween counts the regular blocks that can be moved to a corner of the
// matrix, with zeros beside or below them, and eliminates the others.
func (t *triangulation) eliminateBetween(ctx context.Context, blocks []diagonalBlock, spare []int) error {
	blockOf := make([]int, len(t.live))
	var irregular []int
	for k, b := range blocks {
		for _, j := range b.columns {
			blockOf[j] = k
		}
		if !b.regular {
			irregular = append(irregular, k)
		}
	}
	rows := indices.Pick(t.rows, spare)
	for _, e := range slices.Concat(rows...) {
		irregular = append(irregular, blockOf[e.Index])
	}
	feeds, fedBy := make([][]int, len(blocks)), make([][]int, len(blocks))
	for k, b := range blocks {
		for _, e := range slices.Concat(b.rows...) {
			from := blockOf[e.Index]
			feeds[from], fedBy[k] = append(feeds[from], k), append(fedBy[k], from)
		}
	}
	after := reach(feeds, irregular)
	if i := t.operator.constantRow; i != NoRow {
		rows = append(rows, t.rows[i])
		for _, e := range t.rows[i] {
			irregular = append(irregular, blockOf[e.Index])
		}
	}
	before := reach(fedBy, irregular)
	var columns []int
	for k, b := range blocks {
		if after[k] && before[k] {
			rows, columns = append(rows, b.rows...), append(columns, b.columns...)
			continue
		}
		t.bound.rank += len(b.columns)
		for _, f := range b.factors {
			t.assume(f)
		}
	}
	slices.Sort(columns)
	bound, err := t.eliminate(ctx, rows, columns)
	t.bound.add(bound)
	return err
}

// reach marks the nodes at which paths from the starts end.
func reach(next [][]int, starts []int) []bool {
	reached := make([]bool, len(next))
	for stack := slices.Clone(starts); len(stack) > 0; {
		k := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !reached[k] {
			reached[k], stack = true, append(stack, next[k]...)
		}
	}
	return reached
}

// eliminate bounds the rank of a submatrix by the general method.
func (t *triangulation) eliminate(ctx context.Context, rows []sparse.Vector[int32], columns []int) (rankBound, error) {
	part, region := t.operator.submatrix(rows, columns), t.region
	if len(part) == 0 {
		return rankBound{}, nil
	}
	for _, list := range t.bound.unless {
		var err error
		if region, err = region.NotVanishing(ctx, list...); region == nil {
			return rankBound{rank: anyRank}, err
		}
	}
	rank, loci, err := Exceptions(ctx, region, part, len(columns), nil)
	bound := rankBound{rank: rank}
	if rank == NoRank {
		bound.rank = anyRank
	}
	for _, l := range loci {
		bound.unless = append(bound.unless, l.Equations)
	}
	return bound, err
}
