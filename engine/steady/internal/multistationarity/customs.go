package multistationarity

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
)

// A custom is a formula that is positive in the model, though nothing says that it
// must be. A witness that makes it negative is a true one, but of another mechanism
// than the modeller's: it turns repression into activation, say.
type custom struct {
	formula *expr.Expr
	// reaction names the irreversible reaction whose rate the formula is, if any.
	reaction string
}

// findCustoms adds to the preferred formulas the sums of constants, and the rates of
// irreversible reactions, whose signs are open.
func (m *model) findCustoms(preferred []*expr.Expr) (customs []custom) {
	for _, e := range preferred {
		customs = append(customs, custom{formula: e})
	}
	source := m.problem.Source
	varies := expr.Mentions(func(name string) bool { return slices.Contains(source.Variables, name) })
	walk := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		if e.Kind() == expr.KindSum && !varies(e) && m.sign(e) == 0 {
			customs = addCustom(customs, e, expr.Float(e, source.Own))
		}
		for _, arg := range e.Args() {
			recur(arg)
		}
		return false
	})
	for _, e := range source.Zero {
		walk(e)
	}
	used := expr.Symbols(source.Zero...)
	isForeign := expr.Mentions(func(name string) bool { return !slices.Contains(used, name) })
	for _, r := range m.sys.Reactions {
		// Many a net rate is marked irreversible: only a product is taken at its word.
		if !r.Reversible && r.Rate != nil && r.Rate.Kind() != expr.KindSum && m.sign(r.Rate) == 0 && !isForeign(r.Rate) && !(expr.Float(r.Rate, source.Own) < 0) {
			customs = append(customs, custom{formula: r.Rate, reaction: r.Name})
		}
	}
	return customs
}

func addCustom(customs []custom, e *expr.Expr, own float64) []custom {
	if own < 0 {
		e = expr.Neg(e)
	}
	if !(math.Abs(own) > 0) || slices.ContainsFunc(customs, func(c custom) bool { return expr.Equal(c.formula, e) }) {
		return customs
	}
	return append(customs, custom{formula: e})
}

// describe notes in w how it departs from the model.
func (m *model) describe(w *Witness) {
	points := w.floats()
	w.Flipped, w.Backwards = nil, nil
	for _, c := range m.customs {
		switch {
		case !(expr.Float(c.formula, points[0]) < 0 || expr.Float(c.formula, points[1]) < 0):
		case c.reaction != "":
			w.Backwards = append(w.Backwards, c.reaction)
		default:
			w.Flipped = append(w.Flipped, c.formula.String())
		}
	}
	const roundoff = 1e-12
	source := m.problem.Source
	w.OwnValues = !slices.ContainsFunc(expr.Symbols(source.Zero...), func(name string) bool {
		value, isConstant := w.Parameters[name]
		return isConstant && !(math.Abs(value.Float64()/source.Own[name]-1) < roundoff)
	})
}

// flaws orders witnesses: it is 0 for one that is isolated and keeps the customs.
func (w *Witness) flaws() int {
	const degenerate = 1 << 20
	flaws := len(w.Flipped) + len(w.Backwards)
	if !w.Isolated {
		flaws += degenerate
	}
	return flaws
}

// keep returns a witness that has no flaw. Another becomes the fallback if it is the best so far.
func (m *model) keep(w *Witness) *Witness {
	if w == nil || w.flaws() == 0 {
		return w
	}
	if m.fallback == nil || w.flaws() < m.fallback.flaws() {
		m.fallback = w
	}
	return nil
}

// customsForbid reports whether the system is injective where all customs hold.
func (m *model) customsForbid(ctx context.Context) bool {
	source := m.problem.Source
	source.Positive = slices.Clone(source.Positive)
	for _, c := range m.customs {
		source.Positive = append(source.Positive, c.formula)
	}
	problem, err := equilibrium.New(ctx, source)
	if err != nil {
		return false
	}
	narrower := *m
	narrower.problem, narrower.table, narrower.rates = problem, problem.Table, nil
	holds, _ := narrower.injective(ctx, nil, glance) // false on an error
	return holds
}
