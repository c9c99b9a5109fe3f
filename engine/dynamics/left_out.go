package dynamics

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
)

// eventsThatMatter names the events that could change a steady state. It takes the
// system before its values go in, as those hide the parameters that events set.
func eventsThatMatter(ctx context.Context, sys *ode.System) []string {
	if len(sys.Events) == 0 {
		return nil
	}
	if symbolic, err := sys.AsWritten(ctx); err == nil {
		return symbolic.Events
	}
	return indices.Map(sys.Events, func(e ode.Event) string { return e.Name })
}

// noteShifted adds the laws of the class that the equations need not keep while they
// still have their time and delays: a pulse fills a pool, and a delay holds some back.
func (c *class) noteShifted(valued *ode.System) {
	if !c.reading.Settled && !c.reading.Delayed {
		return
	}
	held, rates := map[string]*expr.Expr{}, map[string]*expr.Expr{}
	for _, q := range c.held {
		held[q.Name] = q.Expr
	}
	substitute, point := expr.Substituter(held), sample.Random(zp.Prime(0), 1)
	for _, v := range valued.Variables {
		rates[v.Name] = substitute(v.RHS)
	}
	for _, law := range c.laws {
		var terms []*expr.Expr
		for _, k := range law.Coefficients {
			terms = append(terms, expr.Mul(k.Value, rates[c.reading.System.Variables[k.Variable].Name]))
		}
		noted := slices.ContainsFunc(c.reading.Shifted, func(e *expr.Expr) bool { return expr.Equal(e, law.Expr) })
		if !noted && point.Expr(expr.Add(terms...)) != 0 {
			c.reading.Shifted = append(c.reading.Shifted, law.Expr)
		}
	}
}
