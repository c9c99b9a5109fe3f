package pipeline

import (
	"context"
	"errors"
	"fmt"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Smatrix writes the right-hand sides as F = S·v.
var Smatrix = define(stageSpec[SmatrixResult]{
	Name:    "smatrix",
	Doc:     "split the equations into distinct terms v and a matrix S, with F = S·v",
	Default: always,
	Run:     runSmatrix,
	Verify:  verifySmatrix,
})

// An SmatrixResult holds the terms v and the sparse matrix S. Rate constants
// that are written as numbers are part of their terms.
type SmatrixResult struct {
	Terms []string `json:"terms"`
	// Rows has, for each variable in order, the entries that are not zero.
	Rows [][]SmatrixEntry `json:"rows"`
	// Definitions name large parts of the terms, each after those it uses.
	Definitions []expr.Definition `json:"definitions,omitempty"`
}

// An SmatrixEntry is the coefficient of a term, which are counted from 0.
type SmatrixEntry struct {
	Term  int    `json:"term"`
	Value string `json:"value"`
}

func runSmatrix(ctx context.Context, p *pass) (*SmatrixResult, error) {
	matrix, err := p.System.Smatrix(ctx)
	if err != nil {
		return nil, err
	}
	split := matrix.SplitNumbers()
	r := &SmatrixResult{Rows: make([][]SmatrixEntry, len(split.Rows))}
	for i, row := range split.Rows {
		r.Rows[i] = make([]SmatrixEntry, len(row))
		for j, c := range row {
			r.Rows[i][j] = SmatrixEntry{c.Term, c.Value.String()}
		}
	}
	terms := make([]*expr.Expr, len(split.Terms))
	for j := range terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		terms[j] = split.TermExpr(j)
	}
	newName := p.System.Namer()
	r.Terms, r.Definitions = expr.Abbreviate(terms, func() string { return newName("factor") })
	return r, nil
}

func verifySmatrix(ctx context.Context, a *audit, r *SmatrixResult) error {
	terms, err := r.parseTerms(a)
	if err != nil {
		return err
	}
	products := make([]*expr.Expr, len(r.Rows))
	for i, row := range r.Rows {
		summands := make([]*expr.Expr, len(row))
		for j, entry := range row {
			value, err := rat.Parse(entry.Value)
			if err != nil || entry.Term < 0 || entry.Term >= len(terms) {
				return fmt.Errorf("entry %d of row %d is not a number for a term", j, i)
			}
			summands[j] = expr.Mul(expr.Num(value), terms[entry.Term])
		}
		products[i] = expr.Add(summands...)
	}
	same, err := a.System.HasRHS(ctx, products)
	if err != nil {
		return err
	}
	if !same {
		return errors.New("the matrix times the terms does not give the equations")
	}
	a.confirmed("the matrix times the %d terms gives the equations exactly", len(terms))
	return nil
}

func (r *SmatrixResult) parseTerms(a *audit) ([]*expr.Expr, error) {
	defined := map[string]*expr.Expr{}
	for _, d := range r.Definitions {
		e, err := a.parse(d.Expr)
		if err != nil {
			return nil, err
		}
		defined[d.Name] = expr.Substitute(e, defined)
	}
	terms := make([]*expr.Expr, len(r.Terms))
	for j, text := range r.Terms {
		e, err := a.parse(text)
		if err != nil {
			return nil, err
		}
		terms[j] = expr.Substitute(e, defined)
	}
	return terms, nil
}
