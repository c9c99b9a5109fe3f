package f4

// arena hands out slices that all die together, and reuses their memory.
type arena struct {
	chunks [][]uint32
	next   int // the first chunk not yet drawn on
	free   []uint32
}

func (a *arena) reset() { a.next, a.free = 0, nil }

// take returns n words of arbitrary content.
func (a *arena) take(n int) []uint32 {
	for len(a.free) < n {
		if a.next == len(a.chunks) {
			a.chunks = append(a.chunks, make([]uint32, max(n, 256<<min(a.next, 11))))
		}
		a.free = a.chunks[a.next]
		a.next++
	}
	s := a.free[:n:n]
	a.free = a.free[n:]
	return s
}
