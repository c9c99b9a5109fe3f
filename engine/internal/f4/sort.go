package f4

import (
	"math/bits"
	"slices"
)

// sortDescending sorts monomials. In a graded order it sorts integers that
// hold as much of each monomial as fits, and compares only where those tie.
// keys is as long as ids, and is overwritten.
func (t *table) sortDescending(ids []uint32, keys []uint64) {
	byComparison := func(a, b uint32) int { return t.compare(b, a) }
	if !t.order.graded() || len(ids) < 32 {
		slices.SortFunc(ids, byComparison)
		return
	}
	idBits := t.sortKeys(ids, keys)
	slices.Sort(keys)
	start := 0
	for i, key := range keys {
		ids[i] = uint32(key & (1<<idBits - 1))
		if i+1 == len(keys) || (key^keys[i+1])>>idBits != 0 {
			if i > start {
				slices.SortFunc(ids[start:i+1], byComparison)
			}
			start = i + 1
		}
	}
}

// sortKeys packs, from the top: the complement of the degree, the powers from
// the last backwards, and in the lowest idBits the monomial's number.
func (t *table) sortKeys(ids []uint32, keys []uint64) (idBits int) {
	var degrees, exponents int32
	for _, id := range ids {
		degrees |= t.entries[id].degree
		for _, p := range t.at(id) {
			exponents |= p.Exp - 1
		}
	}
	idBits = bits.Len(uint(t.len()))
	degreeBits, expBits := bits.Len32(uint32(degrees)), bits.Len32(uint32(exponents))
	powerBits := expBits + bits.Len(uint(len(t.order.weights)-1))
	for i, id := range ids {
		m, used := t.at(id), degreeBits
		key := uint64(degrees-t.entries[id].degree) << (64 - used)
		for k := len(m) - 1; k >= 0 && used < 64-idBits; k, used = k-1, used+powerBits {
			key |= (uint64(m[k].Var)<<expBits | uint64(m[k].Exp-1)) << (64 - powerBits) >> used
		}
		keys[i] = key>>idBits<<idBits | uint64(id)
	}
	return idBits
}
