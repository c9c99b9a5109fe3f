package poly

import (
	"context"
	"math/bits"

	"github.com/moiety-crn/moiety/engine/rat"
)

// Long products and quotients pack each monomial into three words, laid out for
// that one operation, and merge rows of terms through a heap (Monagan and
// Pearce, "Sparse polynomial division using a heap"). Terms then come out in
// order, and only those that survive are unpacked.

const (
	minPackedWork = 64      // products of terms below which packing does not pay
	checkInterval = 1 << 14 // products between looks at the context
)

// A key holds by how much a monomial's degree falls short of a bound, and then
// its exponents from the last variable to the first. Keys rise as monomials
// fall, and add as they multiply.
type key struct{ high, middle, low uint64 }

func (a key) add(b key) key { return key{a.high + b.high, a.middle + b.middle, a.low + b.low} }

func (a key) less(b key) bool {
	_, borrow := bits.Sub64(a.low, b.low, 0)
	_, borrow = bits.Sub64(a.middle, b.middle, borrow)
	_, borrow = bits.Sub64(a.high, b.high, borrow)
	return borrow != 0
}

type field struct {
	variable    int32
	word, shift uint8
	mask        uint64
}

type packing struct {
	fields      []field // by rising variable
	degreeShift int
	arena       Monomial
}

// newPacking lays out keys for monomials within the bounds, if they fit.
func newPacking(degrees Monomial, degree int) (*packing, bool) {
	k := &packing{fields: make([]field, len(degrees)), degreeShift: 64 - bits.Len(uint(degree))}
	word, free := 0, k.degreeShift
	for i := len(degrees) - 1; i >= 0; i-- {
		width := bits.Len32(uint32(degrees[i].Exp))
		if width > free {
			word, free = word+1, 64
		}
		free -= width
		k.fields[i] = field{degrees[i].Var, uint8(word), uint8(free), 1<<width - 1}
		if word > 2 {
			return nil, false
		}
	}
	return k, true
}

func (k *packing) pack(m Monomial, degreeBound int) key {
	var words [4]uint64
	at := 0
	for _, power := range m {
		for k.fields[at].variable != power.Var {
			at++
		}
		words[k.fields[at].word&3] |= uint64(power.Exp) << k.fields[at].shift
		degreeBound -= int(power.Exp)
	}
	return key{words[0] | uint64(degreeBound)<<k.degreeShift, words[1], words[2]}
}

func (k *packing) packAll(p Poly) []key {
	keys, degree := make([]key, p.Len()), p.Degree()
	for i, t := range p.terms {
		keys[i] = k.pack(t.Mono, degree)
	}
	return keys
}

func (k *packing) unpack(a key) Monomial {
	if cap(k.arena) < len(k.fields) {
		k.arena = make(Monomial, 32*len(k.fields))
	}
	words, n := [4]uint64{a.high, a.middle, a.low}, 0
	for _, f := range k.fields {
		exponent := words[f.word&3] >> (f.shift & 63) & f.mask
		k.arena[n] = Power{f.variable, int32(exponent)}
		n += int(min(exponent, 1))
	}
	m := k.arena[:n:n]
	k.arena = k.arena[n:]
	return m
}

// A cursor is the next product in a row of them.
type cursor struct {
	key         key
	row, column int32
}

// A cursorHeap has the least key first.
type cursorHeap []cursor

func (h *cursorHeap) push(c cursor) {
	*h = append(*h, c)
	s, i := *h, len(*h)-1
	for ; i > 0 && c.key.less(s[(i-1)/2].key); i = (i - 1) / 2 {
		s[i] = s[(i-1)/2]
	}
	s[i] = c
}

func (h cursorHeap) replaceTop(c cursor) {
	i := 0
	for child := 1; child < len(h); child = 2*i + 1 {
		if child+1 < len(h) && h[child+1].key.less(h[child].key) {
			child++
		}
		if !h[child].key.less(c.key) {
			break
		}
		h[i], i = h[child], child
	}
	h[i] = c
}

// advance moves the first cursor on, and drops it at the end of its row.
func (h *cursorHeap) advance(rows, columns []key) (ended bool) {
	c := (*h)[0]
	if c.column++; int(c.column) < len(columns) {
		c.key = rows[c.row].add(columns[c.column])
		h.replaceTop(c)
		return false
	}
	if c, *h = (*h)[len(*h)-1], (*h)[:len(*h)-1]; len(*h) > 0 {
		h.replaceTop(c)
	}
	return true
}

