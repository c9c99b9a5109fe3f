package lp

import (
	"math/bits"
	"slices"
)

type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }
func (s bitset) set(i int)      { s[i/64] |= 1 << (i % 64) }
func (s bitset) has(i int) bool { return s[i/64]&(1<<(i%64)) != 0 }

// setUnion sets s to the union of a and b, and returns its size.
func (s bitset) setUnion(a, b bitset) (size int) {
	for k := range s {
		s[k] = a[k] | b[k]
		size += bits.OnesCount64(s[k])
	}
	return size
}

func (s bitset) subsetOf(t bitset) bool {
	for k, word := range s {
		if word&^t[k] != 0 {
			return false
		}
	}
	return true
}

// A supportTree finds the supports that lie within a given set (Terzer and
// Stelling, "Large-scale computation of elementary flux modes with bit pattern trees").
type supportTree struct {
	common   bitset // what all supports below this node share
	leaves   []bitset
	children []*supportTree
}

func newSupportTree(rays []ray) *supportTree {
	supports := make([]bitset, len(rays))
	for k, r := range rays {
		supports[k] = r.support
	}
	return splitSupports(supports)
}

func splitSupports(supports []bitset) *supportTree {
	t := &supportTree{common: slices.Clone(supports[0])}
	for _, s := range supports {
		for k, word := range s {
			t.common[k] &= word
		}
	}
	if len(supports) <= 16 {
		t.leaves = supports
		return t
	}
	var with, without []bitset
	bit := evenestBit(supports)
	for _, s := range supports {
		if s.has(bit) {
			with = append(with, s)
		} else {
			without = append(without, s)
		}
	}
	t.children = []*supportTree{splitSupports(without), splitSupports(with)}
	return t
}

// evenestBit returns the bit that comes nearest to halving distinct supports.
func evenestBit(supports []bitset) int {
	counts := make([]int, 64*len(supports[0]))
	for _, s := range supports {
		for k, word := range s {
			for ; word != 0; word &= word - 1 {
				counts[64*k+bits.TrailingZeros64(word)]++
			}
		}
	}
	best, smallerSide := 0, 0
	for bit, count := range counts {
		if side := min(count, len(supports)-count); side > smallerSide {
			best, smallerSide = bit, side
		}
	}
	return best
}

// within counts the supports that lie within set, and may stop once it has enough.
func (t *supportTree) within(set bitset, enough int) (count int) {
	if !t.common.subsetOf(set) {
		return 0
	}
	for _, s := range t.leaves {
		if s.subsetOf(set) {
			count++
		}
	}
	for _, child := range t.children {
		if count < enough {
			count += child.within(set, enough-count)
		}
	}
	return count
}
