package complete

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
)

// A minor is a square submatrix of the Jacobian of the right-hand sides and the
// laws. Its rows are numbered as in form.stack, and its columns are variables.
type minor struct {
	form   *form
	rows   []int // fewer than the variables if the rank seems to be short at every steady state
	blocks []pencil.Block
	open   []openBlock // those not yet shown to be regular

	noSteadyState bool // as a piece of a model may have

	rates *relaxation
	cases map[string]*relaxation // by signs; nil where there is no steady state
}

type openBlock struct {
	pencil.Block
	outcome pencil.Outcome
}

// choose picks the minor's rows and finds its blocks.
func (m *minor) choose(ctx context.Context) error {
	f := m.form
	whole := f.relax(f.Signs)
	m.cases = map[string]*relaxation{fmt.Sprint(f.Signs): whole}
	if len(f.Source.Positive) > 0 {
		if empty, err := whole.empty(ctx); empty || err != nil {
			m.noSteadyState = empty
			return err
		}
	}
	rows, err := whole.square(ctx)
	m.rows = indices.Without(rows, indices.Span(f.Variables, len(f.Columns)))
	if err != nil || m.singular() {
		return err
	}
	pattern := make([][]int, len(m.rows))
	for k, row := range m.rows {
		pattern[k] = slices.DeleteFunc(f.reachOfStacked(row), func(v int) bool { return v >= f.Variables })
	}
	blocks, ok := pencil.Blocks(pattern)
	if !ok {
		m.rows = nil
	}
	for _, b := range blocks {
		b.Rows = indices.Pick(m.rows, b.Rows)
		m.blocks, m.open = append(m.blocks, b), append(m.open, openBlock{Block: b, outcome: pencil.TooLarge})
	}
	return nil
}

func (m *minor) singular() bool { return len(m.rows) != m.form.Variables && !m.noSteadyState }

// obstacle says why a minor is not known to be regular, or is empty if it is.
func (m *minor) obstacle() string {
	switch {
	case m.cases == nil:
		return ""
	case m.singular():
		return "any steady state seems to be degenerate"
	case len(m.open) == 0:
		return ""
	case m.open[0].outcome == pencil.TooLarge:
		return fmt.Sprintf("a determinant of size %d is too large to expand", len(m.open[0].Rows))
	}
	return fmt.Sprintf("a determinant of size %d has terms of both signs", len(m.open[0].Rows))
}

// withBrackets adds to a block the row and the column of each bracket and call
// that it uses. That multiplies its determinant by a factor that is not zero.
func (f *form) withBrackets(b pencil.Block) pencil.Block {
	var brackets []int
	for _, v := range f.reachOfStacked(b.Rows...) {
		if c, ok := slices.BinarySearch(f.Columns, v); ok && c >= f.Variables {
			brackets = append(brackets, c)
		}
	}
	return pencil.Block{Rows: slices.Sorted(slices.Values(slices.Concat(b.Rows, brackets))), Columns: slices.Concat(b.Columns, brackets)}
}

// regular tries to show that a block is regular at every steady state.
func (m *minor) regular(ctx context.Context, b pencil.Block, e effort) (outcome pencil.Outcome, err error) {
	outcome = pencil.Mixed
	whole := m.form.withBrackets(b)
	if len(whole.Rows) > len(b.Rows) || slices.ContainsFunc(b.Columns, func(v int) bool { return m.form.Symbols[v].MayVanish }) {
		if outcome, err = m.regularByRates(ctx, b, e); err != nil || outcome == pencil.OneSign {
			return outcome, err
		}
	}
	choices := m.form.signChoices(whole, e.cases)
	if choices == nil {
		choices, outcome = [][]int{m.form.Signs}, pencil.TooLarge
	}
	for _, signs := range choices {
		r, err := m.signCase(ctx, signs)
		if err != nil {
			return pencil.TooLarge, err
		}
		if r == nil {
			continue
		}
		if own, err := r.regular(ctx, whole, e); own != pencil.OneSign {
			return max(own, outcome), err
		}
	}
	return pencil.OneSign, nil
}

func (m *minor) signCase(ctx context.Context, signs []int) (*relaxation, error) {
	key := fmt.Sprint(signs)
	if r, ok := m.cases[key]; ok {
		return r, nil
	}
	r := m.form.relax(signs)
	if !slices.Equal(signs, m.form.Signs) {
		if empty, err := r.empty(ctx); err != nil {
			return nil, err
		} else if empty {
			r = nil
		}
	}
	m.cases[key] = r
	return r, nil
}

// prove tries to show that the minor is regular, or with enough effort that one of
// the form with named differences is.
func (m *minor) prove(ctx context.Context, e effort) (bool, error) {
	regular, err := m.settle(ctx, e, false)
	if regular || err != nil || e.elimination == 0 || len(m.form.Columns) > mostColumnsToName {
		return regular, err
	}
	named := m.form.withNamedDifferences(ctx)
	if named == nil {
		return false, nil
	}
	return (&minor{form: named}).settle(ctx, e, false)
}

// settle tries to show that the open blocks are regular. It stops at the first
// that resists, unless thorough.
func (m *minor) settle(ctx context.Context, e effort, thorough bool) (bool, error) {
	if m.cases == nil {
		if err := m.choose(ctx); err != nil {
			return false, err
		}
	}
	for k := range m.open {
		b := &m.open[k]
		if b.outcome == pencil.TooLarge {
			var err error
			if b.outcome, err = m.regular(ctx, b.Block, e); err != nil {
				return false, err
			}
		}
		if b.outcome != pencil.OneSign {
			if exactly, err := m.form.regularExactly(ctx, b.Block, e); err != nil {
				return false, err
			} else if exactly {
				b.outcome = pencil.OneSign
			} else if !thorough {
				break
			}
		}
	}
	m.open = slices.DeleteFunc(m.open, func(b openBlock) bool { return b.outcome == pencil.OneSign })
	return len(m.open) == 0 && !m.singular(), nil
}
