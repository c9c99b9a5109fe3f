package bifurcation

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// A Kind is what happens at a special point.
type Kind string

// The kinds.
const (
	Fold     Kind = "fold"     // two steady states meet and vanish
	Hopf     Kind = "hopf"     // a pair of eigenvalues crosses the imaginary axis
	Crossing Kind = "branch"   // a real eigenvalue passes 0 on a branch that goes on
	Boundary Kind = "boundary" // a branch leaves the region
)

// A Special is a point at which the steady states change.
type Special struct {
	Kind Kind
	At   []float64
	// Box is nil unless it is proved to hold a regular point of this kind.
	Box []interval.Float
	// Frequency is the imaginary part of the eigenvalues at a Hopf point.
	Frequency float64
	// Lyapunov is the proved sign of the first Lyapunov coefficient there, or 0.
	Lyapunov int
	// Unbounded are the variables that grow without bound towards a boundary point.
	Unbounded []int
	// Lost says that the branch could not be followed beyond a boundary point.
	Lost bool
}

// An extension is the equations of a face, with further unknowns and rows.
type extension struct {
	family  *Family
	face    Face
	program *program.Program
	all     []program.Ref // the family's rows
	rows    []program.Ref
	start   []float64
	floors  []float64
}

// extend returns the equations of a face near a point, in as many further unknowns as more has values.
func (f *Family) extend(face Face, at []float64, more ...float64) *extension {
	names := f.Names()
	for k := range more {
		names = append(names, "#"+strconv.Itoa(k))
	}
	e := &extension{family: f, face: face, program: program.New(names), start: slices.Concat(at, more), floors: make([]float64, len(names))}
	e.all = e.program.Add(f.Rows...)
	e.rows = indices.Pick(e.all, face.Rows)
	for _, j := range face.Zero {
		e.rows = append(e.rows, program.Ref(j))
	}
	copy(e.floors, f.Floors)
	return e
}

// vector returns the further unknowns that make the k-th vector with an entry for each variable.
func (e *extension) vector(k int) []program.Ref {
	n := len(e.family.Variables)
	refs := make([]program.Ref, n)
	for j := range refs {
		refs[j] = program.Ref(n + 1 + k*n + j)
	}
	return refs
}

// floorVector lets the entries of an eigenvector be zero, by measuring them against their variables.
func (e *extension) floorVector(vector []program.Ref, pivot int) {
	const least = 1e-3
	size := sizes(e.start, len(vector))
	for j, ref := range vector {
		e.floors[ref] = least * size[j] / size[pivot]
	}
}

// fix adds the row that an unknown has a whole value.
func (e *extension) fix(unknown program.Ref, value int64) {
	numbers := e.program.Add(expr.Int(-value), expr.Int(1))
	e.rows = append(e.rows, e.program.AddProduct(numbers[0], numbers[1], unknown))
}

// solve returns the root near the start, or nil, and a box that is proved to hold it, or nil.
func (e *extension) solve(ctx context.Context) (root []float64, box []interval.Float) {
	const steps = 20
	equations := newton.FromProgram(e.program, e.rows)
	root, converged := equations.Solve(e.start, newton.Search{Floors: e.floors, Steps: steps})
	if !converged {
		return nil, nil
	}
	box, proved := equations.Prove(ctx, root)
	if proved {
		for j, side := range box {
			if root[j] = side.Mid(); side.Has(0) {
				root[j] = 0
			}
		}
	}
	for _, j := range e.face.Zero {
		if root[j] = 0; proved {
			box[j] = interval.Point(0)
		}
	}
	if !proved || !e.family.holdsRest(e.face, box[:len(e.family.Variables)+1]) {
		return root, nil
	}
	return root, box
}

func (f *Family) special(kind Kind, root []float64, box []interval.Float) Special {
	n := len(f.Variables) + 1
	s := Special{Kind: kind, At: root[:n:n]}
	if box != nil {
		s.Box = box[:n:n]
	}
	return s
}

// LocateHopf looks for a Hopf point near a point, where J·(u + iv) = iω·(u + iv).
// A regular root of these equations has a simple pair of eigenvalues, which crosses
// the axis at a speed other than zero.
func (f *Family) LocateHopf(ctx context.Context, at []float64) (Special, bool) {
	const offset = 1e-9 // keeps inverse iteration from an exactly singular matrix
	face := f.FaceAt(ctx, at)
	z := NearestPair(f.Spectrum(face, at))
	re, im, pivot, ok := f.eigenvector(face, at, z*(1+offset))
	if z == 0 || !ok {
		return Special{}, false
	}
	e := f.extend(face, at, slices.Concat(re, im, []float64{imag(z)})...)
	u, v, omega := e.vector(0), e.vector(1), program.Ref(len(e.start)-1)
	numbers := e.program.Add(expr.Int(0), expr.Int(-1))
	minusOmega := e.program.AddProduct(numbers[0], numbers[1], omega)
	whole := indices.Pick(e.all, face.Whole)
	ju, jv := e.program.Along(whole, u), e.program.Along(whole, v)
	for i, row := range face.Whole {
		if row == i {
			ju[i], jv[i] = e.program.AddProduct(ju[i], omega, v[i]), e.program.AddProduct(jv[i], minusOmega, u[i])
		}
	}
	e.rows = slices.Concat(e.rows, ju, jv)
	e.fix(u[pivot], 1)
	e.fix(v[pivot], 0)
	e.floorVector(u, pivot)
	e.floorVector(v, pivot)
	root, box := e.solve(ctx)
	if root == nil || !(root[omega] > imag(z)/100) {
		return Special{}, false
	}
	s := f.special(Hopf, root, box)
	s.Frequency = root[omega]
	if box != nil {
		n := len(f.Variables)
		s.Lyapunov = f.lyapunovSign(face, s.Box, complexVector{re: box[n+1 : 2*n+1], im: box[2*n+1 : 3*n+1]}, pivot, box[omega])
	}
	return s, true
}

