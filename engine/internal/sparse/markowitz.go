package sparse

import (
	"context"
	"slices"
)

// A field is the arithmetic that elimination needs. The zero value of T is 0.
type field[T any] interface {
	one() T
	isZero(a T) bool
	neg(a T) T
	inv(a T) T
	mulAdd(sum, a, b T) T // sum + a*b
	// cost ranks a as a pivot: 0 at best, more where it makes other entries swell.
	cost(a T) int
	// err reports a cancelled context, after which results are meaningless.
	err() error
}

// A pivot is an equation solved for one column.
type pivot[T any] struct {
	column int
	source int       // the row of the input that it came from
	rest   Vector[T] // the column equals rest·c; no earlier pivot's column occurs in it
}

// An elimination takes pivots so as to keep the matrix sparse: in a shortest
// row, the column that the fewest rows use (Markowitz, "The elimination form
// of the inverse and its application to linear programming").
type elimination[T any] struct {
	field  field[T]
	free   []bool      // columns that must not be pivots; nil if there are none
	rows   []Vector[T] // what remains of each row
	users  [][]int32   // for each column the rows that use it, and some that once did
	count  []int32     // for each column how many rows use it
	live   int         // the columns in use
	size   int         // the entries held, in rows and pivots
	queue  rowQueue
	pivots []pivot[T]
	buffer Vector[T]
}

// newElimination first settles the columns that rows of one entry force to
// zero, which needs no arithmetic, and then copies what is left.
func newElimination[T any](ctx context.Context, f field[T], rows []Vector[T], width int, free []bool) (*elimination[T], error) {
	e := &elimination[T]{field: f, free: free, rows: rows}
	if err := e.index(ctx, width); err != nil {
		return nil, err
	}
	settled, err := e.peel(ctx)
	if err != nil {
		return nil, err
	}
	e.rows, e.queue = make([]Vector[T], len(rows)), newRowQueue(len(rows))
	slab := make(Vector[T], 0, e.size)
	for i := len(rows) - 1; i >= 0; i-- {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for _, entry := range rows[i] {
			if !settled[entry.Index] {
				slab = append(slab, entry)
			}
		}
		if n := len(slab); n > 0 {
			e.rows[i], slab = slab[:n:n], slab[n:]
			e.queue.push(i, n)
		}
	}
	if len(e.pivots) > 0 {
		err = e.index(ctx, width)
	}
	return e, err
}

// checkEvery is how many cheap steps pass between looks at the context.
const checkEvery = 1 << 12

func (e *elimination[T]) index(ctx context.Context, width int) error {
	e.count, e.users, e.size, e.live = make([]int32, width), make([][]int32, width), 0, 0
	for _, row := range e.rows {
		e.size += len(row)
		for _, entry := range row {
			e.count[entry.Index]++
		}
	}
	slab := make([]int32, e.size)
	for j, n := range e.count {
		e.users[j], slab = slab[:0:n], slab[n:]
		e.live += min(1, int(n))
	}
	for i, row := range e.rows {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for _, entry := range row {
			e.users[entry.Index] = append(e.users[entry.Index], int32(i))
		}
	}
	return nil
}

// peel takes every pivot that is alone in its row, or comes to be so.
func (e *elimination[T]) peel(ctx context.Context) (settled []bool, err error) {
	settled = make([]bool, len(e.count))
	lengths := make([]int32, len(e.rows))
	var single []int32
	for i, row := range e.rows {
		if lengths[i] = int32(len(row)); len(row) == 1 {
			single = append(single, int32(i))
		}
	}
	for next := 0; next < len(single); next++ {
		if next%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		i := single[next]
		if lengths[i] == 0 {
			continue
		}
		at := slices.IndexFunc(e.rows[i], func(entry Entry[T]) bool { return !settled[entry.Index] })
		column := e.rows[i][at].Index
		settled[column] = true
		e.pivots = append(e.pivots, pivot[T]{column: column, source: int(i)})
		e.size -= len(e.users[column])
		for _, user := range e.users[column] {
			if lengths[user]--; lengths[user] == 1 {
				single = append(single, user)
			}
		}
	}
	return settled, nil
}

// run takes pivots until no row is left, or until stop, which is told how many
// entries the next step would touch, returns true.
func (e *elimination[T]) run(stop func(work int) bool) error {
	for {
		i, ok := e.queue.shortest()
		if !ok {
			return e.field.err()
		}
		at := e.choose(e.rows[i])
		if stop(len(e.rows[i]) * int(e.count[e.rows[i][at].Index])) {
			return nil
		}
		if err := e.step(i, at); err != nil {
			return err
		}
	}
}

// choose returns the place of the best pivot in a row. It takes a column meant
// to stay free only if there is no other.
func (e *elimination[T]) choose(row Vector[T]) (best int) {
	least := -1
	for at, entry := range row {
		if e.free != nil && e.free[entry.Index] {
			continue
		}
		if cost := int(e.count[entry.Index]) * (1 + e.field.cost(entry.Value)); least < 0 || cost < least {
			best, least = at, cost
		}
	}
	return best
}

