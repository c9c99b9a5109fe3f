package poly

import (
	"container/heap"
	"math/bits"
	"slices"
)

// An accumulator sums products of terms in an open-addressed hash table, and
// allocates only for a monomial that it has not seen.
type accumulator struct {
	terms   []Term
	slots   []int32 // an index into terms, plus one
	scratch Monomial
}

func newAccumulator(expected int) *accumulator {
	return &accumulator{terms: make([]Term, 0, 2*expected), slots: make([]int32, 4<<bits.Len(uint(expected)))}
}

// slot returns where m is, or where it belongs.
func (s *accumulator) slot(m Monomial) *int32 {
	var hash uint64
	for _, p := range m {
		hash = bits.RotateLeft64((hash+uint64(p.Var)<<20+uint64(p.Exp))*0x9e3779b97f4a7c15, 29)
	}
	for i := hash * 0xbf58476d1ce4e5b9 >> 32; ; i++ {
		slot := &s.slots[i&uint64(len(s.slots)-1)]
		if *slot == 0 || s.terms[*slot-1].Mono.Equal(m) {
			return slot
		}
	}
}

// addProduct adds a*b, and reports whether its monomial is new.
func (s *accumulator) addProduct(a, b Term) bool {
	s.scratch = appendProduct(s.scratch[:0], a.Mono, b.Mono)
	coef, slot := a.Coef.Mul(b.Coef), s.slot(s.scratch)
	if *slot != 0 {
		t := &s.terms[*slot-1]
		t.Coef = t.Coef.Add(coef)
		return false
	}
	s.terms = append(s.terms, Term{coef, slices.Clone(s.scratch)})
	*slot = int32(len(s.terms))
	if 2*len(s.terms) > len(s.slots) {
		s.slots = make([]int32, 4*len(s.slots))
		for i, t := range s.terms {
			*s.slot(t.Mono) = int32(i + 1)
		}
	}
	return true
}

// A termHeap orders an accumulator's terms, the greatest first.
type termHeap struct {
	*accumulator
	order []int32
}

func (h *termHeap) add(a, b Term) {
	if h.addProduct(a, b) {
		heap.Push(h, nil)
	}
}

func (h *termHeap) Len() int      { return len(h.order) }
func (h *termHeap) Swap(i, j int) { h.order[i], h.order[j] = h.order[j], h.order[i] }
func (h *termHeap) Less(i, j int) bool {
	return h.terms[h.order[i]].Mono.Compare(h.terms[h.order[j]].Mono) > 0
}

// Push enters the newest term, and Pop drops one: neither boxes an index.
func (h *termHeap) Push(any) { h.order = append(h.order, int32(len(h.terms)-1)) }
func (h *termHeap) Pop() any { h.order = h.order[:len(h.order)-1]; return nil }
