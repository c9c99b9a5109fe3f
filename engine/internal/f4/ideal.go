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
	// Rows has the coefficients of the standard monomials in each form, as of the
	// last Apply. Before that, every lane has those that were learned.
	Rows [][]Residues

	trace   *Trace
	replay  primesReplay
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
	f := &Forms{trace: trace}
	for _, r := range remainders {
		row, columns := make([]Residues, len(id.quotient.staircase)), make([]uint32, len(r.tail))
		for k, m := range r.tail {
			columns[k] = id.quotient.forms[m].cols[0]
			for lane := range PrimesAtOnce {
				row[columns[k]][lane] = r.coeffs[k]
			}
		}
		f.Rows, f.sources, f.columns = append(f.Rows, row), append(f.sources, r.source), append(f.columns, columns)
		e.matrix.effort += int64(4*len(row) + 10*len(columns))
	}
	return f, nil
}

// Apply overwrites Rows with the forms for other primes and the input's coefficients
// modulo those, as Trace.Apply would, and returns the effort of that. One unlucky
// prime spoils all.
func (f *Forms) Apply(ctx context.Context, primes *Primes, coeffs [][]Residues) (effort int64, err error) {
	r := &f.replay
	if err := r.run(ctx, f.trace, primes, coeffs); err != nil {
		return r.effort, err
	}
	for i, row := range f.Rows {
		for k, c := range r.sources[f.sources[i]] {
			row[f.columns[i][k]] = c
		}
	}
	return r.effort, nil
}
