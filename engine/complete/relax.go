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
//
// A loose term is a part of a derivative that obeys no equation, and of which only
// the sign is kept. Such are the differentials of calls, and the derivatives by a
// symbol that may be zero, whose column is by the symbol itself.
type relaxation struct {
	rows      []lp.Vector // S for the stacked rows: one for each column, and then the laws
	balances  []lp.Vector // the equations of the cone: the first rows, without their loose terms
	exponents []lp.Vector // A: for each term, by column
	variables int
}

// vanished is the sign of a symbol in the case that it is zero.
const vanished = 2

// relax returns the relaxation where the symbols have the given signs. A term
// whose sign is unknown becomes the difference of two.
func (f *form) relax(signs []int) *relaxation {
	r := &relaxation{variables: f.Variables}
	// Terms are shared within a group only, which keeps the cone a product of small ones.
	r.addGroup(f, f.FluxRows(), signs, true)
	for _, v := range f.Columns[f.Variables:] {
		if f.IsBracket(v) {
			r.addGroup(f, []newton.Sum{f.Definition(v).Terms}, signs, true)
		} else {
			r.addCall(f, f.Definition(v), signs)
		}
	}
	r.addGroup(f, f.ScaledLaws(), signs, false)
	return r
}

// addRows makes room for rows, and returns the number of the first.
func (r *relaxation) addRows(count int, balanced bool) (first int) {
	first, r.rows = len(r.rows), append(r.rows, make([]lp.Vector, count)...)
	if balanced {
		r.balances = append(r.balances, make([]lp.Vector, count)...)
	}
	return first
}

func (r *relaxation) addGroup(f *form, rows []newton.Sum, signs []int, balanced bool) {
	s, v := equilibrium.Stoichiometry(rows)
	first := r.addRows(len(rows), balanced)
	for j, column := range sparse.Transpose(s, len(v)) {
		var exponents lp.Vector
		for _, e := range f.exponents(v[j]) {
			symbol := f.Columns[e.Index]
			if !f.mayBeZero(symbol, signs) {
				exponents = append(exponents, e)
				continue
			}
			for _, sign := range f.possibleSigns(v[j].Quo(poly.VarPower(symbol, 1)), signs) {
				r.addTerm(first, column, sign, lp.Vector{e}, false)
			}
		}
		for _, sign := range f.possibleSigns(v[j], signs) {
			r.addTerm(first, column, sign, exponents, balanced)
		}
	}
}

// addCall adds the row that defines a call, with a loose term for each monomial.
func (r *relaxation) addCall(f *form, d equilibrium.Differential, signs []int) {
	first := r.addRows(1, true)
	entries := make([]newton.Sum, len(f.Columns))
	for c, symbol := range f.Columns {
		entries[c] = d.Euler(symbol)
		if f.mayBeZero(symbol, signs) {
			entries[c] = entries[c].Times(equilibrium.Unit(poly.VarPower(symbol, -1)))
		}
	}
	byColumn, monomials := equilibrium.Stoichiometry(entries)
	for j, exponents := range sparse.Transpose(byColumn, len(monomials)) {
		for _, sign := range f.possibleSigns(monomials[j], signs) {
			r.addTerm(first, unitVector(0, 1), sign, exponents, false)
		}
	}
}

// mayBeZero reports whether symbol v can be zero where the symbols have the given signs.
func (f *form) mayBeZero(v int, signs []int) bool {
	return signs[v] == vanished || signs[v] == 0 && f.Symbols[v].MayVanish
}

// addTerm adds a term with a column of S that starts at row first.
func (r *relaxation) addTerm(first int, column lp.Vector, sign int, exponents lp.Vector, balanced bool) {
	for _, e := range column {
		i, entry := first+e.Index, lp.Entry{Index: len(r.exponents), Value: e.Value.Mul(rat.Int(int64(sign)))}
		r.rows[i] = append(r.rows[i], entry)
		if balanced {
			r.balances[i] = append(r.balances[i], entry)
		}
	}
	r.exponents = append(r.exponents, exponents)
}

// possibleSigns returns the signs of the positive terms that make up m.
func (f *form) possibleSigns(m poly.Monomial, signs []int) []int {
	if slices.ContainsFunc(m, func(p poly.Power) bool { return signs[p.Var] == vanished }) {
		return nil
	}
	sign := newton.Sign(equilibrium.Unit(m), signs)
	if sign == 0 || slices.ContainsFunc(m, func(p poly.Power) bool { return f.mayBeZero(int(p.Var), signs) }) {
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
func (r *relaxation) gradient(i int, v lp.Vector) (row lp.Vector) {
	short, long := r.rows[i], v
	if len(long) < len(short) {
		short, long = long, short
	}
	for _, e := range short {
		if value, has := long.At(e.Index); has {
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
	balances, _ := sparse.Image(field, r.balances)
	if !okS || !okA {
		return nil, nil
	}
	kernel, err := sparse.KernelMod(ctx, field, balances, len(a))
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
