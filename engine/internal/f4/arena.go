package f4

// arena hands out slices that all die together, and reuses their memory.
type arena struct {
	chunks [][]uint32
	next   int // the first chunk not yet drawn on
	free   []uint32
	taken  int64
}

func (a *arena) reset() { a.next, a.free, a.taken = 0, nil, 0 }

// take returns n words of arbitrary content.
func (a *arena) take(n int) []uint32 {
	for len(a.free) < n {
		if a.next == len(a.chunks) {
			a.chunks = append(a.chunks, make([]uint32, max(n, 256<<min(a.next, 10))))
		}
		a.free = a.chunks[a.next]
		a.next++
	}
	s := a.free[:n:n]
	a.free, a.taken = a.free[n:], a.taken+int64(n)
	return s
}

func (a *arena) copy(s []uint32) []uint32 { return append(a.take(len(s))[:0], s...) }

// grow makes room for n more elements. It doubles the capacity, where append
// would add a quarter and so leave four times the final size as garbage.
func grow[S ~[]E, E any](s S, n int) S {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make(S, 0, max(len(s)+n, 2*cap(s), 16)), s...)
}
