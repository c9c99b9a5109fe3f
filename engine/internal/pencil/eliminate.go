package pencil

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// maxPivotCost bounds the generators that one elimination may add.
const maxPivotCost = 1500

// A pivot is an entry that has one sign throughout the pencil.
type pivot struct {
	row, column int
	// The direction of the pivot's row, or of its column, if that never changes.
	fixedRow, fixedColumn lp.Vector
	cost                  int
	strangers             int // the generators that reach its column but not the pivot
}

func (v pivot) lossless() bool { return v.fixedRow != nil || v.fixedColumn != nil }

// A line gathers what the generators put in one row or column.
type line struct {
	parts int
	first lp.Vector
	turns bool // some part is not parallel to the first
}

func (l *line) add(part lp.Vector) {
	if l.parts++; l.first == nil {
		l.first = part
		return
	}
	l.turns = l.turns || !slices.EqualFunc(l.first, part, func(a, b lp.Entry) bool {
		return a.Index == b.Index && a.Value.Mul(part[0].Value).Equal(b.Value.Mul(l.first[0].Value))
	})
}

func (l *line) direction() lp.Vector {
	if l.turns {
		return nil
	}
	return l.first
}

func (p Pencil) lines() (rows, columns []line) {
	rows, columns = make([]line, p.Size), make([]line, p.Size)
	for _, g := range p.Generators {
		byRow, byColumn := map[int]lp.Vector{}, map[int]lp.Vector{}
		for _, e := range g {
			i, j := e.Index/p.Size, e.Index%p.Size
			byRow[i] = append(byRow[i], lp.Entry{Index: j, Value: e.Value})
			byColumn[j] = append(byColumn[j], lp.Entry{Index: i, Value: e.Value})
		}
		for i, part := range byRow {
			rows[i].add(part)
		}
		for j, part := range byColumn {
			columns[j].add(part)
		}
	}
	return rows, columns
}

// better prefers a lossless pivot, and then that which adds the fewest
// generators. With outflows it first looks for one that has a share in nearly all
// of its column, like the diagonal of a Markov chain's matrix: eliminating that
// leaves such a matrix again, where the cheapest pivot may not.
func (v pivot) better(than pivot, outflows bool) bool {
	switch {
	case v.lossless() != than.lossless():
		return v.lossless()
	case outflows && !v.lossless() && v.strangers != than.strangers:
		return v.strangers < than.strangers
	}
	return v.cost < than.cost
}

func (p Pencil) bestPivot(outflows bool) (best pivot, found bool) {
	rows, columns := p.lines()
	signs := map[int][2]int{} // of each entry: the generators below zero, and above
	for _, g := range p.Generators {
		for _, e := range g {
			count := signs[e.Index]
			count[(e.Value.Sign()+1)/2]++
			signs[e.Index] = count
		}
	}
	for i, used := range p.pattern() {
		for _, j := range used {
			count := signs[i*p.Size+j]
			if min(count[0], count[1]) > 0 {
				continue
			}
			r, c, both := rows[i].parts, columns[j].parts, count[0]+count[1]
			v := pivot{i, j, rows[i].direction(), columns[j].direction(), r*c - both*(both+1)/2 - (r + c - both), c - both}
			if v.lossless() {
				v.cost = len(v.fixedRow) + len(v.fixedColumn)
			}
			if !found || v.better(best, outflows) {
				best, found = v, true
			}
		}
	}
	return best, found
}

// quarters is a generator cut at a pivot, with the pivot's row and column taken
// out of the numbering.
type quarters struct {
	corner            rat.Rat
	row, column, rest lp.Vector
}

func skip(index, gap int) int {
	if index > gap {
		return index - 1
	}
	return index
}

func (p Pencil) cut(g lp.Vector, v pivot) (q quarters) {
	for _, e := range g {
		i, j := e.Index/p.Size, e.Index%p.Size
		switch {
		case i == v.row && j == v.column:
			q.corner = e.Value
		case i == v.row:
			q.row = append(q.row, lp.Entry{Index: skip(j, v.column), Value: e.Value})
		case j == v.column:
			q.column = append(q.column, lp.Entry{Index: skip(i, v.row), Value: e.Value})
		default:
			q.rest = append(q.rest, lp.Entry{Index: skip(i, v.row)*(p.Size-1) + skip(j, v.column), Value: e.Value})
		}
	}
	return q
}

// eliminate returns a pencil that holds the Schur complements of all of p's
// matrices. The complement is Σ λ_a·λ_b·(corner_a·rest_b − column_a·row_b) over
// the pivot; each λ_a·λ_b over the pivot becomes a weight of its own.
func (p Pencil) eliminate(v pivot) Pencil {
	out := Pencil{Size: p.Size - 1}
	var touching []quarters
	var lead quarters
	for _, g := range p.Generators {
		q := p.cut(g, v)
		if len(q.rest) == len(g) {
			out.Generators = append(out.Generators, q.rest)
			continue
		}
		if touching = append(touching, q); !q.corner.IsZero() {
			lead = q
		}
	}
	add := func(entries lp.Vector) {
		if g := sparse.Collect(entries); len(g) > 0 {
			out.Generators = append(out.Generators, lp.Scale(g, rat.Int(int64(lead.corner.Sign()))))
		}
	}
	for k, a := range touching {
		switch {
		case v.fixedRow != nil:
			add(out.appendMinors(nil, lead.corner, a.rest, a.column, lead.row))
		case v.fixedColumn != nil:
			add(out.appendMinors(nil, lead.corner, a.rest, lead.column, a.row))
		default:
			for _, b := range touching[k:] {
				add(out.appendMinors(out.appendMinors(nil, a.corner, b.rest, a.column, b.row), b.corner, a.rest, b.column, a.row))
			}
		}
	}
	return out
}

// appendMinors appends the entries of corner·rest − column·row.
func (p Pencil) appendMinors(entries lp.Vector, corner rat.Rat, rest, column, row lp.Vector) lp.Vector {
	if !corner.IsZero() {
		entries = append(entries, lp.Scale(rest, corner)...)
	}
	for _, c := range column {
		for _, r := range row {
			entries = append(entries, lp.Entry{Index: c.Index*p.Size + r.Index, Value: c.Value.Mul(r.Value).Neg()})
		}
	}
	return entries
}
