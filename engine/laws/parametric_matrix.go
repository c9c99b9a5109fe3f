package laws

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/casewise"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A caseMatrix is the derivative along a system, on the monomials up to a degree.
// Unlike the matrices of equations, it is right for all parameter values at which
// the system is defined: no factor that may vanish has been cancelled.
type caseMatrix struct {
	*ode.System
	ring      *poly.Ring
	degree    int
	monomials []poly.Monomial // descending
	columnOf  map[string]int
	rows      []casewise.Row
	poles     [][]poly.Poly // the system is undefined where all of one list vanish
}

// maxCaseEntries keeps the matrix and its elimination by cases within 2 GB.
const maxCaseEntries = 2e6

func newCaseMatrix(ctx context.Context, s *ode.System, ring *poly.Ring, degree int) (*caseMatrix, error) {
	if err := checkRequest(s, ode.Rational, degree); err != nil {
		return nil, err
	}
	m := &caseMatrix{System: s, ring: ring, degree: degree, columnOf: map[string]int{}}
	flow, err := m.clearedFlow(ctx)
	if err != nil {
		return nil, err
	}
	if err := checkCaseSize(flow, degree); err != nil {
		return nil, err
	}
	m.monomials = monomialsUpTo(indices(len(flow)), degree)
	groups := make([][]poly.Group, len(flow))
	for i, f := range flow {
		groups[i] = m.byShape(f)
	}
	rowOf := map[string]int{}
	for j, monomial := range m.monomials {
		m.columnOf[monomial.Key()] = j
		for _, p := range monomial {
			slope, exponent := monomial.Quo(poly.VarPower(int(p.Var), 1)), poly.Int(int64(p.Exp))
			for _, g := range groups[p.Var] {
				key := slope.Mul(g.Mono).Key()
				i, ok := rowOf[key]
				if !ok {
					i = len(m.rows)
					rowOf[key], m.rows = i, append(m.rows, nil)
				}
				m.rows[i] = append(m.rows[i], sparse.Entry[poly.Poly]{Index: j, Value: g.Coef.Mul(exponent)})
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	for i, row := range m.rows {
		m.rows[i] = sparse.Collect(row)
	}
	return m, nil
}

// clearedFlow returns the right-hand sides times their common denominator, which
// have the same laws, and notes the poles.
func (m *caseMatrix) clearedFlow(ctx context.Context) ([]poly.Poly, error) {
	fractions, err := m.ring.Fractions(ctx, m.RHS()...)
	if err != nil {
		return nil, err
	}
	var vector sparse.Vector[poly.Fraction]
	for i, f := range fractions {
		if f.IsZero() {
			continue
		}
		var pole []poly.Poly
		for _, g := range m.byShape(f.Den) {
			pole = append(pole, g.Coef)
		}
		vector, m.poles = append(vector, sparse.Entry[poly.Fraction]{Index: i, Value: f}), append(m.poles, pole)
	}
	cleared, err := sparse.ClearDenominators(ctx, vector)
	return cleared.Dense(len(fractions)), err
}

// byShape reads p as a polynomial in the variables and inputs, over the rest.
func (m *caseMatrix) byShape(p poly.Poly) []poly.Group {
	varies := func(power poly.Power) bool {
		return int(power.Var) < len(m.Variables) || m.isInput(int(power.Var))
	}
	var groups []poly.Group
	var terms [][]poly.Term
	place := map[string]int{}
	for _, t := range p.Terms() {
		constant := slices.DeleteFunc(slices.Clone(t.Mono), varies)
		shape := t.Mono.Quo(constant)
		at, ok := place[shape.Key()]
		if !ok {
			at = len(groups)
			place[shape.Key()], groups, terms = at, append(groups, poly.Group{Mono: shape}), append(terms, nil)
		}
		terms[at] = append(terms[at], poly.Term{Coef: t.Coef, Mono: constant})
	}
	for i := range groups {
		groups[i].Coef = poly.New(terms[i]...)
	}
	return groups
}

func (m *caseMatrix) isInput(v int) bool {
	return v >= len(m.Variables)+len(m.Parameters) && slices.ContainsFunc(m.Inputs, func(name string) bool {
		at, ok := m.ring.Index(name)
		return ok && at == v
	})
}

// hasCall reports whether a polynomial in the parameters holds a function of them, such as exp(k).
func (m *caseMatrix) hasCall(p poly.Poly) bool {
	return slices.ContainsFunc(p.Vars(), func(v int) bool { return v >= len(m.Variables)+len(m.Parameters) })
}

// withCallSigns returns a domain that knows the signs of functions of parameters, where they are plain.
func (m *caseMatrix) withCallSigns(d cases.Domain) cases.Domain {
	signs := make([]int, m.ring.Len())
	copy(signs[:len(m.Variables)+len(m.Parameters)], d.Signs)
	isPositive := expr.Memo(func(e *expr.Expr, isPositive func(*expr.Expr) bool) bool {
		switch e.Kind() {
		case expr.KindNumber:
			return e.Value().Sign() > 0
		case expr.KindSymbol:
			v, ok := m.ring.Index(e.Name())
			return ok && signs[v] > 0
		case expr.KindPower:
			return isPositive(e.Args()[0])
		case expr.KindCall:
			if e.Name() != "root" {
				return e.Name() == "exp" || e.Name() == "pi"
			}
		}
		return !slices.ContainsFunc(e.Args(), func(arg *expr.Expr) bool { return !isPositive(arg) })
	})
	for v := len(m.Variables) + len(m.Parameters); v < len(signs); v++ {
		atom := m.ring.Atom(v)
		// The logarithm of a number above 1 is common in half-lives.
		isLogarithm := atom.Kind() == expr.KindCall && atom.Name() == "ln" &&
			atom.Args()[0].Kind() == expr.KindNumber && atom.Args()[0].Value().Cmp(rat.Int(1)) > 0
		if isLogarithm || isPositive(atom) {
			signs[v] = 1
		}
	}
	d.Signs = signs
	return d
}

func checkCaseSize(flow []poly.Poly, degree int) error {
	perDerivative := 0
	for _, f := range flow {
		perDerivative += f.Len()
	}
	size := func(d int) (unknowns, entries float64) {
		return binomial(len(flow)+d, d) - 1, float64(perDerivative) * binomial(len(flow)+d-1, d-1)
	}
	for fits := range degree {
		if unknowns, entries := size(fits + 1); max(entries, 4*unknowns) > maxCaseEntries {
			if fits == 0 {
				return poly.ErrTooLarge
			}
			unknowns, entries = size(degree)
			return &SizeError{Degree: degree, Unknowns: unknowns, Entries: entries, Fits: fits}
		}
	}
	return nil
}

// without returns the matrix on the monomials up to a degree that lead none of
// the products, and the numbers of those monomials.
func (m *caseMatrix) without(products []lawProduct, degree int) (rows []casewise.Row, columns []int) {
	const dropped = -1
	place := make([]int, len(m.monomials))
	for _, p := range products {
		place[m.columnOf[p.leader.Key()]] = dropped
	}
	for j, monomial := range m.monomials {
		if place[j] == dropped || monomial.Degree() > degree {
			place[j] = dropped
		} else {
			place[j], columns = len(columns), append(columns, j)
		}
	}
	for _, row := range m.rows {
		var kept casewise.Row
		for _, e := range row {
			if e.Index = place[e.Index]; e.Index != dropped {
				kept = append(kept, e)
			}
		}
		if len(kept) > 0 {
			rows = append(rows, kept)
		}
	}
	return rows, columns
}

func (m *caseMatrix) polynomial(vector casewise.Row) poly.Poly {
	return polynomials([]relation{vector}, m.monomials)[0]
}

// vector undoes polynomial; ok is false if p has a constant term or too high a degree.
func (m *caseMatrix) vector(p poly.Poly) (row casewise.Row, ok bool) {
	for _, g := range p.Collect(len(m.Variables)) {
		j, ok := m.columnOf[g.Mono.Key()]
		if !ok {
			return nil, false
		}
		row = append(row, sparse.Entry[poly.Poly]{Index: j, Value: g.Coef})
	}
	return row, true
}
