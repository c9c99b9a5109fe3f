package casewise

import (
	"container/heap"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A matrix is an elimination under way on one region. Its rows are in normal
// form, and are replaced, never modified.
type matrix struct {
	region  *cases.Region
	rows    []Row     // empty once a row is a pivot
	holders [][]int32 // the rows that have, or once had, each column
	height  []int     // the number of rows that have each column
	count   int       // of rows that are not empty
	terms   int       // of rows and pivots
	offers  offers
	version []int32 // of each row's latest offer
	stale   bool    // whether the region has shrunk since all rows were rated
	pivots  []pivot
	// termsLeft, unless it is nil, counts down the terms of the rows that are made.
	termsLeft *int
}

// maxTerms bounds the terms of a matrix, to keep it within about a gigabyte.
const maxTerms = 4 << 20

// newMatrix takes rows in normal form.
func newMatrix(ctx context.Context, region *cases.Region, rows []Row, width int) (*matrix, error) {
	m := &matrix{
		region: region, rows: make([]Row, len(rows)), holders: make([][]int32, width), height: make([]int, width),
		version: make([]int32, len(rows)),
	}
	for i, row := range rows {
		m.replace(int32(i), row)
	}
	return m, m.rateAll(ctx)
}

func termsOf(row Row) (count int) {
	for _, e := range row {
		count += e.Value.Len()
	}
	return count
}

// replace returns the columns that it leaves with one row.
func (m *matrix) replace(i int32, row Row) (thinned []int) {
	old := m.rows[i]
	m.count += min(len(row), 1) - min(len(old), 1)
	m.rows[i], m.terms = row, m.terms+termsOf(row)-termsOf(old)
	for _, e := range row {
		m.height[e.Index]++
		if _, had := old.At(e.Index); !had {
			m.holders[e.Index] = append(m.holders[e.Index], i)
		}
	}
	for _, e := range old {
		m.height[e.Index]--
		if _, has := row.At(e.Index); !has && m.height[e.Index] == 1 {
			thinned = append(thinned, e.Index)
		}
	}
	return thinned
}

// The kinds of pivot, from the best. Fill does more harm here than with numbers:
// it brings factors that the minors of interest lack, and each needs a split. So
// a pivot that makes none comes before a unit that does.
const (
	harmlessUnit     = iota // alone in its row or column, or in a row of two terms
	harmlessMonomial        // likewise; a split on a parameter makes many units
	aloneInRow
	aloneInColumn
	filling
)

// splitPenalty is how much more fill a unit may make than a pivot that needs a split.
const splitPenalty = 4

// An offer is the best pivot of a row, when it was last rated.
type offer struct {
	cost         [3]int // the kind, then the fill, then the row
	row, version int32
	at           int // the place in the row
	unit         bool
}

type offers []offer

func (o offers) Len() int           { return len(o) }
func (o offers) Less(i, j int) bool { return slices.Compare(o[i].cost[:], o[j].cost[:]) < 0 }
func (o offers) Swap(i, j int)      { o[i], o[j] = o[j], o[i] }
func (o *offers) Push(x any)        { *o = append(*o, x.(offer)) }
func (o *offers) Pop() any          { *o = (*o)[:len(*o)-1]; return nil }

// rate returns the best pivot of a row that is not empty.
func (m *matrix) rate(i int32) offer {
	row := m.rows[i]
	size, best := termsOf(row), offer{at: -1}
	for at, e := range row {
		harmless := len(row) == 1 || m.height[e.Index] == 1 || size == 2
		o := offer{cost: [3]int{filling, (size - 1) * (m.height[e.Index] - 1) * e.Value.Len(), int(i)}, row: i, at: at}
		if harmless {
			o.cost[0] = harmlessUnit
		}
		if !e.Value.IsConstant() {
			o.cost[1]++
		}
		if best.at >= 0 && slices.Compare(o.cost[:], best.cost[:]) >= 0 {
			continue
		}
		switch o.unit = m.region.IsUnit(e.Value); {
		case o.unit:
		case !harmless:
			o.cost[1] *= splitPenalty
		case e.Value.Len() == 1:
			o.cost[0] = harmlessMonomial
		case len(row) == 1:
			o.cost[0], o.cost[1] = aloneInRow, -len(m.alone(e.Index))
		default:
			o.cost[0], o.cost[1] = aloneInColumn, e.Value.Len()
		}
		if best.at < 0 || slices.Compare(o.cost[:], best.cost[:]) < 0 {
			best = o
		}
	}
	return best
}

// alone returns the entries of a column that are alone in their rows.
func (m *matrix) alone(column int) (entries []poly.Poly) {
	for _, i := range m.holders[column] {
		if row := m.rows[i]; len(row) == 1 && row[0].Index == column {
			entries = append(entries, row[0].Value)
		}
	}
	return entries
}

func (m *matrix) offer(i int32) {
	if m.version[i]++; len(m.rows[i]) > 0 {
		o := m.rate(i)
		o.version = m.version[i]
		heap.Push(&m.offers, o)
	}
}

func (m *matrix) rateAll(ctx context.Context) error {
	m.offers, m.stale = m.offers[:0], false
	for i := range m.rows {
		if m.offer(int32(i)); ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

// A choice is a pivot that can be taken unless all of some polynomials vanish.
type choice struct {
	pivot
	number int32 // of its row
	unless []poly.Poly
}

// advance takes the best pivots while they need no split. It returns the first
// that does, or nil if no row is left.
func (m *matrix) advance(ctx context.Context) (*choice, error) {
	for len(m.offers) > 0 {
		first := m.offers[0]
		if heap.Pop(&m.offers); first.version != m.version[first.row] {
			continue
		}
		o := m.rate(first.row)
		e := m.rows[o.row][o.at]
		c := &choice{pivot{m.rows[o.row], e.Index}, o.row, []poly.Poly{e.Value}}
		var err error
		switch {
		case slices.Compare(o.cost[:], first.cost[:]) > 0:
			m.offer(o.row)
		case o.unit:
			err = m.take(ctx, c, m.region)
		case m.stale:
			err = m.rateAll(ctx)
		case o.cost[0] == aloneInRow:
			c.row, c.unless = Row{{Index: e.Index, Value: poly.Int(1)}}, m.alone(e.Index)
			fallthrough
		default:
			return c, nil
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// take eliminates with a pivot, on a part of the region that allows it.
func (m *matrix) take(ctx context.Context, c *choice, part *cases.Region) error {
	// Where equations are left, an inequation can take components from them.
	reduce := part != m.region && !m.region.IsFree()
	m.stale, m.region = m.stale || part != m.region, part
	m.pivots = append(m.pivots, c.pivot)
	m.terms += termsOf(c.row)
	thinned, changed := m.replace(c.number, nil), []int32{c.number}
	for _, i := range m.holders[c.column] {
		row, had, err := c.clear(ctx, part, m.rows[i])
		if err != nil {
			return err
		}
		if had {
			thinned, changed = append(thinned, m.replace(i, row)...), append(changed, i)
		}
		if had && len(c.row) > 1 && m.termsLeft != nil {
			if *m.termsLeft -= termsOf(row); *m.termsLeft < 0 {
				return errSwollen
			}
		}
		if m.terms > maxTerms {
			return sparse.ErrTooLarge
		}
	}
	for i := 0; reduce && i < len(m.rows); i++ {
		row, err := normalRow(ctx, part, m.rows[i])
		if err != nil {
			return err
		}
		m.replace(int32(i), row)
	}
	if reduce {
		return m.rateAll(ctx)
	}
	for _, column := range thinned {
		m.holders[column] = slices.DeleteFunc(m.holders[column], func(i int32) bool { _, has := m.rows[i].At(column); return !has })
		changed = append(changed, m.holders[column]...)
	}
	for _, i := range changed {
		m.offer(i)
	}
	return ctx.Err()
}

// live returns the rows that are not empty.
func (m *matrix) live() (rows []Row) {
	for _, row := range m.rows {
		if len(row) > 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

// separate divides the rows into those that a chain of shared columns joins to
// one row, and the others. It takes out the fewer, and says if that row stays.
func (m *matrix) separate(first int32) (apart []Row, stays bool) {
	block, joined, seen := []int32{first}, make([]bool, len(m.rows)), make([]bool, len(m.height))
	joined[first] = true
	for next := 0; next < len(block); next++ {
		for _, e := range m.rows[block[next]] {
			if seen[e.Index] {
				continue
			}
			seen[e.Index] = true
			for _, i := range m.holders[e.Index] {
				if _, has := m.rows[i].At(e.Index); has && !joined[i] {
					block, joined[i] = append(block, i), true
				}
			}
		}
	}
	stays = 2*len(block) >= m.count
	for i, row := range m.rows {
		if len(row) > 0 && joined[i] != stays {
			apart = append(apart, row)
			m.replace(int32(i), nil)
			m.version[i]++
		}
	}
	return apart, stays
}
