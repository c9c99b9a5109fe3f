package complete

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A form is a steady-state problem, with the laws in question.
type form struct {
	*equilibrium.Problem
	stacked []equilibrium.Differential // see stack
}

// An UnsupportedError says why the question does not apply to a system. It
// matches ode.ErrNotApplicable.
type UnsupportedError struct{ Reason string }

func (e *UnsupportedError) Error() string { return e.Reason }

func (e *UnsupportedError) Unwrap() error { return limit.ErrNotApplicable }

func newForm(ctx context.Context, m Model) (*form, error) {
	if slices.Contains(expr.Symbols(m.System.RHS()...), m.System.Time) {
		return nil, &UnsupportedError{Reason: "the equations depend on the time " + m.System.Time}
	}
	equations := equilibrium.Of(m.System).In(m.Region)
	equations.Laws = m.Laws
	f, err := formOf(ctx, equations)
	if errors.Is(err, limit.ErrNotApplicable) {
		return nil, &UnsupportedError{Reason: err.Error()}
	}
	if err == nil && !f.IsRational() && len(f.Kinks) == 0 {
		equations.Smooth = true
		return formOf(ctx, equations)
	}
	return f, err
}

func formOf(ctx context.Context, equations equilibrium.Equations) (*form, error) {
	problem, err := equilibrium.New(ctx, equations)
	if err != nil {
		return nil, err
	}
	return &form{Problem: problem}, nil
}

// pieces returns smooth forms that have, together, every steady state at which
// the rates have derivatives.
func (f *form) pieces(ctx context.Context) ([]*form, error) {
	if len(f.Kinks) == 0 {
		return []*form{f}, nil
	}
	all, err := f.Source.Pieces(mostPieces)
	if err != nil {
		return nil, err
	}
	var pieces []*form
	for _, equations := range all {
		piece, err := formOf(ctx, equations)
		if errors.Is(err, equilibrium.ErrEmpty) {
			continue
		} else if err != nil {
			return nil, err
		}
		pieces = append(pieces, piece)
	}
	return pieces, nil
}

// stack returns the differentials whose matrix must have full rank: one for
// each column, and then the laws. The form must be smooth.
func (f *form) stack() []equilibrium.Differential {
	if f.stacked != nil {
		return f.stacked
	}
	for _, row := range f.Rows[:f.Variables] {
		f.stacked = append(f.stacked, equilibrium.DifferentialOf(row))
	}
	for _, v := range f.Columns[f.Variables:] {
		f.stacked = append(f.stacked, f.Definition(v))
	}
	for _, law := range f.Laws {
		f.stacked = append(f.stacked, equilibrium.DifferentialOf(law))
	}
	return f.stacked
}

// reachOfStacked returns the symbols that some stacked rows use.
func (f *form) reachOfStacked(rows ...int) []int {
	sums := make([]newton.Sum, len(rows))
	for k, i := range rows {
		sums[k] = f.stack()[i].Terms
	}
	return f.Reach(sums...)
}

// derivative is by the logarithm of symbol v, or by v itself if that may vanish.
func (f *form) derivative(d equilibrium.Differential, v int) newton.Sum {
	if f.Symbols[v].MayVanish {
		return d.Euler(v).Times(equilibrium.Unit(poly.VarPower(v, -1)))
	}
	return d.Euler(v)
}

// isInner reports whether symbol v is a bracket or a call that varies.
func (f *form) isInner(v int) bool { return v >= f.Named && f.Symbols[v].Varies }

// lawsHaveInnerSymbols reports whether some law is no Laurent polynomial in the variables.
func (f *form) lawsHaveInnerSymbols() bool { return slices.ContainsFunc(f.Reach(f.Laws...), f.isInner) }

// areConserved reports whether laws are constant along the equations, and so
// give linear relations among the right-hand sides.
func (f *form) areConserved(laws []*expr.Expr) bool {
	rates := map[string]*expr.Expr{}
	for i, name := range f.Source.Variables {
		rates[name] = f.Source.Zero[i]
	}
	return !slices.ContainsFunc(laws, func(law *expr.Expr) bool {
		change, err := expr.Along(law, rates)
		return err != nil || !f.Table.IsZero(f.Table.Expand(change)) || f.Table.Err() != nil
	})
}

// ring names the variables, parameters and inputs.
func (f *form) ring() *poly.Ring { return poly.NewRing(f.Source.Names()...) }
