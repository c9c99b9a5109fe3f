package complete

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
)

// A search looks for a degenerate steady state in floating point. It lands on
// the steady states of the model itself, and walks on them down the logarithm of
// the Jacobian's determinant until that changes sign. It only proposes: see
// witness.go and box.go.
type search struct {
	form    *form
	steady  *equilibrium.Search
	stacked *newton.System // the rows whose Jacobian is in question
}

func newSearch(f *form) *search {
	steady := f.NewSearch()
	return &search{form: f, steady: steady, stacked: newton.NewSystem(f.stack(), steady.System.Movable)}
}

// run makes up to the given number of further starts.
func (s *search) run(ctx context.Context, starts int) *Evidence {
	if n := len(s.form.Columns); s.steady.Starts > 0 && n > 0 {
		starts = min(starts, searchWork/(n*n)-s.steady.Starts)
	}
	for ; starts > 0 && ctx.Err() == nil; starts-- {
		if evidence := s.start(ctx); evidence != nil {
			return evidence
		}
	}
	return nil
}

func (s *search) start(ctx context.Context) *Evidence {
	at, landed := s.steady.Land(ctx)
	if !landed {
		return nil
	}
	rows := s.independentRows(ctx, at.Point)
	if len(rows) < len(s.form.Columns) {
		if values := s.steady.Exact(ctx, at.Point, s.form.checkDegenerate); values != nil {
			return &Evidence{Witness: values}
		}
		return nil
	}
	w := walk{steady: s.steady.System, stacked: s.stacked, rows: rows, columns: s.form.Columns, depth: depths[s.steady.Starts%len(depths)]}
	nearFold, found := w.descend(ctx, at)
	if !found {
		return nil
	}
	return s.certify(ctx, nearFold, rows)
}

// independentRows returns a basis among the stacked rows at p, with all the laws
// and brackets that it can have.
func (s *search) independentRows(ctx context.Context, p newton.Point) []int {
	gradients := s.stacked.Jacobian(p)
	for i, row := range gradients {
		gradients[i] = indices.Pick(row, s.form.Columns)
	}
	balances, others := indices.Below(s.form.Variables), indices.Span(s.form.Variables, len(gradients))
	rows := newton.Basis(ctx, gradients, equilibrium.RankTolerance, others, balances)
	slices.Sort(rows)
	return rows
}
