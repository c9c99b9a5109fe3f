package complete

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete/internal/pencil"
	"github.com/moiety-crn/moiety/engine/complete/internal/torus"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// mostSignCases bounds the cases for the symbols whose sign is unknown.
const mostSignCases = 256

// A signCase is the Jacobian where each symbol of unknown sign has a given one.
type signCase struct {
	*relaxation
	rows []int          // of a square submatrix; fewer than the columns if there is none
	all  []pencil.Block // its diagonal blocks
	open []openBlock    // those not yet shown regular
}

type openBlock struct {
	pencil.Block
	outcome pencil.Outcome
}

// signChoices lists the signs that the symbols can have together, or says why not.
func (f *form) signChoices() (choices [][]int, obstacle string) {
	choices = [][]int{f.signs}
	for v, s := range f.symbols {
		if !s.used || f.signs[v] != 0 {
			continue
		}
		if s.mayVanish && s.varies {
			return nil, fmt.Sprintf("the factor %s is too large to multiply out, and can vanish", f.table.FactorExpr(v).Brief(60))
		}
		var extended [][]int
		for _, base := range choices {
			for _, sign := range []int{1, -1, 0} {
				signs := slices.Clone(base)
				if signs[v] = sign; (sign != 0 || s.mayVanish) && !f.contradicts(signs, v) {
					extended = append(extended, signs)
				}
			}
		}
		choices = extended
		if len(choices) > mostSignCases {
			return nil, "too many denominators and functions of parameters have an unknown sign"
		}
	}
	return choices, ""
}

// contradicts reports whether the terms of bracket v rule out its sign.
func (f *form) contradicts(signs []int, v int) bool {
	if !f.isBracket(v) || signs[v] == 0 {
		return false
	}
	return !slices.ContainsFunc(oriented([]torus.Sum{f.symbols[v].value}, signs)[0], func(t poly.Term) bool {
		return t.Coef.Sign() == signs[v]
	})
}

// signCases returns the cases that can have a steady state, each with all its blocks open.
func (f *form) signCases(ctx context.Context, choices [][]int) ([]*signCase, error) {
	var cases []*signCase
	for _, signs := range choices {
		c := &signCase{relaxation: f.relax(signs)}
		if len(choices) > 1 {
			if empty, err := c.empty(ctx); err != nil {
				return nil, err
			} else if empty {
				continue
			}
		}
		var err error
		if c.rows, err = c.square(ctx); err != nil {
			return nil, err
		}
		if !c.singular() {
			c.all, _ = c.blocks(c.rows)
			for _, b := range c.all {
				c.open = append(c.open, openBlock{b, pencil.TooLarge})
			}
		}
		cases = append(cases, c)
	}
	return cases, nil
}

// singular reports whether the rank seems to be short at every steady state.
func (c *signCase) singular() bool { return len(c.rows) < c.columns }

// settle tries to show that the open blocks are regular on the cone. It stops
// at the first that resists, unless thorough.
func (c *signCase) settle(ctx context.Context, e effort, thorough bool) (bool, error) {
	for k := range c.open {
		b := &c.open[k]
		if b.outcome == pencil.TooLarge {
			var err error
			if b.outcome, err = c.regular(ctx, b.Block, e); err != nil {
				return false, err
			}
		}
		if b.outcome != pencil.OneSign && !thorough {
			break
		}
	}
	c.open = slices.DeleteFunc(c.open, func(b openBlock) bool { return b.outcome == pencil.OneSign })
	return len(c.open) == 0 && !c.singular(), nil
}

// jacobian returns rows of the Jacobian by the logarithms of the columns'
// symbols, each times a monomial that cannot vanish. Rows are numbered as in a
// relaxation.
func (f *form) jacobian(b pencil.Block) []sparse.Vector[poly.Poly] {
	stack := f.stack()
	matrix := make([]sparse.Vector[poly.Poly], len(b.Rows))
	for k, i := range b.Rows {
		entries := make([]torus.Sum, len(b.Columns))
		for j, c := range b.Columns {
			entries[j] = f.derivative(stack[i], f.columns[c])
		}
		matrix[k] = sparse.FromDense(f.cleared(entries...))
	}
	return matrix
}

// stack returns the rows whose Jacobian must have full rank.
func (f *form) stack() []torus.Sum { return slices.Concat(f.rows[:len(f.columns)], f.laws) }

// determinant returns a block's determinant in the model's own symbols, up to a
// factor that cannot vanish, if it takes no more than the given work.
func (f *form) determinant(ctx context.Context, b pencil.Block, work int) (det torus.Sum, ok bool, err error) {
	p, err := pencil.Determinant(ctx, f.jacobian(b), work)
	if errors.Is(err, poly.ErrTooLarge) {
		return nil, false, nil
	}
	_, p = f.cleared(p.Terms())[0].Primitive()
	return p.Terms(), err == nil, err
}

// settleExactly tries the open blocks in the model's own symbols: a determinant
// cannot vanish at a steady state if some multiples of it and of the equations
// add up to positive terms.
func (f *form) settleExactly(ctx context.Context, c *signCase) (bool, error) {
	const work, mostTerms = 20_000, 400
	if _, err := c.settle(ctx, glance, true); err != nil {
		return false, err
	}
	for len(c.open) > 0 {
		det, ok, err := f.determinant(ctx, c.open[0].Block, work)
		if !ok || len(det) > mostTerms {
			return false, err
		}
		if f.sign(det) == 0 {
			if multipliers, err := f.refute(ctx, det); multipliers == nil {
				return false, err
			}
		}
		c.open = c.open[1:]
	}
	return !c.singular(), nil
}

func (f *form) blockVariables(b pencil.Block) []string {
	names := []string{}
	for _, c := range b.Columns {
		if c < f.variables {
			names = append(names, f.name(c))
		}
	}
	return names
}

// describe returns the evidence of cases that have no open block.
func (f *form) describe(ctx context.Context, cases []*signCase) (*Determinant, error) {
	const work, mostTerms = 1000, 16
	evidence := &Determinant{SignCases: len(cases)}
	if len(cases) != 1 {
		return evidence, nil
	}
	for _, b := range cases[0].all {
		det, ok, err := f.determinant(ctx, b, work)
		if err != nil {
			return nil, err
		}
		block := Block{Variables: f.blockVariables(b)}
		if ok && len(det) <= mostTerms {
			block.Expr = f.expr(det).String()
		}
		if len(det) != 1 && len(block.Variables) > 0 {
			evidence.Blocks = append(evidence.Blocks, block)
		}
	}
	return evidence, nil
}
