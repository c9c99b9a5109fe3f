package complete

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
)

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
		case i >= len(r.balances):
			laws = append(laws, i)
		case i >= r.variables || c == eachBalance:
			add([]int{i}, []int{i})
		default:
			rates = append(rates, i)
		}
	}
	add(laws, nil)
	add(rates, map[cover][]int{blockBalance: rates, wholeBalance: indices.Below(r.variables)}[c])
	return p, failure
}

func (r *relaxation) generator(b pencil.Block, rows []int, ray lp.Vector) (g lp.Vector) {
	for _, i := range rows {
		place, _ := slices.BinarySearch(b.Rows, i)
		for _, e := range r.gradient(i, ray) {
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
	for _, e := range slices.Concat(slices.Concat(indices.Pick(r.rows, rows)...), slices.Concat(indices.Pick(r.balances, equations)...)) {
		terms = append(terms, e.Index)
	}
	slices.Sort(terms)
	terms = slices.Compact(terms)
	local := make([]lp.Vector, len(equations))
	for k, i := range equations {
		for _, e := range r.balances[i] {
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

// An effort bounds the work on one block of a determinant.
type effort struct {
	cases       int // combinations of signs of the symbols whose sign is open
	rays        int // of a cone, beyond the number of its terms
	terms       int // products of terms in one expansion
	elimination int // products of terms in parametrising the steady states
	exactTerms  int // of a determinant that is tried together with the equations
}

// On the curated BioModels, each proof by parametrisation took under 0.1 s, and
// spending all of earnest.elimination in vain took up to about 0.4 s.
var (
	glance  = effort{cases: 8, rays: 200, terms: 3_000}
	earnest = effort{cases: 256, rays: 1_000, terms: 100_000, elimination: 400_000, exactTerms: 200}
	// afterLumping is spent anew on each smaller model.
	afterLumping = effort{cases: 8, rays: 200, terms: 30_000}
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
