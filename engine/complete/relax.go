package complete

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A relaxation forgets how the terms depend on the symbols. With the rows
// written as S·v, the Jacobian by the logarithms of the columns' symbols is
// S·diag(v)·A, where A holds the exponents. At a steady state v lies in the
// cone of v > 0 with S·v = 0, so what is regular on the whole cone is regular
// at every steady state. The converse fails where constants are shared.
type relaxation struct {
	rows      []lp.Vector // S for the stacked rows: one for each column, and then the laws
	balances  []lp.Vector // the equations of the cone: the first rows, without terms that obey none
	exponents []lp.Vector // A: for each term, by column
	variables int
}

// vanished is the sign of a symbol, which does not vary, in the case that it is zero.
const vanished = 2

// relax returns the relaxation where the symbols have the given signs. A term
// whose sign is unknown becomes the difference of two.
func (f *form) relax(signs []int) *relaxation {
	r := &relaxation{variables: f.Variables}
	// Terms are shared within a group only, which keeps the cone a product of small ones.
	r.addGroup(f, f.FluxRows(), signs)
	for i := f.Variables; i < len(f.Columns); i++ {
		r.addGroup(f, f.Rows[i:i+1], signs)
	}
	r.balances = r.rows
	r.addGroup(f, f.ScaledLaws(), signs)
	return r
}

func (r *relaxation) addGroup(f *form, rows []newton.Sum, signs []int) {
	s, v := equilibrium.Stoichiometry(rows)
	first := len(r.rows)
	r.rows = append(r.rows, make([]lp.Vector, len(rows))...)
	for j, column := range sparse.Transpose(s, len(v)) {
		for _, sign := range f.possibleSigns(v[j], signs) {
			r.addTerm(first, column, sign, f.exponents(v[j]))
		}
	}
}

// addTerm adds a term with a column of S that starts at row first.
func (r *relaxation) addTerm(first int, column lp.Vector, sign int, exponents lp.Vector) {
	for _, e := range column {
		r.rows[first+e.Index] = append(r.rows[first+e.Index], lp.Entry{Index: len(r.exponents), Value: e.Value.Mul(rat.Int(int64(sign)))})
	}
	r.exponents = append(r.exponents, exponents)
}

// possibleSigns returns the signs of the positive terms that make up m.
func (f *form) possibleSigns(m poly.Monomial, signs []int) []int {
	if slices.ContainsFunc(m, func(p poly.Power) bool { return signs[p.Var] == vanished }) {
		return nil
	}
	sign := newton.Sign(equilibrium.Unit(m), signs)
	if sign == 0 || slices.ContainsFunc(m, func(p poly.Power) bool { return signs[p.Var] == 0 && f.Symbols[p.Var].MayVanish }) {
		return []int{1, -1}
	}
	return []int{sign}
}

func (f *form) exponents(m poly.Monomial) (exponents lp.Vector) {
	for _, p := range m {
		if c, ok := slices.BinarySearch(f.Columns, int(p.Var)); ok {
			exponents = append(exponents, lp.Entry{Index: c, Value: rat.Int(int64(p.Exp))})
		}
	}
	return exponents
}

// empty reports whether the cone has no point.
func (r *relaxation) empty(ctx context.Context) (bool, error) {
	solution, err := lp.PositiveKernel(ctx, r.balances, len(r.exponents))
	return !solution.Feasible && err == nil, err
}

// gradient returns row i of the Jacobian where the terms have the values v.
func (r *relaxation) gradient(i int, v func(term int) rat.Rat) (row lp.Vector) {
	for _, e := range r.rows[i] {
		if value := v(e.Index); !value.IsZero() {
			row = append(row, lp.Scale(r.exponents[e.Index], e.Value.Mul(value))...)
		}
	}
	return sparse.Collect(row)
}

// square picks as many rows as there are columns, independent at a random point
// of the cone's span. It returns fewer if the rank is short there. Any choice
// is sound; short equations give the sparsest determinants.
func (r *relaxation) square(ctx context.Context) ([]int, error) {
	field := zp.Prime(0)
	s, okS := sparse.Image(field, r.rows)
	a, okA := sparse.Image(field, r.exponents)
	if !okS || !okA {
		return nil, nil
	}
	kernel, err := sparse.KernelMod(ctx, field, s[:len(r.balances)], len(a))
	if err != nil {
		return nil, err
	}
	v := make([]uint64, len(a))
	for k, vector := range kernel {
		weight := sample.Value(field, uint64(k), 1)
		for _, e := range vector {
			v[e.Index] = field.Add(v[e.Index], field.Mul(weight, e.Value))
		}
	}
	rates := indices.Below(r.variables)
	slices.SortStableFunc(rates, func(i, k int) int { return len(r.rows[i]) - len(r.rows[k]) })
	var chosen []int
	echelon := sparse.NewEchelon(field)
	for _, i := range slices.Concat(indices.Span(r.variables, len(r.balances)), rates, indices.Span(len(r.balances), len(r.rows))) {
		var row []sparse.Entry[uint64]
		for _, e := range s[i] {
			for _, x := range a[e.Index] {
				row = append(row, sparse.Entry[uint64]{Index: x.Index, Value: field.Mul(field.Mul(e.Value, v[e.Index]), x.Value)})
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if echelon.Add(sparse.CollectMod(field, row)) {
			chosen = append(chosen, i)
		}
	}
	slices.Sort(chosen)
	return chosen, nil
}