// LocateSingular looks for a point near the given one at which J·u = 0. A regular
// root of these equations is a fold if u lies within the face. Otherwise a variable
// that is zero starts to grow there, and another branch crosses.
func (f *Family) LocateSingular(ctx context.Context, at []float64) (Special, bool) {
	face := f.FaceAt(ctx, at)
	u, pivot, ok := f.nullVector(face, at)
	if !ok {
		return Special{}, false
	}
	e := f.extend(face, at, u...)
	vector := e.vector(0)
	e.rows = append(e.rows, e.program.Along(indices.Pick(e.all, face.Whole), vector)...)
	e.fix(vector[pivot], 1)
	e.floorVector(vector, pivot)
	root, box := e.solve(ctx)
	if root == nil {
		return Special{}, false
	}
	kind := Fold
	if slices.ContainsFunc(face.Zero, func(j int) bool { return math.Abs(root[vector[j]]) > 1e-10*e.floors[vector[j]] }) {
		kind = Crossing
	}
	return f.special(kind, root, box), true
}

// LocateCrossing looks for a point near the given one at which two branches of one
// face cross. Any small change of the model removes such a point, so no test in
// intervals can prove it. The equations are G + μ·w = 0 and wᵀ·G′ = 0 (Moore, "The
// numerical treatment of non-trivial bifurcation points").
func (f *Family) LocateCrossing(ctx context.Context, at []float64) (Special, bool) {
	face := f.FaceAt(ctx, at)
	n, size := len(face.Free), sizes(at, len(at))
	transposed, weights, w := make([]float64, n*n), make([]float64, n), make([]float64, n)
	for k, row := range face.Rows {
		for column, j := range face.Free {
			transposed[column*n+k] = f.slope(row, j)
			weights[k] = max(weights[k], math.Abs(f.slope(row, j))*size[j])
		}
		weights[k], w[k] = 1/weights[k], math.Cos(float64(k*k))/size[face.Free[k]]
	}
	lu := newton.NewLU(n)
	if n == 0 || !lu.Factor(transposed, weights) {
		return Special{}, false
	}
	lu.Solve(w)
	pivot := 0
	for k := range w {
		if math.Abs(w[k])/weights[k] > math.Abs(w[pivot])/weights[pivot] {
			pivot = k
		}
	}
	for k, unit := 0, w[pivot]; k < n; k++ {
		w[k] /= unit
	}
	e := f.extend(face, at, append(w, 0)...)
	left, mu := program.Ref(len(at)), program.Ref(len(e.start)-1)
	numbers := e.program.Add(expr.Int(0), expr.Int(1))
	products := slices.Repeat(numbers[:1], len(at))
	for k, gradient := range e.program.Jacobian(e.rows[:n], len(at)) {
		e.floors[left+program.Ref(k)] = weights[k] / weights[pivot]
		for _, partial := range gradient {
			products[partial.Input] = e.program.AddProduct(products[partial.Input], left+program.Ref(k), partial.Ref)
		}
	}
	e.rows[pivot], e.floors[mu] = e.program.AddProduct(e.rows[pivot], numbers[1], mu), 1/weights[pivot]
	e.rows = slices.Concat(e.rows, indices.Pick(products, face.Free), products[len(at)-1:])
	e.fix(left+program.Ref(pivot), 1)
	root, _ := e.solve(ctx)
	if root == nil || math.Abs(root[mu]) > 1e-12*e.floors[mu] {
		return Special{}, false
	}
	return f.special(Crossing, root, nil), true
}

// LocateExit looks for a point near the given one at which a variable passes through zero.
// Each variable is measured against its entry in typical.
func (f *Family) LocateExit(ctx context.Context, at []float64, variable int, typical []float64) (Special, bool) {
	e := f.extend(f.FaceAt(ctx, at), at)
	e.rows, e.start[variable] = append(e.rows, program.Ref(variable)), 0
	for j := range f.Variables {
		e.floors[j] = max(e.floors[j], 1e-3*typical[j])
	}
	root, box := e.solve(ctx)
	if root == nil {
		return Special{}, false
	}
	root[variable] = 0
	return f.special(Boundary, root, box), true
}
