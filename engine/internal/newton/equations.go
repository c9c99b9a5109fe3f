package newton

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// Equations say that formulas are 0. Solve and Prove need as many of them as
// there are unknowns. They are not safe for concurrent use.
type Equations struct {
	Program  *program.Program
	Rows     []program.Ref
	Jacobian []program.Gradient
	// Work counts the operations so far, weighted so that one is about a step in floating point.
	Work int64

	outputs        []program.Ref // the rows and the Jacobian
	values, slopes *program.Floats
	boxes          *program.Intervals[interval.Float]
	lu             *LU
	matrix         []float64
}

// The cost of a step in intervals, in steps of floating point (BenchmarkRun of package program).
const (
	floatIntervalWork = 5
	bigIntervalWork   = 130
)

// Compile returns the equations in the named unknowns, which must be the only symbols.
func Compile(formulas []*expr.Expr, unknowns []string) *Equations {
	p := program.New(unknowns)
	return FromProgram(p, p.Add(formulas...))
}

// FromProgram returns the equations that the given steps are 0, in all inputs.
func FromProgram(p *program.Program, rows []program.Ref) *Equations {
	e := &Equations{Program: p, Rows: rows, Jacobian: p.Jacobian(rows, p.Inputs())}
	e.outputs = slices.Concat(rows, program.Refs(e.Jacobian))
	e.values, e.slopes = p.Floats(rows), p.Floats(e.outputs)
	e.Work = 40 * int64(len(p.Steps()))
	return e
}

// Residual stores the values of the formulas at x in f, and reports whether they are finite.
func (e *Equations) Residual(x, f []float64) bool { return e.run(e.values, x, f) }

func (e *Equations) run(m *program.Floats, x, f []float64) bool {
	m.Run(x)
	e.Work += int64(m.Cost() + len(x) + 10)
	finite := true
	for i, ref := range e.Rows {
		f[i] = m.Value(ref)
		finite = finite && interval.IsFinite(f[i])
	}
	return finite
}

// Linearise is like Residual, and also stores the Jacobian, row after row.
func (e *Equations) Linearise(x, f, jacobian []float64) bool {
	finite := e.run(e.slopes, x, f)
	clear(jacobian)
	for i, row := range e.Jacobian {
		for _, partial := range row {
			slope := e.slopes.Value(partial.Ref)
			jacobian[i*len(x)+partial.Input], finite = slope, finite && interval.IsFinite(slope)
		}
	}
	return finite
}

// FactorWork returns the Work of one LU of order n.
func FactorWork(n int) int64 { return int64(n*n*n/24 + 3*n*n + 40*n) }

// factorAt stores the values at x in f, and factors the Jacobian there.
func (e *Equations) factorAt(x, sizes, f []float64) bool {
	return e.Linearise(x, f, e.room()) && e.factor(sizes)
}

func (e *Equations) room() []float64 {
	if n := len(e.Rows); e.lu == nil {
		e.lu, e.matrix = NewLU(n), make([]float64, n*n)
	}
	return e.matrix
}

func (e *Equations) factor(sizes []float64) bool {
	e.Work += FactorWork(len(sizes))
	return e.lu.Factor(e.matrix, sizes)
}

// sizesOf returns the magnitudes of x, with 1 for a zero.
func sizesOf(x []float64) []float64 {
	sizes := make([]float64, len(x))
	for j, value := range x {
		if sizes[j] = math.Abs(value); sizes[j] < 1e-150 {
			sizes[j] = 1
		}
	}
	return sizes
}

// Slopes encloses the Jacobian on a box, and reports whether the formulas are
// continuously differentiable there.
func (e *Equations) Slopes(box []interval.Float) ([][]interval.Entry[interval.Float], bool) {
	if e.boxes == nil {
		e.boxes = program.Enclose(e.Program, interval.Float{}, e.outputs)
	}
	e.Work += floatIntervalWork * int64(e.boxes.Cost())
	return slopesOn(e, e.boxes, box)
}

// PreciseSlopes is Slopes with the precision of the box, which must not be empty.
func (e *Equations) PreciseSlopes(box []interval.Big) ([][]interval.Entry[interval.Big], bool) {
	m := program.Enclose(e.Program, box[0], e.outputs)
	e.Work += bigIntervalWork * int64(m.Cost())
	return slopesOn(e, m, box)
}

func slopesOn[T interval.Number[T]](e *Equations, m *program.Intervals[T], box []T) ([][]interval.Entry[T], bool) {
	m.Run(box)
	rows := make([][]interval.Entry[T], len(e.Jacobian))
	for i, gradient := range e.Jacobian {
		rows[i] = make([]interval.Entry[T], len(gradient))
		for k, partial := range gradient {
			rows[i][k] = interval.Entry[T]{Column: partial.Input, Value: m.Value(partial.Ref)}
		}
	}
	return rows, m.Regularity(e.outputs) == program.Continuous
}

func valuesOn[T interval.Number[T]](e *Equations, m *program.Intervals[T], box []T) []T {
	m.Run(box)
	values := make([]T, len(e.Rows))
	for i, ref := range e.Rows {
		values[i] = m.Value(ref)
	}
	return values
}
