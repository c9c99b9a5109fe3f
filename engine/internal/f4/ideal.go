package f4

import (
	"context"
	"slices"
)

// An Ideal is a reduced Gröbner basis in a graded order, kept with its trace for
// questions about the quotient ring. It is not safe for concurrent use.
//
// Effort is counted in units of about 3 ns, from the operations done.
type Ideal struct {
	engine   *engine
	quotient *quotient
}

// Study computes the basis of input. It fails with ErrTooLarge once the effort,
// that of later calls included, passes maxEffort. The ideal is not nil even
// then, but good only for Effort.
func Study(ctx context.Context, ring Ring, input System, maxEffort int64) (*Ideal, error) {
	e, err := problem{ring: ring, input: input, learn: true, opts: Options{MaxBytes: 512 << 20}}.engine(ctx)
	if err != nil {
		return &Ideal{engine: &engine{}}, err
	}
	e.matrix.maxEffort = max(1, maxEffort)
	basis, err := e.run()
	if err != nil {
		return &Ideal{engine: e}, err
	}
	e.restart(nil)
	for _, g := range basis {
		e.adopt(g)
	}
	return &Ideal{engine: e}, e.table.err
}

// Effort returns what has been spent on the ideal so far.
func (id *Ideal) Effort() int64 { return id.engine.matrix.effort }

// Leads returns the leading monomials of the basis, ascending.
func (id *Ideal) Leads() []Monomial {
	leads := make([]Monomial, len(id.engine.basis))
	for i, g := range id.engine.basis {
		leads[i] = slices.Clone(id.engine.table.at(g.lead))
	}
	return leads
}

// IsOne reports whether the ideal holds 1.
func (id *Ideal) IsOne() bool {
	e := id.engine
	return len(e.basis) == 1 && len(e.table.at(e.basis[0].lead)) == 0
}

// Degree returns the number of standard monomials of a proper ideal with finitely
// many zeros, or ErrTooLarge for many thousands. Monomial 0 is 1.
func (id *Ideal) Degree() (int, error) {
	if id.quotient == nil {
		id.quotient = newQuotient(id.engine)
	}
	if id.quotient == nil {
		return 0, ErrTooLarge
	}
	return len(id.quotient.staircase), nil
}

// A Product is a variable times the standard monomial of a number.
type Product struct{ Var, Standard int }

// Standard returns the number of a product, if that is a standard monomial. It
// needs Degree to have succeeded, as Forms does.
func (id *Ideal) Standard(p Product) (number int, standard bool) {
	form, standard := id.quotient.forms[id.monomial(p)]
	if !standard {
		return 0, false
	}
	return int(form.cols[0]), true
}

func (id *Ideal) monomial(p Product) uint32 {
	return id.engine.timesVariable(id.quotient.staircase[p.Standard], int32(p.Var))
}

// Forms are the normal forms of some products, and the way to them from the
// coefficients of the input. They are not safe for concurrent use.
type Forms struct {
	// Rows has the coefficients of the standard monomials in each form, as
	// learned or after the last Apply.
	Rows [][]uint64

	trace   *Trace
	replay  *replay
	sources []int32
	columns [][]uint32
}

// Forms reduces products. With none, Apply only confirms that the ideal has
// polynomials with the leading monomials that were learned.
func (id *Ideal) Forms(products []Product) (*Forms, error) {
	e := id.engine
	monomials := make([]polynomial, len(products))
	for i, p := range products {
		monomials[i].lead = id.monomial(p)
	}
	trace := &Trace{inputs: e.trace.inputs, sources: e.trace.sources, steps: slices.Clip(e.trace.steps)}
	remainders, err := e.remainders(monomials, trace)
	if err != nil {
		return nil, err
	}
	f := &Forms{trace: trace, replay: trace.newReplay()}
	for _, r := range remainders {
		row, columns := make([]uint64, len(id.quotient.staircase)), make([]uint32, len(r.tail))
		for k, m := range r.tail {
			columns[k] = id.quotient.forms[m].cols[0]
			row[columns[k]] = uint64(r.coeffs[k])
		}
		f.Rows, f.sources, f.columns = append(f.Rows, row), append(f.sources, r.source), append(f.columns, columns)
		e.matrix.effort += int64(len(row) + 5*len(columns))
	}
	return f, nil
}

// Apply overwrites Rows with the forms for another prime and other coefficients,
// under the conditions of Trace.Apply. It returns the effort of that.
func (f *Forms) Apply(ctx context.Context, prime uint32, coeffs [][]uint32) (effort int64, err error) {
	r := f.replay
	r.matrix.effort = 300
	if err := r.run(ctx, f.trace.steps, prime, coeffs); err != nil {
		f.replay = f.trace.newReplay()
		return r.matrix.effort, err
	}
	for i, row := range f.Rows {
		for k, c := range r.sources[f.sources[i]] {
			row[f.columns[i][k]] = uint64(c)
		}
	}
	return r.matrix.effort, nil
}