func (e *elimination[T]) step(i, at int) error {
	row, column := e.rows[i], e.rows[i][at].Index
	e.queue.remove(i, len(row))
	e.rows[i] = nil
	for _, entry := range row {
		e.use(entry.Index, -1)
	}
	value := row[at].Value
	rest := slices.Delete(row, at, at+1)
	if len(rest) > 0 {
		var zero T
		scale := e.field.neg(e.field.inv(value))
		for k := range rest {
			rest[k].Value = e.field.mulAdd(zero, rest[k].Value, scale)
		}
	}
	e.pivots = append(e.pivots, pivot[T]{column, i, rest})
	for n, user := range e.users[column] {
		if n%256 == 0 {
			if err := e.field.err(); err != nil {
				return err
			}
		}
		if factor, ok := e.rows[user].At(column); ok {
			e.substitute(int(user), column, factor, rest)
		}
		if e.size > maxEntries {
			return ErrTooLarge
		}
	}
	e.users[column] = nil
	return nil
}

// substitute replaces a column of row i, where it has the value factor, by rest.
func (e *elimination[T]) substitute(i, column int, factor T, rest Vector[T]) {
	var zero T
	row, sum := e.rows[i], e.buffer[:0]
	for a, b := 0, 0; a < len(row) || b < len(rest); {
		switch {
		case b == len(rest) || a < len(row) && row[a].Index < rest[b].Index:
			if row[a].Index != column {
				sum = append(sum, row[a])
			}
			a++
		case a == len(row) || row[a].Index > rest[b].Index:
			j := rest[b].Index
			sum = append(sum, Entry[T]{j, e.field.mulAdd(zero, factor, rest[b].Value)})
			e.users[j] = append(e.users[j], int32(i))
			e.use(j, 1)
			b++
		default:
			if value := e.field.mulAdd(row[a].Value, factor, rest[b].Value); e.field.isZero(value) {
				e.use(row[a].Index, -1)
			} else {
				sum = append(sum, Entry[T]{row[a].Index, value})
			}
			a, b = a+1, b+1
		}
	}
	e.use(column, -1)
	e.buffer, e.size = sum, e.size+len(sum)-len(row)
	e.queue.remove(i, len(row))
	switch {
	case len(sum) == 0:
		e.rows[i] = nil
		return
	case len(sum) > cap(row):
		row = make(Vector[T], 0, len(sum)+len(sum)/4)
	}
	e.rows[i] = append(row[:0], sum...)
	e.queue.push(i, len(sum))
}

func (e *elimination[T]) use(column int, change int32) {
	before := e.count[column]
	e.count[column] += change
	e.live += int(min(1, before+change) - min(1, before))
}

// substituteBack rewrites every pivot in the columns that are no pivots.
func (e *elimination[T]) substituteBack() error {
	var zero T
	width := len(e.count)
	solved := make([]*pivot[T], width)
	sums, touched := make([]T, width), make([]bool, width)
	var columns []int
	add := func(j int, a, b T) {
		if sums[j] = e.field.mulAdd(sums[j], a, b); !touched[j] {
			touched[j], columns = true, append(columns, j)
		}
	}
	size := 0
	for n := len(e.pivots) - 1; n >= 0; n-- {
		p := &e.pivots[n]
		for _, entry := range p.rest {
			if later := solved[entry.Index]; later == nil {
				add(entry.Index, entry.Value, e.field.one())
			} else {
				for _, term := range later.rest {
					add(term.Index, entry.Value, term.Value)
				}
			}
		}
		slices.Sort(columns)
		p.rest = p.rest[:0]
		for _, j := range columns {
			if !e.field.isZero(sums[j]) {
				p.rest = append(p.rest, Entry[T]{j, sums[j]})
			}
			sums[j], touched[j] = zero, false
		}
		solved[p.column], columns = p, columns[:0]
		if size += len(p.rest); size > maxEntries {
			return ErrTooLarge
		}
		if err := e.field.err(); err != nil {
			return err
		}
	}
	return nil
}

// kernel returns, after substituteBack, a vector for each column that is no
// pivot, with 1 there and 0 in the other such columns.
func (e *elimination[T]) kernel() []Vector[T] {
	values := make([]Vector[T], len(e.count))
	identity := make(Vector[T], len(e.count))
	for j := range values {
		identity[j] = Entry[T]{j, e.field.one()}
		values[j] = identity[j : j+1]
	}
	for _, p := range e.pivots {
		values[p.column] = p.rest
	}
	return slices.DeleteFunc(Transpose(values, len(values)), func(v Vector[T]) bool { return len(v) == 0 })
}

// equations returns, after substituteBack, a row for each pivot with 1 in its
// column, by ascending column.
func (e *elimination[T]) equations() []Vector[T] {
	slices.SortFunc(e.pivots, func(a, b pivot[T]) int { return a.column - b.column })
	rows := make([]Vector[T], len(e.pivots))
	for i, p := range e.pivots {
		row := append(make(Vector[T], 0, len(p.rest)+1), Entry[T]{p.column, e.field.one()})
		for _, entry := range p.rest {
			row = append(row, Entry[T]{entry.Index, e.field.neg(entry.Value)})
		}
		sortEntries(row)
		rows[i] = row
	}
	return rows
}
