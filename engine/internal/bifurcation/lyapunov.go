package bifurcation

import (
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// On the centre manifold of a Hopf point the flow is w′ = iω·w + c·w·|w|² + …
// With J·q = iω·q, and B and C the second and third derivatives of the system,
//
//	−J·h₁₁ = B(q, q̄)
//	(2iω − J)·h₂₀ = B(q, q)
//	(iω − J)·h₂₁ + 2c·q = C(q, q, q̄) + B(q̄, h₂₀) + 2·B(q, h₁₁)
//
// (Kuznetsov, "Numerical normalization techniques for all codim 2 bifurcations of
// equilibria in ODE's"). The real part of c has the sign of the first Lyapunov
// coefficient. All is computed in intervals, so a sign that comes out is proved.

type complexVector struct{ re, im []interval.Float }

func zeroVector(n int) complexVector {
	return complexVector{re: make([]interval.Float, n), im: make([]interval.Float, n)}
}

func (a complexVector) conjugate() complexVector {
	b := complexVector{re: a.re, im: slices.Clone(a.im)}
	for j, value := range a.im {
		b.im[j] = value.Neg()
	}
	return b
}

func sum(vectors ...complexVector) complexVector {
	total := zeroVector(len(vectors[0].re))
	for _, v := range vectors {
		for j := range v.re {
			total.re[j], total.im[j] = total.re[j].Add(v.re[j]), total.im[j].Add(v.im[j])
		}
	}
	return total
}

// derivatives evaluates the second and third derivatives of some rows on a box.
type derivatives struct {
	box     []interval.Float
	orders  [4][]program.Ref // the derivative of each order, along as many vectors among the inputs
	machine *program.Intervals[interval.Float]
	smooth  bool // so far
}

func (f *Family) derivativesOn(rows []int, box []interval.Float) *derivatives {
	n, names := len(f.Variables), f.Names()
	for k := range 3 * n {
		names = append(names, "#"+strconv.Itoa(k))
	}
	p := program.New(names)
	d := &derivatives{box: box, smooth: true}
	d.orders[0] = p.Add(indices.Pick(f.Rows, rows)...)
	for order := 1; order <= 3; order++ {
		direction := make([]program.Ref, n)
		for j := range direction {
			direction[j] = program.Ref(1 + order*n + j)
		}
		d.orders[order] = p.Along(d.orders[order-1], direction)
	}
	d.machine = program.Enclose(p, interval.Float{}, slices.Concat(d.orders[2], d.orders[3]))
	return d
}

// apply returns the derivative along two or three complex vectors, as the sum over their parts.
func (d *derivatives) apply(vectors ...complexVector) complexVector {
	n, outputs := len(d.box)-1, d.orders[len(vectors)]
	total, inputs := zeroVector(n), make([]interval.Float, 4*n+1)
	copy(inputs, d.box)
	for imaginary := range 1 << len(vectors) {
		powerOfI := 0
		for k, v := range vectors {
			part := v.re
			if imaginary>>k&1 == 1 {
				part, powerOfI = v.im, powerOfI+1
			}
			copy(inputs[(k+1)*n+1:], part)
		}
		d.machine.Run(inputs)
		d.smooth = d.smooth && d.machine.Regularity(outputs) == program.Continuous
		target := [][]interval.Float{total.re, total.im}[powerOfI%2]
		for i, ref := range outputs {
			value := d.machine.Value(ref)
			if powerOfI >= 2 {
				value = value.Neg()
			}
			target[i] = target[i].Add(value)
		}
	}
	return total
}

type intervalRow = []interval.Entry[interval.Float]

// shifted returns i·shift − J as a real matrix of twice the order. The rows of laws have no shift.
func shifted(jacobian []intervalRow, face Face, shift interval.Float) []intervalRow {
	n := len(face.Whole)
	rows := make([]intervalRow, 2*n)
	add := func(i, j int, value interval.Float) {
		rows[i] = append(rows[i], interval.Entry[interval.Float]{Column: j, Value: value})
	}
	for i, row := range face.Whole {
		for _, e := range jacobian[row] {
			if e.Column < n {
				add(i, e.Column, e.Value.Neg())
				add(n+i, n+e.Column, e.Value.Neg())
			}
		}
		if row == i {
			add(i, n+i, shift.Neg())
			add(n+i, i, shift)
		}
	}
	return rows
}

// lyapunovSign returns the sign of the first Lyapunov coefficient at the Hopf point
// in a box, or 0 if it is not proved. The coordinate pivot of q is 1.
func (f *Family) lyapunovSign(face Face, box []interval.Float, q complexVector, pivot int, omega interval.Float) int {
	n := len(f.Variables)
	jacobian, solved := f.equations.Slopes(box)
	middle := make([]float64, n)
	for j := range middle {
		middle[j] = max(box[j].Magnitude(), q.re[j].Magnitude()*box[pivot].Magnitude())
	}
	size := slices.Repeat(sizes(middle, n), 2)
	solve := func(matrix []intervalRow, b complexVector) complexVector {
		x, ok := newton.EncloseLinear(matrix, slices.Concat(b.re, b.im), size)
		if solved = solved && ok; !ok {
			return zeroVector(n)
		}
		return complexVector{re: x[:n], im: x[n:]}
	}
	d, conjugate := f.derivativesOn(face.Whole, box), q.conjugate()
	h11 := solve(shifted(jacobian, face, interval.Point(0)), d.apply(q, conjugate))
	h20 := solve(shifted(jacobian, face, omega.Add(omega)), d.apply(q, q))
	// Any multiple of q may be added to h₂₁, so its coordinate pivot is free to hold 2c.
	bordered := shifted(jacobian, face, omega)
	for k := range bordered {
		bordered[k] = slices.DeleteFunc(bordered[k], func(e interval.Entry[interval.Float]) bool { return e.Column%n == pivot })
		if i := k % n; face.Whole[i] == i {
			byReal, byImaginary := q.re[i], q.im[i].Neg()
			if k >= n {
				byReal, byImaginary = q.im[i], q.re[i]
			}
			bordered[k] = append(bordered[k], intervalRow{{Column: pivot, Value: byReal}, {Column: n + pivot, Value: byImaginary}}...)
		}
	}
	mean := d.apply(q, h11)
	c := solve(bordered, sum(d.apply(q, q, conjugate), d.apply(conjugate, h20), mean, mean)).re[pivot]
	if !solved || !d.smooth {
		return 0
	}
	return interval.Sign(c)
}
