package upoly

import "slices"

// Recurrence returns the monic polynomial of least degree that annihilates a
// sequence with at least twice as many terms (Massey, "Shift-register synthesis
// and BCH decoding"). It divides only once, at the end.
func (r Ring) Recurrence(sequence []uint64) Poly {
	size := len(sequence) + 1
	store := make([]uint64, 3*size)
	current, previous, next := store[:size], store[size:2*size], store[2*size:]
	current[0], previous[0] = 1, 1
	length, previousLength, gap, previousMiss := 0, 0, 1, uint64(1)
	for n := range sequence {
		miss := r.F.Convolve(current[:length+1], sequence[:n+1])
		if miss == 0 {
			gap++
			continue
		}
		clear(next[:n+2])
		r.F.AddMultiple(next[:length+1], current, previousMiss)
		r.F.AddMultiple(next[gap:gap+previousLength+1], previous, r.F.Neg(miss))
		if 2*length <= n {
			current, previous, next = next, current, previous
			length, previousLength, gap, previousMiss = n+1-length, length, 1, miss
		} else {
			current, next = next, current
			gap++
		}
	}
	slices.Reverse(current[:length+1])
	return r.Monic(current[:length+1])
}
