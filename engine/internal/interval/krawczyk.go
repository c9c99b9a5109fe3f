package interval

import "slices"

// An Entry is a place in a row of a sparse matrix.
type Entry[T Number[T]] struct {
	Column int
	Value  T
}

// A Linearisation describes a function f, from n unknowns to n values, on a box
// that holds a centre c. The function must be continuously differentiable there.
type Linearisation[T Number[T]] struct {
	Offsets  []T          // the box, less c
	Residual []T          // holds f(c)
	Jacobian [][]Entry[T] // by rows; holds f′ at every point of the box
}

// Krawczyk returns K = −C·f(c) + (I − C·f′)·Offsets, for a matrix C of any
// numbers, which is best an approximate inverse of f′.
//
// Every root of f in the box lies in c + K. If K lies in the interior of
// Offsets, then x − C·f(x) contracts the box into itself: f has exactly one
// root there, f′ is regular throughout, and unique is true (Krawczyk,
// "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken";
// Rump, "Verification methods").
func (l Linearisation[T]) Krawczyk(c [][]T) (k []T, unique bool) {
	n := len(l.Offsets)
	if n == 0 {
		return nil, true
	}
	zero, minusOne := l.Offsets[0].From(Point(0)), l.Offsets[0].From(Point(-1))
	k, unique = make([]T, n), true
	zeros, defect := slices.Repeat([]T{zero}, n), make([]T, n)
	for i, row := range c {
		copy(defect, zeros)
		defect[i] = minusOne
		sum := zero
		for j, factor := range row {
			if IsZero(factor) {
				continue
			}
			sum = sum.Add(factor.Mul(l.Residual[j]))
			for _, e := range l.Jacobian[j] {
				defect[e.Column] = defect[e.Column].Add(factor.Mul(e.Value))
			}
		}
		for j, offset := range l.Offsets {
			sum = sum.Add(defect[j].Mul(offset))
		}
		k[i] = sum.Neg()
		unique = unique && k[i].Within(l.Offsets[i])
	}
	return k, unique
}
