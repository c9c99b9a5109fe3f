package ode

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An Smatrix writes the right-hand sides as F = S·v, with a matrix S of numbers
// and distinct terms v.
type Smatrix struct {
	// Factors are the variables and then the parameters, as in System.Ring. After
	// them come the time, the inputs, function calls, and sums: denominators, and
	// what is too large to multiply out. Not every factor need occur in a term.
	Factors []*expr.Expr
	Terms   []Term
	// Rows has, for each variable, the entries of S that are not zero, by rising Term.
	Rows [][]Coefficient

	variables, parameters int
}

// A Term is a positive number times whole powers, of either sign, of factors.
type Term struct {
	Number rat.Rat // 1, except after SplitNumbers
	Powers poly.Monomial
}

// A Coefficient is an entry of S in the column of a term.
type Coefficient struct {
	Term  int
	Value rat.Rat
}

// Smatrix splits the right-hand sides into distinct terms (Algorithm 1 of
// Desoeuvres et al., "A Computational Approach to Polynomial Conservation
// Laws"). Terms whose factors are all symbols are linearly independent.
func (s *System) Smatrix(ctx context.Context) (*Smatrix, error) {
	table := terms.NewTable(ctx, s.VariableNames(), s.ParameterNames())
	m := &Smatrix{Rows: make([][]Coefficient, len(s.Variables)), variables: len(s.Variables), parameters: len(s.Parameters)}
	sums := make([]terms.Sum, len(s.Variables))
	for i, v := range s.Variables {
		sums[i] = table.Expand(v.RHS)
	}
	if err := table.Err(); err != nil {
		return nil, err
	}
	for number, column := range sparse.Transpose(sums, table.Len()) {
		for _, e := range column {
			m.Rows[e.Index] = append(m.Rows[e.Index], Coefficient{len(m.Terms), e.Value})
		}
		if len(column) > 0 {
			m.Terms = append(m.Terms, Term{rat.Int(1), table.Term(number)})
		}
	}
	for number := range table.Factors() {
		m.Factors = append(m.Factors, table.FactorExpr(number))
	}
	return m, nil
}

// HasRHS reports whether formulas, one for each variable, are exactly the
// right-hand sides, however they are written.
func (s *System) HasRHS(ctx context.Context, formulas []*expr.Expr) (bool, error) {
	table := terms.NewTable(ctx, s.VariableNames(), nil)
	same := slices.EqualFunc(s.RHS(), formulas, func(a, b *expr.Expr) bool { return table.IsZero(table.Expand(expr.Sub(a, b))) })
	return same, table.Err()
}

// TermExpr returns term j as a formula.
func (m *Smatrix) TermExpr(j int) *expr.Expr {
	powers := m.Terms[j].Powers
	variables, rest := powers.Split(m.variables)
	parameters, others := rest.Split(m.variables + m.parameters)
	factors := append(make([]*expr.Expr, 0, len(powers)+1), expr.Num(m.Terms[j].Number))
	for _, part := range []poly.Monomial{parameters, variables, others} {
		for _, p := range part {
			factors = append(factors, expr.Pow(m.Factors[p.Var], expr.Int(int64(p.Exp))))
		}
	}
	return expr.Mul(factors...)
}

// SplitNumbers recovers rate constants that are written as numbers (Algorithm 2
// and Remark 2 of the paper named at System.Smatrix). It splits the column of
// each term without a parameter into groups of whole multiples of one number,
// which goes into the term. Such columns of the result are whole, and their
// terms may be multiples of each other.
func (m *Smatrix) SplitNumbers() *Smatrix {
	columns := make([][]terms.Entry, len(m.Terms))
	for i, row := range m.Rows {
		for _, c := range row {
			columns[c.Term] = append(columns[c.Term], terms.Entry{Index: i, Value: c.Value})
		}
	}
	split := *m
	split.Terms, split.Rows = nil, make([][]Coefficient, len(m.Rows))
	for j, column := range columns {
		term, first := m.Terms[j], len(split.Terms)
		if _, rest := term.Powers.Split(m.variables); len(rest) > 0 && int(rest[0].Var) < m.variables+m.parameters {
			split.Terms = append(split.Terms, term)
			for _, e := range column {
				split.Rows[e.Index] = append(split.Rows[e.Index], Coefficient{first, e.Value})
			}
			continue
		}
		slices.SortStableFunc(column, func(a, b terms.Entry) int { return a.Value.Abs().Cmp(b.Value.Abs()) })
		for _, e := range column {
			value := e.Value.Mul(term.Number)
			group := first
			for group < len(split.Terms) && !value.Quo(split.Terms[group].Number).IsInt() {
				group++
			}
			if group == len(split.Terms) {
				split.Terms = append(split.Terms, Term{value.Abs(), term.Powers})
			}
			split.Rows[e.Index] = append(split.Rows[e.Index], Coefficient{group, value.Quo(split.Terms[group].Number)})
		}
	}
	return &split
}
