package laws

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Check returns nil if the derivative of each quantity along the system is
// exactly zero, and each depends on a variable. Otherwise its error names the
// first that is no law, or is that of ctx, or wraps poly.ErrTooLarge.
func Check(ctx context.Context, s *ode.System, quantities []*expr.Expr) error {
	m := newModel(ctx, s)
	rates := map[string]*expr.Expr{s.Time: expr.Int(1)}
	for _, v := range s.Variables {
		rates[v.Name] = v.RHS
	}
	hasInput := expr.Mentions(func(name string) bool { return slices.Contains(s.Inputs, name) })
	point, moved := sample.Random(zp.Prime(0), 1), movedPoint(s, 1)
	for _, q := range quantities {
		change, err := expr.Along(q, rates)
		if err != nil {
			return fmt.Errorf("%s: %w", q.Brief(80), err)
		}
		conserved := !hasInput(q) && m.isZero(change, point)
		if err := m.table.Err(); err != nil {
			return err
		}
		if !conserved {
			return fmt.Errorf("%s is not conserved", q.Brief(80))
		}
		if point.Expr(q) == moved.Expr(q) {
			return fmt.Errorf("%s depends on no variable", q.Brief(80))
		}
	}
	return nil
}

// movedPoint is the random point of a seed, with other values for the variables.
func movedPoint(s *ode.System, seed uint64) *sample.Point {
	shift := map[string]uint64{}
	for _, v := range s.Variables {
		shift[v.Name] = 1
	}
	f := zp.Prime(0)
	return sample.NewPoint(f, func(symbol *expr.Expr) uint64 { return sample.Value(f, symbol.Hash(), seed+shift[symbol.Name()]) })
}

// isZero decides exactly. The point saves expanding what is not zero.
func (m *model) isZero(e *expr.Expr, point *sample.Point) bool {
	return (point.Expr(e) == 0 || point.Pole()) && m.table.IsZero(m.table.Expand(e))
}

// BrokenBy returns, for each quantity, the events that can change it, as indices
// into System.Events. An event that is not listed is proved to keep it.
func BrokenBy(ctx context.Context, s *ode.System, quantities []*expr.Expr) ([][]int, error) {
	broken := make([][]int, len(quantities))
	if len(s.Events) == 0 || len(quantities) == 0 {
		return broken, nil
	}
	m, point := newModel(ctx, s), sample.Random(zp.Prime(0), 1)
	for e, event := range s.Events {
		values := map[string]*expr.Expr{}
		for _, a := range event.Assignments {
			values[a.Name] = a.Expr
		}
		after := expr.Substituter(values)
		for i, q := range quantities {
			if changed := after(q); changed != q && !m.isZero(expr.Sub(changed, q), point) {
				broken[i] = append(broken[i], e)
			}
		}
		if err := m.table.Err(); err != nil {
			return nil, err
		}
	}
	return broken, nil
}

// Totals returns the value of each quantity at the start, as a formula in the
// parameters; or nil if the model lacks an initial value that it needs.
func Totals(ctx context.Context, s *ode.System, quantities []*expr.Expr) ([]*expr.Expr, error) {
	if len(quantities) == 0 {
		return nil, nil
	}
	initial := map[string]*expr.Expr{s.Time: expr.Int(0)}
	for _, v := range s.Variables {
		initial[v.Name] = v.Initial
	}
	resolved := map[string]*expr.Expr{}
	var atStart func(*expr.Expr) *expr.Expr
	atStart = expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		name, formula := e.Name(), initial[e.Name()]
		if e.Kind() != expr.KindSymbol || formula == nil {
			return e
		}
		if resolved[name] == nil {
			resolved[name] = e // which ends a cycle
			resolved[name] = atStart(formula)
		}
		return resolved[name]
	})
	unknown := expr.Mentions(func(name string) bool {
		_, isVariable := initial[name]
		return isVariable
	})
	m, totals := newModel(ctx, s), make([]*expr.Expr, len(quantities))
	for i, q := range quantities {
		if total := atStart(q); !unknown(total) {
			totals[i] = total
			if gathered := m.table.Expr(m.table.Expand(total)); gathered.Size() < total.Size() {
				totals[i] = gathered
			}
		}
	}
	return totals, m.table.Err()
}
