package algebraic

import (
	"math"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
)

// encloseByKrawczyk proves a box around the point of the representation, without
// trusting that. It fails at a multiple root, and where the equations that are left
// with the zero coordinates are more than the others.
func (r *Root) encloseByKrawczyk(meter *limit.Meter, bits int) (bool, error) {
	var f *face
	for _, narrow := range [...]int{bits + 2, bits + 200, bits + 1000} {
		point, err := r.approximate(meter, narrow+32)
		if err != nil {
			return false, err
		}
		if f == nil {
			f = newFace(r.solutions.system.equations, point)
		}
		if len(f.equations) != len(f.unknowns) {
			return false, nil
		}
		// Floats come first, and need a residual that has all their bits.
		precise := narrow > bits+2
		if precise && r.solutions.verifyWork() < f.work(2*narrow, true) {
			return false, nil
		}
		if err := meter.Reserve(f.work(2*narrow, precise)); err != nil {
			return false, err
		}
		box, proved := f.prove(meter, point, narrow, precise)
		if !proved {
			continue
		}
		if r.unique == nil {
			r.unique, r.box, r.boxBits = box, box, narrow-2
			return true, nil
		}
		return true, r.keep(box, narrow-2)
	}
	return false, nil
}

// A face is what is left of the equations where some variables are 0.
type face struct {
	unknowns  []int
	equations []poly.Poly
}

func newFace(equations []poly.Poly, point []*big.Float) *face {
	f, zeros := &face{}, map[int]poly.Poly{}
	for v, x := range point {
		if x.Sign() == 0 {
			zeros[v] = poly.Poly{}
		} else {
			f.unknowns = append(f.unknowns, v)
		}
	}
	for _, p := range equations {
		if len(zeros) > 0 {
			p = p.Substitute(zeros)
		}
		if !p.IsZero() {
			f.equations = append(f.equations, p)
		}
	}
	return f
}

func (f *face) work(precision int, precise bool) (work float64) {
	n := float64(len(f.unknowns))
	for _, p := range f.equations {
		work += enclosureWork(p, precision)
	}
	if precise {
		return work*(1+min(n, 4)) + n*n*n*(200+4*limit.ProductWork(precision, precision))
	}
	return 1.5*work + 5*n*n*n + 1000*n
}

// prove applies Krawczyk's test within a relative 2^-bits of a point.
func (f *face) prove(meter *limit.Meter, point []*big.Float, bits int, precise bool) (box []interval.Big, proved bool) {
	box, offsets := around(point, bits, 2*bits)
	centre, sizes := make([]interval.Big, len(point)), make([]float64, len(f.unknowns))
	for v, x := range point {
		centre[v] = box[v].Exactly(x)
	}
	var l interval.Linearisation[interval.Big]
	for i, v := range f.unknowns {
		l.Offsets, l.Residual = append(l.Offsets, offsets[v]), append(l.Residual, encloseAt(f.equations[i], centre))
		size, _ := point[v].Float64()
		sizes[i] = math.Abs(size)
	}
	if len(f.unknowns) == 0 {
		return box, true
	}
	if !precise {
		return box, f.proveInFloats(l, box, sizes)
	}
	l.Jacobian = jacobian(f, box)
	inverse := newton.PreciseInverse(meter.Context(), l.Jacobian, sizes)
	if inverse == nil {
		return nil, false
	}
	_, proved = l.Krawczyk(inverse)
	return box, proved
}

func (f *face) proveInFloats(precise interval.Linearisation[interval.Big], box []interval.Big, sizes []float64) bool {
	rounded := func(values []interval.Big) (floats []interval.Float) {
		for _, x := range values {
			floats = append(floats, x.Float())
		}
		return floats
	}
	l := interval.Linearisation[interval.Float]{
		Offsets: rounded(precise.Offsets), Residual: rounded(precise.Residual), Jacobian: jacobian(f, rounded(box)),
	}
	n := len(sizes)
	matrix, lu := make([]float64, n*n), newton.NewLU(n)
	for i, row := range l.Jacobian {
		for _, e := range row {
			matrix[i*n+e.Column] = e.Value.Lo/2 + e.Value.Hi/2
		}
	}
	if !lu.Factor(matrix, sizes) {
		return false
	}
	inverse := make([]interval.Float, n*n)
	for i, x := range lu.Inverse() {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return false
		}
		inverse[i] = interval.Point(x)
	}
	_, proved := l.Krawczyk(slices.Collect(slices.Chunk(inverse, n)))
	return proved
}

func jacobian[T interval.Number[T]](f *face, box []T) [][]interval.Entry[T] {
	rows := make([][]interval.Entry[T], len(f.equations))
	for i, p := range f.equations {
		for _, v := range p.Vars() {
			column, _ := slices.BinarySearch(f.unknowns, v)
			rows[i] = append(rows[i], interval.Entry[T]{Column: column, Value: encloseAt(p.Derivative(v), box)})
		}
	}
	return rows
}
