package f4

// arena hands out slices that all die together, and reuses their memory.
type arena[T any] struct {
	chunks  [][]T // the length of each is the part handed out
	current int
	taken   int64
}

func (a *arena[T]) reset() {
	for i := range a.chunks {
		a.chunks[i] = a.chunks[i][:0]
	}
	a.current, a.taken = 0, 0
}

// take returns n elements of arbitrary content.
func (a *arena[T]) take(n int) []T {
	a.taken += int64(n)
	for ; ; a.current++ {
		if a.current == len(a.chunks) {
			a.chunks = append(a.chunks, make([]T, 0, max(min(8*n, n+1<<16), 32<<min(a.current, 9))))
		}
		if chunk := a.chunks[a.current]; len(chunk)+n <= cap(chunk) {
			end := len(chunk) + n
			a.chunks[a.current] = chunk[:end]
			return chunk[len(chunk):end:end]
		}
	}
}

func (a *arena[T]) copy(s []T) []T { return append(a.take(len(s))[:0], s...) }

// grow makes room for n more elements. It doubles the capacity, where append
// would add a quarter and so leave four times the final size as garbage.
func grow[S ~[]E, E any](s S, n int) S {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make(S, 0, max(len(s)+n, 2*cap(s), 16)), s...)
}

// resized returns n elements of arbitrary content, in s if they fit.
func resized[S ~[]E, E any](s S, n int) S { return grow(s[:0], n)[:n] }
