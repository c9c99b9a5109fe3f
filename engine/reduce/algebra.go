package reduce

import (
	"context"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
)

// An algebra calculates with the formulas of one system. It keeps its first error.
type algebra struct {
	ctx   context.Context
	table *terms.Table
	point *sample.Point
	index map[string]int // of the variables
	rates map[string]*expr.Expr
	err   error
}

func newAlgebra(ctx context.Context, s *ode.System) *algebra {
	a := &algebra{
		ctx: ctx, table: terms.NewTable(ctx, s.VariableNames(), s.ParameterNames()), point: sample.Random(zp.Prime(0), 1),
		index: map[string]int{}, rates: map[string]*expr.Expr{s.Time: expr.Int(1)},
	}
	for i, v := range s.Variables {
		a.index[v.Name], a.rates[v.Name] = i, v.RHS
	}
	return a
}

func (a *algebra) failure() error {
	if a.err == nil {
		a.err = a.table.Err()
	}
	if a.err == nil {
		a.err = a.ctx.Err()
	}
	return a.err
}

func (a *algebra) isVariable(name string) bool {
	_, ok := a.index[name]
	return ok
}

// simplify gathers the terms of e. It gives 0 just if e is zero.
func (a *algebra) simplify(e *expr.Expr) *expr.Expr {
	sum := a.table.Expand(e)
	if a.point.Expr(e) == 0 && a.table.IsZero(sum) {
		return expr.Int(0)
	}
	return a.table.Expr(sum)
}

func (a *algebra) along(e *expr.Expr, rates map[string]*expr.Expr) *expr.Expr {
	rate, err := expr.Along(e, rates)
	if err != nil {
		a.err, rate = err, expr.Int(0)
	}
	return rate
}

func (a *algebra) rate(e *expr.Expr) *expr.Expr { return a.simplify(a.along(e, a.rates)) }

// slopes returns the derivatives of e by the variables that it mentions, in the order of mention.
func (a *algebra) slopes(e *expr.Expr) []sparse.Entry[*expr.Expr] {
	parts := []*expr.Expr{e}
	if e.Kind() == expr.KindSum {
		parts = e.Args()
	}
	var order []int
	pieces := map[int][]*expr.Expr{}
	for _, part := range parts {
		for _, name := range expr.Symbols(part) {
			if i, ok := a.index[name]; ok {
				if pieces[i] == nil {
					order = append(order, i)
				}
				pieces[i] = append(pieces[i], a.along(part, map[string]*expr.Expr{name: expr.Int(1)}))
			}
		}
	}
	slopes := make([]sparse.Entry[*expr.Expr], len(order))
	for k, i := range order {
		slopes[k] = sparse.Entry[*expr.Expr]{Index: i, Value: expr.Add(pieces[i]...)}
	}
	return slopes
}

// newSpan returns a function that takes in a quantity, and reports whether its
// gradient in the chosen variables is independent of the earlier ones. A yes is
// certain, since sampling modulo a prime can only lower a rank.
func (a *algebra) newSpan(chosen func(variable int) bool) func(*expr.Expr) bool {
	f := zp.Prime(0)
	span := sparse.NewEchelon(f)
	return func(q *expr.Expr) bool {
		var gradient []sparse.Entry[uint64]
		for _, slope := range a.slopes(q) {
			if chosen(slope.Index) {
				gradient = append(gradient, sparse.Entry[uint64]{Index: slope.Index, Value: a.point.Expr(slope.Value)})
			}
		}
		return span.Add(sparse.CollectMod(f, gradient))
	}
}

func everyVariable(int) bool { return true }
