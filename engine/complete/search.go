package complete

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A search looks for a degenerate steady state in floating point. It lands on
// the steady states of the model itself, and walks on them down the logarithm of
// the Jacobian's determinant until that changes sign. It only proposes: see
// witness.go and box.go.
type search struct {
	form    *form // a smooth piece of whole
	whole   *form
	steady  *equilibrium.Search
	stacked stackedRows
}

func newSearch(piece, whole *form) *search {
	steady := piece.NewSearch()
	return &search{form: piece, whole: whole, steady: steady, stacked: newStackedRows(piece.stack())}
}

// mostStarts is fewer for larger models, and for one on which no start has landed.
func (s *search) mostStarts() int {
	const least, patience, hopelessShare = 2, 12, 16
	n := max(1, len(s.form.Columns))
	most := max(least, searchWork/(n*n))
	switch {
	case n > mostColumnsToSearch:
		return 0
	case s.steady.Landed == 0:
		return min(most, max(patience, most/hopelessShare))
	}
	return most
}

// run makes up to the given number of further starts.
func (s *search) run(ctx context.Context, starts int) *Evidence {
	for ; starts > 0 && s.steady.Starts < s.mostStarts() && ctx.Err() == nil; starts-- {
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
		if values := s.steady.Exact(ctx, at.Point, s.checkDegenerate); values != nil {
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
	gradients := s.stacked.jacobian(p)
	for i, row := range gradients {
		gradients[i] = indices.Pick(row, s.form.Columns)
	}
	balances, others := indices.Below(s.form.Variables), indices.Span(s.form.Variables, len(gradients))
	rows := newton.Basis(ctx, gradients, equilibrium.RankTolerance, others, balances)
	slices.Sort(rows)
	return rows
}

// checkDegenerate is the goal of a witness: one for the whole model, in the search's own piece.
func (s *search) checkDegenerate(ctx context.Context, values map[string]rat.Rat) error {
	if err := s.form.Source.CheckSteady(ctx, values); err != nil {
		return err
	}
	return s.whole.checkDegenerate(ctx, values)
}

// stackedRows are the rows whose Jacobian is in question, made ready for floating point.
type stackedRows struct {
	terms *newton.System
	along [][]poly.Monomial
}

func newStackedRows(stack []equilibrium.Differential) stackedRows {
	sums, along := make([]newton.Sum, len(stack)), make([][]poly.Monomial, len(stack))
	for i, d := range stack {
		sums[i], along[i] = d.Terms, d.Along
	}
	return stackedRows{terms: newton.NewSystem(sums, nil), along: along}
}

// jacobian returns the derivatives by the logarithms of all symbols, each row scaled as its Shares are.
func (r stackedRows) jacobian(p newton.Point) [][]float64 {
	rows := make([][]float64, len(r.along))
	for i, along := range r.along {
		rows[i] = make([]float64, len(p.Logs))
		shares, _ := r.terms.Shares(i, p)
		for k, m := range along {
			for _, power := range m {
				rows[i][power.Var] += shares[k] * float64(power.Exp)
			}
		}
	}
	return rows
}
