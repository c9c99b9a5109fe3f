// Package laws finds the conservation laws of an ODE system: functions of the
// variables that every solution keeps constant between events.
//
// All results are exact. The rank of a matrix at random values modulo a prime
// bounds the number of laws from above, and as many laws are then found and
// checked over the rational numbers. A function call counts as a symbol of its
// own, so identities such as sin(x)^2 + cos(x)^2 = 1 are not used.
//
// Algorithms, examples and remarks are numbered as in Desoeuvres et al., "A
// Computational Approach to Polynomial Conservation Laws".
package laws

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Law is a conserved quantity.
type Law struct {
	Expr *expr.Expr
	// Coefficients are those of the variables in a linear law, and the exponents
	// in a monomial law, by rising Variable. Other laws have none.
	Coefficients []Coefficient
	// Unconditional tells whether the law is free of parameters. A linear law
	// also is if it has numbers as coefficients when written in amounts.
	Unconditional bool
}

// A Coefficient is a formula in the parameters that goes with one variable.
type Coefficient struct {
	Variable int // an index into System.Variables
	Value    *expr.Expr
}

// A model is a system with the table of its terms, in which variable i is factor i.
type model struct {
	*ode.System
	table *terms.Table
}

func newModel(ctx context.Context, s *ode.System) *model {
	return &model{s, terms.NewTable(ctx, slices.Concat(s.VariableNames(), s.Inputs, []string{s.Time}), nil)}
}

// flow returns the right-hand sides.
func (m *model) flow() []terms.Sum {
	sums := make([]terms.Sum, len(m.Variables))
	for i, v := range m.Variables {
		sums[i] = m.table.Expand(v.RHS)
	}
	return sums
}

// A relation gives functions coefficients, which are polynomials in the factors
// that do not vary.
type relation = sparse.Vector[poly.Poly]

// A numberVector is a relation whose coefficients are numbers.
type numberVector = sparse.Vector[rat.Rat]

// A form is a relation whose coefficients are written as sums of terms.
type form = sparse.Vector[terms.Sum]

func mapValues[A, B any](v sparse.Vector[A], convert func(A) B) sparse.Vector[B] {
	result := make(sparse.Vector[B], len(v))
	for i, e := range v {
		result[i] = sparse.Entry[B]{Index: e.Index, Value: convert(e.Value)}
	}
	return result
}

func isNumeric(r relation) bool {
	return !slices.ContainsFunc(r, func(e sparse.Entry[poly.Poly]) bool { return !e.Value.IsConstant() })
}

// numbers returns relations that are numeric as such.
func numbers(relations []relation) []numberVector {
	vectors := make([]numberVector, len(relations))
	for i, r := range relations {
		vectors[i] = mapValues(r, func(p poly.Poly) rat.Rat { return p.Lead().Coef })
	}
	return vectors
}

// coefficients writes a form as formulas, without a common monomial or number.
// It also reports whether they are all numbers.
func (m *model) coefficients(f form) (coefficients []Coefficient, numeric bool) {
	sums := make([]terms.Sum, len(f))
	var divisor rat.Rat
	for i, e := range f {
		sums[i] = e.Value
		for _, term := range e.Value {
			divisor = rat.GCD(divisor, term.Value)
		}
	}
	if m.table.Err() != nil {
		return nil, false
	}
	if slices.MinFunc(f[0].Value, m.greaterTerm).Value.Sign() < 0 {
		divisor = divisor.Neg()
	}
	common, numeric := m.table.Content(sums...), true
	for _, e := range f {
		value := m.formula(mapValues(m.table.Divide(e.Value, common), func(c rat.Rat) rat.Rat { return c.Quo(divisor) }))
		coefficients = append(coefficients, Coefficient{e.Index, value})
		numeric = numeric && value.Kind() == expr.KindNumber
	}
	return coefficients, numeric
}

// greaterTerm orders terms regardless of when the table met them.
func (m *model) greaterTerm(a, b terms.Entry) int {
	return m.table.Term(b.Index).Compare(m.table.Term(a.Index))
}

// formula writes a sum, which it reorders, with its positive terms first, or
// else with the minus sign taken out.
func (m *model) formula(s terms.Sum) *expr.Expr {
	if len(s) == 0 { // only after an error of the table
		return expr.Int(0)
	}
	if len(s) == 1 && s[0].Index == terms.One {
		return expr.Num(s[0].Value)
	}
	slices.SortFunc(s, func(a, b terms.Entry) int { return cmp.Or(b.Value.Sign()-a.Value.Sign(), m.greaterTerm(a, b)) })
	if s[0].Value.Sign() > 0 {
		return m.table.Expr(s)
	}
	return expr.Neg(m.table.Expr(mapValues(s, rat.Rat.Neg)))
}

// combine returns the sum of each coefficient times its function.
func combine(coefficients []Coefficient, function func(index int) *expr.Expr) *expr.Expr {
	summands := make([]*expr.Expr, len(coefficients))
	for i, c := range coefficients {
		summands[i] = expr.Mul(c.Value, function(c.Variable))
	}
	return expr.Add(summands...)
}
