package balance

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A matrix is the stoichiometry in amounts, with a column for each reaction and
// each term of a rule. A variable whose count in some reaction is no number has no entry.
type matrix struct {
	system   *ode.System
	index    map[string]int
	columns  []column
	rows     []lp.Vector
	inMoiety []bool
	work     int // of the linear programs for pools
}

type column struct {
	counts   lp.Vector
	reaction *ode.Reaction // nil for a term
}

func newMatrix(ctx context.Context, l *Ledger) (*matrix, error) {
	m := &matrix{system: l.system, index: l.index}
	symbolic := map[int]bool{}
	for _, count := range slices.Concat(l.parts.Counts...) {
		symbolic[count.Index] = symbolic[count.Index] || count.Value.Kind() != expr.KindNumber
	}
	for j, counts := range l.parts.Counts {
		c := column{reaction: &l.system.Reactions[j]}
		for _, count := range counts {
			if !symbolic[count.Index] {
				c.counts = append(c.counts, lp.Entry{Index: count.Index, Value: count.Value.Value()})
			}
		}
		if len(c.counts) > 0 && !c.reaction.Rate.IsZero() {
			m.columns = append(m.columns, c)
		}
	}
	m.addTerms(l, symbolic)
	counts := make([]lp.Vector, len(m.columns))
	for j, c := range m.columns {
		counts[j] = c.counts
	}
	m.rows = sparse.Transpose(counts, len(l.system.Variables))
	if err := l.Err(); err != nil {
		return nil, err
	}
	return m, m.findMoieties(ctx, counts)
}

func (m *matrix) addTerms(l *Ledger, leftOut map[int]bool) {
	place := map[int]int{}
	for i, rule := range l.parts.Rules {
		v := m.system.Variables[i]
		if rule == nil || leftOut[i] || v.Conversion != nil && v.Size != nil { // dilution changes no amount
			continue
		}
		if v.Size != nil {
			rule = expr.Mul(v.Size, rule)
		}
		for _, term := range l.algebra.Table.Expand(rule) {
			if _, known := place[term.Index]; !known {
				place[term.Index], m.columns = len(m.columns), append(m.columns, column{})
			}
			c := &m.columns[place[term.Index]]
			c.counts = append(c.counts, lp.Entry{Index: i, Value: term.Value})
		}
	}
}

// findMoieties marks the variables of all moieties by one linear program: it asks
// for weights of at least 1, and pays for each shortfall. Only those of some law
// can have one, and all of those count if the program is too large.
func (m *matrix) findMoieties(ctx context.Context, columns []lp.Vector) error {
	n, one, f := len(m.rows), rat.Int(1), zp.Prime(0)
	image, _ := sparse.Image(f, columns)
	laws, err := sparse.KernelMod(ctx, f, image, n)
	if err != nil {
		return err
	}
	m.inMoiety = make([]bool, n)
	for _, e := range slices.Concat(laws...) {
		m.inMoiety[e.Index] = true
	}
	p := lp.Problem{Variables: 2 * n, Cost: append(make([]rat.Rat, n), slices.Repeat([]rat.Rat{one}, n)...), Work: poolWork}
	for _, column := range columns {
		if row := slices.DeleteFunc(slices.Clone(column), func(e lp.Entry) bool { return !m.inMoiety[e.Index] }); len(row) > 0 {
			p.Constraints = append(p.Constraints, lp.Constraint{Row: row})
		}
	}
	for i := range n {
		if row := (lp.Vector{{Index: i, Value: one}, {Index: n + i, Value: one}}); m.inMoiety[i] {
			p.Constraints = append(p.Constraints, lp.Constraint{Row: row, Relation: lp.AtLeast, Bound: one})
		}
	}
	solution, err := lp.Solve(ctx, p)
	if errors.Is(err, lp.ErrTooMuchWork) {
		return nil
	} else if err != nil {
		return err
	}
	for i, weight := range solution.Point[:n] {
		m.inMoiety[i] = weight.Sign() > 0
	}
	return nil
}

// formula writes a pool in amounts, or in concentrations if all share a size that is constant.
func (m *matrix) formula(weights lp.Vector) *expr.Expr {
	first := m.system.Variables[weights[0].Index].Size
	shared := first != nil && !slices.ContainsFunc(expr.Symbols(first), func(name string) bool {
		_, isVariable := m.index[name]
		return isVariable || name == m.system.Time
	})
	for _, w := range weights {
		size := m.system.Variables[w.Index].Size
		shared = shared && size != nil && expr.Equal(size, first)
	}
	summands := make([]*expr.Expr, len(weights))
	for k, w := range weights {
		v := m.system.Variables[w.Index]
		summands[k] = expr.Mul(expr.Num(w.Value), expr.Sym(v.Name))
		if v.Size != nil && !shared {
			summands[k] = expr.Mul(v.Size, summands[k])
		}
	}
	return expr.Add(summands...)
}
