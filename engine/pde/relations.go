package pde

import (
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A combination holds coefficients that are polynomials in the constants.
type combination = sparse.Vector[poly.Poly]

// mostEntries bounds the memory of the exact matrix, before elimination fills it.
const mostEntries = 12_000_000

var errMatrixTooLarge = limit.TooLarge("the ansatz is too large: its linear system does not fit in memory; lower the degree, or name fewer variables")

// relations returns the combinations of n tuples of polynomials that are zero,
// in reduced echelon form over Q(constants), each with its denominators cleared.
func (j *jet) relations(n int, tuple func(i int) []poly.Poly) []combination {
	var rows []sparse.Vector[poly.Term] // an equation for each place in the tuple and monomial
	var rowOf []map[string]int
	entries := 0
	for column := 0; column < n && !j.failed(); column++ {
		for place, p := range tuple(column) {
			if place == len(rowOf) {
				rowOf = append(rowOf, map[string]int{})
			}
			for _, t := range p.Terms() {
				coefficient, m := j.splitConstants(t)
				key := m.Key()
				row, ok := rowOf[place][key]
				if !ok {
					row, rowOf[place][key], rows = len(rows), len(rows), append(rows, nil)
				}
				rows[row] = append(rows[row], sparse.Entry[poly.Term]{Index: column, Value: coefficient})
			}
			if entries += p.Len(); entries > mostEntries {
				j.fail(errMatrixTooLarge)
			}
		}
	}
	if j.err != nil {
		return nil
	}
	solve := j.kernelOverConstants
	if len(j.Constants) == 0 {
		solve = j.rationalKernel
	}
	kernel, err := solve(rows, n)
	if errors.Is(err, sparse.ErrTooLarge) {
		err = errMatrixTooLarge
	}
	j.fail(err)
	return kernel
}

// convert applies f to every value of a matrix, which it uses up.
func convert[From, To any](rows []sparse.Vector[From], f func(From) To) []sparse.Vector[To] {
	converted := make([]sparse.Vector[To], len(rows))
	for i, row := range rows {
		converted[i], rows[i] = make(sparse.Vector[To], len(row)), nil
		for k, e := range row {
			converted[i][k] = sparse.Entry[To]{Index: e.Index, Value: f(e.Value)}
		}
	}
	return converted
}

func (j *jet) rationalKernel(rows []sparse.Vector[poly.Term], width int) ([]combination, error) {
	kernel, err := sparse.Kernel(j.ctx, convert(rows, func(t poly.Term) rat.Rat { return t.Coef }), width)
	return convert(kernel, poly.Const), err
}

func (j *jet) kernelOverConstants(terms []sparse.Vector[poly.Term], width int) ([]combination, error) {
	rows := convert(terms, func(t poly.Term) poly.Poly { return poly.New(t) })
	for i, row := range rows {
		row = sparse.Collect(row)
		values := make([]poly.Poly, len(row))
		for k, e := range row {
			values[k] = e.Value
		}
		for k, value := range j.cleared(values...) {
			row[k].Value = value
		}
		rows[i] = slices.DeleteFunc(row, func(e sparse.Entry[poly.Poly]) bool { return e.Value.IsZero() })
	}
	fractions, err := sparse.KernelOver(j.ctx, rows, width)
	kernel := make([]combination, len(fractions))
	for i := 0; i < len(kernel) && err == nil; i++ {
		kernel[i], err = sparse.ClearDenominators(j.ctx, fractions[i])
	}
	return kernel, err
}