// mulPacked is mul for a p no longer than q; ok is false if it does not apply.
func (p Poly) mulPacked(q Poly, goOn func(terms int) error) (product Poly, ok bool, err error) {
	if p.Len()*min(q.Len(), minPackedWork) < minPackedWork {
		return product, false, nil
	}
	k, ok := newPacking(outline(p).degrees.Mul(outline(q).degrees), p.Degree()+q.Degree())
	if !ok {
		return product, false, nil
	}
	rows, columns := k.packAll(p), k.packAll(q)
	heap, terms := cursorHeap{{key: rows[0].add(columns[0])}}, make([]Term, 0, 2*q.Len())
	for steps := 1; len(heap) > 0; {
		top, sum := heap[0].key, rat.Rat{}
		for ; len(heap) > 0 && heap[0].key == top; steps++ {
			c := heap[0]
			sum = sum.Add(p.terms[c.row].Coef.Mul(q.terms[c.column].Coef))
			if heap.advance(rows, columns); c.column == 0 && int(c.row)+1 < len(rows) {
				heap.push(cursor{key: rows[c.row+1].add(columns[0]), row: c.row + 1})
			}
			if steps%checkInterval == 0 || sum.BitLen() > 1024 {
				if err := goOn(len(terms)); err != nil {
					return Poly{}, true, err
				}
			}
		}
		if !sum.IsZero() {
			terms = append(terms, Term{sum, k.unpack(top)})
		}
	}
	return Poly{terms}, true, goOn(len(terms))
}

// Quotient is Divide for long polynomials: it is faster, and honours ctx.
func (p Poly) Quotient(ctx context.Context, q Poly) (quotient Poly, divides bool, err error) {
	if q.Len() == 1 || p.Len() < 8 {
		quotient, divides = p.Divide(q)
		return quotient, divides, ctx.Err()
	}
	degrees, below := outline(p).degrees, outline(q).degrees
	if !below.Divides(degrees) || q.Degree() > p.Degree() {
		return Poly{}, false, nil
	}
	k, ok := newPacking(degrees, p.Degree())
	if !ok {
		quotient, divides = p.Divide(q)
		return quotient, divides, ctx.Err()
	}
	return k.divide(ctx, p, q, degrees.Quo(below))
}

// divide has a row for each later term of q, which runs through the quotient
// and waits when it has caught up. The quotient's exponents must lie within room.
func (k *packing) divide(ctx context.Context, p, q Poly, room Monomial) (Poly, bool, error) {
	dividend, rows := k.packAll(p), k.packAll(q)
	inverse, degree := q.Lead().Coef.Inv(), p.Degree()-q.Degree()
	var (
		terms   []Term
		columns []key
		heap    cursorHeap
		waiting []int32
	)
	for row := 1; row < len(rows); row++ {
		waiting = append(waiting, int32(row))
	}
	for next, steps := 0, 0; next < len(dividend) || len(heap) > 0; {
		var top key
		var sum rat.Rat
		if len(heap) > 0 && (next == len(dividend) || heap[0].key.less(dividend[next])) {
			top = heap[0].key
		} else {
			top, sum, next = dividend[next], p.terms[next].Coef, next+1
		}
		for ; len(heap) > 0 && heap[0].key == top; steps++ {
			c := heap[0]
			if sum = sum.Sub(q.terms[c.row].Coef.Mul(terms[c.column].Coef)); heap.advance(rows, columns) {
				waiting = append(waiting, c.row)
			}
			if (steps%checkInterval == 0 || sum.BitLen() > 1024) && ctx.Err() != nil {
				return Poly{}, false, ctx.Err()
			}
		}
		if sum.IsZero() {
			continue
		}
		column := key{top.high - rows[0].high, top.middle - rows[0].middle, top.low - rows[0].low}
		// Exponents within room cannot carry, so that a borrow shows here.
		m := k.unpack(column)
		if !m.Divides(room) || k.pack(m, degree) != column {
			return Poly{}, false, nil
		}
		for _, row := range waiting {
			heap.push(cursor{rows[row].add(column), row, int32(len(columns))})
		}
		terms, columns, waiting = append(terms, Term{sum.Mul(inverse), m}), append(columns, column), waiting[:0]
	}
	return Poly{terms}, true, nil
}
