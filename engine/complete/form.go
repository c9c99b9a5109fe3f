package complete

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A form is the steady-state problem of a system, with the laws in question.
type form struct{ *equilibrium.Problem }

// An UnsupportedError says why the question does not apply to a system. It
// matches ode.ErrNotApplicable.
type UnsupportedError struct{ Reason string }

func (e *UnsupportedError) Error() string { return e.Reason }

func (e *UnsupportedError) Unwrap() error { return limit.ErrNotApplicable }

func newForm(ctx context.Context, sys *ode.System, laws []*expr.Expr) (*form, error) {
	if class, term := sys.Class(); class == ode.Other {
		return nil, &UnsupportedError{Reason: fmt.Sprintf("the term %s is not rational in the variables", term.Brief(80))}
	}
	equations := equilibrium.Of(sys)
	equations.Laws = laws
	return formOf(ctx, equations)
}

func formOf(ctx context.Context, equations equilibrium.Equations) (*form, error) {
	problem, err := equilibrium.New(ctx, equations)
	if errors.Is(err, limit.ErrNotApplicable) {
		return nil, &UnsupportedError{Reason: err.Error()}
	}
	if err != nil {
		return nil, err
	}
	if !problem.IsRational() {
		return nil, &UnsupportedError{Reason: "a law is not rational in the variables"}
	}
	return &form{problem}, nil
}

// stack returns the rows whose Jacobian must have full rank.
func (f *form) stack() []newton.Sum { return slices.Concat(f.Rows[:len(f.Columns)], f.Laws) }

// derivative is euler, but for a symbol that may vanish, where it is the plain derivative.
func (f *form) derivative(s newton.Sum, v int) newton.Sum {
	if f.Symbols[v].MayVanish {
		return equilibrium.DifferentialOf(s).Euler(v).Times(equilibrium.Unit(poly.VarPower(v, -1)))
	}
	return equilibrium.DifferentialOf(s).Euler(v)
}

func (f *form) lawsHaveBrackets() bool {
	return slices.ContainsFunc(f.Reach(f.Laws...), func(v int) bool { return f.IsBracket(v) && f.Symbols[v].Varies })
}

// lawsMakeRowsRedundant reports whether the laws are conserved, and so give
// linear relations among the right-hand sides, and are free of brackets that vary.
func (f *form) lawsMakeRowsRedundant() bool {
	rates := map[string]*expr.Expr{}
	for i, name := range f.Source.Variables {
		rates[name] = f.Source.Zero[i]
	}
	return !f.lawsHaveBrackets() && !slices.ContainsFunc(f.Source.Laws, func(law *expr.Expr) bool {
		change, err := expr.Along(law, rates)
		return err != nil || !f.Table.IsZero(f.Table.Expand(change)) || f.Table.Err() != nil
	})
}

// ring names the variables, parameters and inputs.
func (f *form) ring() *poly.Ring { return poly.NewRing(f.Source.Names()...) }
