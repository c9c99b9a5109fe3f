package complete

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete/internal/pencil"
	"github.com/moiety-crn/moiety/engine/complete/internal/torus"
	"github.com/moiety-crn/moiety/engine/internal/lp"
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
	rows      []lp.Vector // S: the equations, one for each column, and then the laws
	exponents []lp.Vector // A: for each term, by column
	columns   int
	variables int
}

// relax returns the relaxation where the symbols have the given signs. A sign
// of 0 means that the symbol, which must not vary, is zero.
func (f *form) relax(signs []int) *relaxation {
	r := &relaxation{columns: len(f.columns), variables: f.variables}
	place := make(map[int32]int, len(f.columns))
	for c, v := range f.columns {
		place[int32(v)] = c
	}
	// Terms are shared within a group only, which keeps the cone a product of small ones.
	addGroup := func(rows []torus.Sum) {
		s, v := stoichiometry(oriented(rows, signs))
		for _, row := range s {
			for k := range row {
				row[k].Index += len(r.exponents)
			}
		}
		r.rows = append(r.rows, s...)
		for _, m := range v {
			var exponents lp.Vector
			for _, p := range m {
				if c, ok := place[p.Var]; ok {
					exponents = append(exponents, lp.Entry{Index: c, Value: rat.Int(int64(p.Exp))})
				}
			}
			r.exponents = append(r.exponents, exponents)
		}
	}
	addGroup(scaled(f.rows[:f.variables], f.scales(f.rows[:f.variables], 0)))
	for i := f.variables; i < len(f.columns); i++ {
		addGroup(f.rows[i : i+1])
	}
	addGroup(scaled(f.laws, f.scales(f.laws, -1)))
	return r
}

// oriented rewrites rows in the magnitudes of their symbols.
func oriented(rows []torus.Sum, signs []int) []torus.Sum {
	out := make([]torus.Sum, len(rows))
	for i, row := range rows {
		for _, t := range row {
			if !slices.ContainsFunc(t.Mono, func(p poly.Power) bool { return signs[p.Var] == 0 }) {
				out[i] = append(out[i], poly.Term{Coef: t.Coef.Abs().Mul(rat.Int(int64(torus.Sign(t, signs)))), Mono: t.Mono})
			}
		}
	}
	return out
}

// empty reports whether the cone has no point.
func (r *relaxation) empty(ctx context.Context) (bool, error) {
	solution, err := lp.PositiveKernel(ctx, r.rows[:r.columns], len(r.exponents))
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
	kernel, err := sparse.KernelMod(ctx, field, s[:r.columns], len(a))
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
	rates := indices(r.variables)
	slices.SortStableFunc(rates, func(i, k int) int { return len(r.rows[i]) - len(r.rows[k]) })
	var chosen []int
	echelon := sparse.NewEchelon(field)
	for _, i := range slices.Concat(span(r.variables, r.columns), rates, span(r.columns, len(r.rows))) {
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

// blocks returns the diagonal blocks of the square matrix of the given rows.
func (r *relaxation) blocks(rows []int) ([]pencil.Block, bool) {
	pattern := make([][]int, len(rows))
	for k, i := range rows {
		for _, e := range r.rows[i] {
			for _, x := range r.exponents[e.Index] {
				pattern[k] = append(pattern[k], x.Index)
			}
		}
	}
	blocks, ok := pencil.Blocks(pattern)
	for k, b := range blocks {
		blocks[k].Rows = pick(rows, b.Rows)
	}
	return blocks, ok
}

// A cover is a way to enclose the cone, for the rows of one block, in a cone
// whose rays are known. Later covers are tighter, and cost more.
type cover int

const (
	anyRates     cover = iota // no equation restricts the rates
	eachBalance               // each row has its own copy of the rates, which obeys its equation
	blockBalance              // the rates obey the equations of the block
	wholeBalance              // the rates obey all equations
)

// pencil returns a pencil that holds the block at every steady state.
func (r *relaxation) pencil(ctx context.Context, b pencil.Block, c cover, mostRays int) (pencil.Pencil, error) {
	p := pencil.Pencil{Size: len(b.Rows)}
	var failure error
	// add appends the generators of some rows, whose terms obey some equations.
	add := func(rows, equations []int) {
		if failure != nil || len(rows) == 0 {
			return
		}
		var rays []lp.Vector
		rays, failure = r.rays(ctx, rows, equations, mostRays)
		for _, ray := range rays {
			p.Generators = append(p.Generators, r.generator(b, rows, ray))
		}
	}
	var rates, laws []int
	for _, i := range b.Rows {
		switch {
		case i >= r.columns:
			laws = append(laws, i)
		case i >= r.variables || c == eachBalance:
			add([]int{i}, []int{i})
		default:
			rates = append(rates, i)
		}
	}
	add(laws, nil)
	add(rates, map[cover][]int{blockBalance: rates, wholeBalance: indices(r.variables)}[c])
	return p, failure
}

func (r *relaxation) generator(b pencil.Block, rows []int, ray lp.Vector) (g lp.Vector) {
	for _, i := range rows {
		place, _ := slices.BinarySearch(b.Rows, i)
		for _, e := range r.gradient(i, func(j int) rat.Rat { value, _ := ray.At(j); return value }) {
			if column, ok := slices.BinarySearch(b.Columns, e.Index); ok {
				g = append(g, lp.Entry{Index: place*len(b.Rows) + column, Value: e.Value})
			}
		}
	}
	return g
}

// rays returns the extreme rays of the cone that equations cut out of the terms of rows.
func (r *relaxation) rays(ctx context.Context, rows, equations []int, limit int) ([]lp.Vector, error) {
	var terms []int
	for _, i := range slices.Concat(rows, equations) {
		for _, e := range r.rows[i] {
			terms = append(terms, e.Index)
		}
	}
	slices.Sort(terms)
	terms = slices.Compact(terms)
	local := make([]lp.Vector, len(equations))
	for k, i := range equations {
		for _, e := range r.rows[i] {
			j, _ := slices.BinarySearch(terms, e.Index)
			local[k] = append(local[k], lp.Entry{Index: j, Value: e.Value})
		}
	}
	rays, err := lp.Rays(ctx, local, len(terms), limit+len(terms))
	for _, ray := range rays {
		for k, e := range ray {
			ray[k].Index = terms[e.Index]
		}
	}
	return rays, err
}

// An effort bounds the work on one determinant.
type effort struct{ rays, terms int }

var (
	glance  = effort{rays: 200, terms: 4_000}
	earnest = effort{rays: 2_000, terms: 400_000}
)

// regular tries to prove that a block is regular on the cone. Mixed means that
// more effort would not help.
func (r *relaxation) regular(ctx context.Context, b pencil.Block, e effort) (pencil.Outcome, error) {
	worst := pencil.Mixed
	for c := anyRates; c <= wholeBalance; c++ {
		p, err := r.pencil(ctx, b, c, e.rays)
		if errors.Is(err, lp.ErrTooManyRays) {
			return pencil.TooLarge, nil
		} else if err != nil {
			return pencil.TooLarge, err
		}
		outcome, err := pencil.Regular(ctx, p, e.terms)
		if err != nil || outcome == pencil.OneSign {
			return outcome, err
		}
		worst = outcome
	}
	return worst, nil
}
