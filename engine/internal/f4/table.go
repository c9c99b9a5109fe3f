package f4

import (
	"cmp"
	"math/bits"
	"slices"
)

// none marks the absence of a monomial or column.
const none = ^uint32(0)

// table interns monomials and numbers them from 0.
type table struct {
	order   *ordering
	masker  masker // nil in a matrix's table
	slots   []slot // open addressing; the length is a power of two
	shift   uint   // leaves as many bits of a fingerprint as index slots
	prints  []fingerprint
	entries []entry
	pages   []Monomial // all monomials, end to end; a page never moves
	page    int        // the one being filled
	powers  int64      // room in all pages
	scratch Monomial
	err     error // ErrOverflow or ErrCollision, once it has happened
}

type slot struct {
	lo   uint64
	hi   uint32
	next uint32 // the monomial's number plus one; zero if the slot is free
}

type entry struct {
	page       uint32
	start, end uint32 // in that page
	degree     int32
}

func newTable(order *ordering) *table {
	t := &table{order: order}
	t.resize(64)
	return t
}

func (t *table) len() int { return len(t.entries) }

func (t *table) bytes() int64 {
	return 16*int64(len(t.slots)) + 32*int64(cap(t.entries)) + 8*t.powers
}

// reset empties the table and keeps its memory.
func (t *table) reset() {
	if 8*t.len() < len(t.slots) {
		t.slots = t.slots[:max(64, len(t.slots)/16)]
	}
	clear(t.slots)
	t.shift = uint(bits.LeadingZeros64(uint64(len(t.slots) - 1)))
	t.prints, t.entries, t.page = t.prints[:0], t.entries[:0], 0
	for i := range t.pages {
		t.pages[i] = t.pages[i][:0]
	}
}

// nextSize lets a small table grow faster, to rehash it less often.
func nextSize(size int) int {
	if size <= 1<<16 {
		return 4 * size
	}
	return 2 * size
}

func (t *table) resize(size int) {
	t.slots = resized(t.slots, size)
	clear(t.slots)
	t.shift = uint(bits.LeadingZeros64(uint64(size - 1)))
	for id, f := range t.prints {
		t.place(f, uint32(id))
	}
}

func (t *table) place(f fingerprint, id uint32) {
	i := f.lo >> t.shift
	for t.slots[i].next != 0 {
		i = (i + 1) & uint64(len(t.slots)-1)
	}
	t.slots[i] = slot{f.lo, f.hi, id + 1}
}

// at returns a monomial, which is valid until the table is reset.
func (t *table) at(id uint32) Monomial {
	e := &t.entries[id]
	return t.pages[e.page][e.start:e.end:e.end]
}

func (t *table) mask(id uint32) uint64 { return t.masker.of(t.at(id)) }

// find returns the number of a monomial, or none.
func (t *table) find(f fingerprint) uint32 {
	for i := f.lo >> (t.shift & 63); ; i = (i + 1) & uint64(len(t.slots)-1) {
		if s := &t.slots[i]; s.lo == f.lo && s.hi == f.hi || s.next == 0 {
			return s.next - 1
		}
	}
}

// findProducts sets ids[i] to the number of the monomial whose fingerprint is
// shift plus prints[terms[i]]. It stops at the first that is absent, and
// returns how many it has set.
func (t *table) findProducts(ids, terms []uint32, prints []fingerprint, shift fingerprint) int {
	slots, down := t.slots, t.shift&63
	for k, term := range terms[:len(ids)] {
		f := shift.plus(prints[term])
		s := &slots[f.lo>>down]
		for i := f.lo >> down; s.next != 0 && (s.lo != f.lo || s.hi != f.hi); s = &slots[i] {
			i = (i + 1) & uint64(len(slots)-1)
		}
		if s.next == 0 {
			return k
		}
		ids[k] = s.next - 1
	}
	return len(ids)
}

func (t *table) intern(m Monomial) uint32 { return t.internProduct(fingerprintOf(m), m, nil) }

// internProduct returns the number of a·b, whose fingerprint is f.
func (t *table) internProduct(f fingerprint, a, b Monomial) uint32 {
	if id := t.find(f); id != none {
		t.confirm(id, a, b)
		return id
	}
	return t.add(f, a, b)
}

// confirm checks that the monomial that a fingerprint has found is a·b.
func (t *table) confirm(id uint32, a, b Monomial) {
	if t.scratch = appendProduct(t.scratch[:0], a, b); !slices.Equal(t.scratch, t.at(id)) {
		t.err = ErrCollision
	}
}

// add is internProduct for a monomial that is absent.
func (t *table) add(f fingerprint, a, b Monomial) uint32 {
	id, page := uint32(t.len()), t.pageFor(len(a)+len(b))
	start := len(*page)
	*page = appendProduct(*page, a, b)
	degree := t.order.degree((*page)[start:])
	if degree > maxDegree {
		t.err = ErrOverflow
	}
	t.prints = append(grow(t.prints, 1), f)
	t.entries = append(grow(t.entries, 1), entry{uint32(t.page), uint32(start), uint32(len(*page)), int32(degree)})
	if 2*t.len() > len(t.slots) {
		t.resize(nextSize(len(t.slots)))
	} else {
		t.place(f, id)
	}
	return id
}

// pageFor returns a page with room for n powers.
func (t *table) pageFor(n int) *Monomial {
	for ; ; t.page++ {
		if t.page == len(t.pages) {
			size := max(n, 128<<min(t.page, 9))
			t.pages, t.powers = append(t.pages, make(Monomial, 0, size)), t.powers+int64(size)
		}
		if page := &t.pages[t.page]; len(*page)+n <= cap(*page) {
			return page
		}
	}
}

// copyFrom interns a monomial of another table.
func (t *table) copyFrom(other *table, id uint32) uint32 {
	return t.internProduct(other.prints[id], other.at(id), nil)
}

func (t *table) compare(a, b uint32) int {
	if !t.order.graded() {
		return t.order.compareBlocks(t.at(a), t.at(b))
	}
	if c := cmp.Compare(t.entries[a].degree, t.entries[b].degree); c != 0 {
		return c
	}
	return compareReverse(t.at(a), t.at(b))
}
