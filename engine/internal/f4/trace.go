package f4

import (
	"context"
	"sync"
)

// Trace is the arithmetic that led to a basis, without the search for it:
// the matrices, less all rows that reduced to zero or were never used. Any
// number of goroutines may apply it at once.
type Trace struct {
	inputs  []int // the number of terms of each input
	sources int   // coefficient lists: the inputs, then the results of the steps
	steps   []step
	outputs []output
	bytes   int64
	spare   sync.Pool

	// A change of order by dense linear algebra has nothing to leave out, so
	// such a problem is solved afresh, and must give a basis of the same shape.
	afresh  bool
	problem problem
	shape   System
}

// step is one matrix. Its rows have no coefficients, only their sources.
type step struct {
	echelon  bool // otherwise each row's remainder is taken
	width    int
	reducers []row // of the first columns
	rows     []row
	results  []row
}

// output is the tail of a basis element.
type output struct {
	source int32
	zeros  []int32 // positions of padding
}

// An Image has coefficients modulo a prime, in place of the Coeffs of each polynomial of a System.
type Image struct {
	Prime  uint32
	Coeffs [][]uint32
}

// Learned is a basis, and what is needed to find it for other primes.
type Learned struct {
	Result
	Trace *Trace
	// Check is the basis of the second image of the input. It comes from a whole
	// run of F4, whose risk is that of Basis. Some coefficients may be zero.
	Check Image
}

// Learn is Basis, and also records the trace of the computation. It solves a second
// image of the input at the same time, and fails with an *UnluckyError if that takes
// another path. The trace may share memory with the arguments and the result, which
// must not be modified.
func Learn(ctx context.Context, ring Ring, input System, check Image, opts Options) (*Learned, error) {
	p := problem{ring: ring, input: input, opts: opts, learn: true, check: &check}
	result, e, err := p.solve(ctx)
	if err != nil {
		return nil, err
	}
	coeffs, err := e.twin.basis(ctx, e.trace, &check)
	if err != nil {
		return nil, err
	}
	return &Learned{Result: *result, Trace: e.trace, Check: Image{Prime: check.Prime, Coeffs: coeffs}}, nil
}

func newTrace(input System) *Trace {
	t := &Trace{sources: len(input.Polys)}
	for _, f := range input.Polys {
		t.inputs = append(t.inputs, len(f.Terms))
	}
	return t
}
