package multistationarity

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
)

// A witness that goes against a sign which the model's author expects is a true one,
// but of another mechanism: it turns repression into activation, say.

// describe notes in w how it departs from the model.
func (m *model) describe(w *Witness) {
	points := w.floats()
	w.Oddities = nil
	for _, e := range m.expectations {
		if e.FailsAt(points[0]) || e.FailsAt(points[1]) {
			w.Oddities = append(w.Oddities, complete.Oddity{Kind: complete.OddityKind(e.Kind), Expr: e.Formula.Brief(200), Reaction: e.Reaction})
		}
	}
	const roundoff = 1e-12
	source := m.problem.Source
	w.OwnValues = !slices.ContainsFunc(expr.Symbols(source.Zero...), func(name string) bool {
		value, isConstant := w.Parameters[name]
		return isConstant && !(math.Abs(value.Float64()/source.Own[name]-1) < roundoff)
	})
}

// flaws orders witnesses: it is 0 for one that is isolated and has no oddity.
func (w *Witness) flaws() int {
	const degenerate = 1 << 20
	flaws := len(w.Oddities)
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

// needsOddity reports whether the system is injective where all expectations hold.
func (m *model) needsOddity(ctx context.Context) bool {
	source := m.problem.Source
	source.Positive = slices.Concat(source.Positive, equilibrium.Expected(m.sys))
	problem, err := equilibrium.New(ctx, source)
	if err != nil {
		return false
	}
	narrower := *m
	narrower.problem, narrower.table, narrower.rates = problem, problem.Table, nil
	holds, _ := narrower.injective(ctx, nil, glance) // false on an error
	return holds
}
