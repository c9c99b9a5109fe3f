package f4

import "bytes"

// groupSize is the number of columns that share a mark.
const groupSize = 8

// accumulator reduces one sparse row at a time. Between rows it is all zero.
type accumulator struct {
	sums         []uint64
	marks        []byte // 1 for each group of columns that may be nonzero
	cols, coeffs []uint32
	store        arena[uint32] // holds the remainders
}

func (a *accumulator) reset(width int) {
	a.store.reset()
	groups := width/groupSize + 1
	if groups > cap(a.marks) {
		a.marks, a.sums = make([]byte, groups+groups/2), make([]uint64, (groups+groups/2)*groupSize)
	}
	a.marks, a.sums = a.marks[:groups], a.sums[:groups*groupSize]
}

// reduce returns the remainder of r, and credit less the entries that it has
// used. It gives up when that is negative.
func (a *accumulator) reduce(m *matrix, r row, credit int) (row, int) {
	f := &m.field
	if r.lead != none {
		a.sums[r.lead], a.marks[r.lead/groupSize] = 1, 1
	}
	a.subtract(&r, uint32(f.p-1), f.wrap)
	a.cols, a.coeffs = a.cols[:0], a.coeffs[:0]
	for group := 0; group < len(a.marks); group++ {
		if a.marks[group] == 0 {
			skip := bytes.IndexByte(a.marks[group:], 1)
			if skip < 0 {
				break
			}
			group += skip
		}
		for c := group * groupSize; c < (group+1)*groupSize; c++ {
			if a.sums[c] == 0 {
				continue
			}
			x := f.reduce(a.sums[c])
			a.sums[c] = 0
			if x == 0 || credit < 0 {
				continue
			}
			if pivot := m.pivots[c]; pivot == nil {
				a.cols, a.coeffs = append(a.cols, uint32(c)), append(a.coeffs, x)
			} else {
				m.noteUse(uint32(c))
				a.subtract(pivot, x, f.wrap)
				credit -= len(pivot.cols)
			}
		}
		a.marks[group] = 0
	}
	return row{cols: a.store.copy(a.cols), coeffs: a.store.copy(a.coeffs), lead: none}, credit
}

// subtract takes away x times r, apart from its lead.
func (a *accumulator) subtract(r *row, x uint32, wrap uint64) {
	sums, marks, coeffs := a.sums, a.marks, r.coeffs[:len(r.cols)]
	for i, c := range r.cols {
		sums[c] = subtract(sums[c], uint64(x)*uint64(coeffs[i]), wrap)
		marks[c/groupSize] = 1
	}
}
