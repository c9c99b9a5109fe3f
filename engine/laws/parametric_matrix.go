package laws

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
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
	operator  *casewise.Operator // the rows again
	uses      [][]poly.Poly      // see noteUses
	// coordinates are those of the parameters in the rows and the regions.
	coordinates coordinates
	// sums gives the variables of the rows in those of the model, and ties the untied rates.
	sums, ties substitution
	order      []int // if not nil, the number that each variable of the rows has in sums
	// linearOnly says that the linear laws generate all, for all parameter values.
	linearOnly bool
	// The domain is whole, and falls into defined, which may be nil, and the parts
	// where a denominator is zero.
	whole, defined *cases.Region
	undefined      []*cases.Region
}

// maxCaseEntries keeps the matrix and its elimination by cases within 2 GB.
const maxCaseEntries = 2e6

var errCaseMatrixTooLarge = fmt.Errorf("the rates over their common denominators are %w", poly.ErrTooLarge)

// newCaseMatrix returns a matrix that is yet to be built from the blocks, unless it would be too large.
func newCaseMatrix(ctx context.Context, s *ode.System, ring *poly.Ring, degree int) (*caseMatrix, []rateBlock, error) {
	if err := checkRequest(s, ode.Rational, degree); err != nil {
		return nil, nil, err
	}
	m := &caseMatrix{System: s, ring: ring, degree: degree, columnOf: map[string]int{}}
	blocks, err := m.byDenominator(ctx)
	if err != nil {
		return nil, nil, err
	}
	// Joining blocks can take long, and seldom makes the matrix smaller.
	return m, blocks, m.checkSize(blocks)
}

func (m *caseMatrix) build(ctx context.Context, blocks []rateBlock, domain cases.Domain, use matrixUse) (err error) {
	m.monomials = monomialsUpTo(indices(len(m.Variables)), m.degree)
	for j, monomial := range m.monomials {
		m.columnOf[monomial.Key()] = j
	}
	domain = domain.WithCalls(m.ring)
	m.whole = cases.Whole(domain)
	m.linearOnly = m.degree > 1 && m.isCompartmental(ctx, domain, blocks)
	if err := m.simplify(ctx, blocks, domain, use); err != nil {
		return err
	}
	m.noteUses(blocks)
	if err := m.splitAtPoles(ctx, blocks); err != nil || m.defined == nil {
		return err
	}
	if blocks, err = m.coprimeBlocks(ctx, m.defined, blocks); err != nil {
		return err
	}
	if err := m.checkSize(blocks); err != nil {
		return err
	}
	return m.fill(ctx, blocks)
}

func (m *caseMatrix) splitAtPoles(ctx context.Context, blocks []rateBlock) (err error) {
	m.defined = m.whole
	for i := 0; i < len(blocks) && m.defined != nil && err == nil; i++ {
		var coefficients []poly.Poly
		for _, g := range m.byShape(blocks[i].denominator) {
			coefficients = append(coefficients, g.Coef)
		}
		var parts []*cases.Region
		m.defined, parts, err = m.defined.Split(ctx, coefficients...)
		m.undefined = append(m.undefined, parts...)
	}
	return err
}

// fill makes the rows.
func (m *caseMatrix) fill(ctx context.Context, blocks []rateBlock) error {
	type part struct {
		block     int
		divider   *caseDivider
		numerator []poly.Group
	}
	parts, size := make([][]part, len(m.Variables)), 0
	for k, b := range blocks {
		d := &caseDivider{denominator: m.byShape(b.denominator), results: map[string][]quotientTerm{}, size: &size}
		for _, g := range d.denominator {
			d.symbols = d.symbols.LCM(g.Mono)
		}
		for _, e := range b.numerators {
			parts[e.Index] = append(parts[e.Index], part{k + 1, d, m.byShape(e.Value)})
		}
	}
	var rows fractionRows
	var sum []quotientTerm
	for j, monomial := range m.monomials {
		for _, p := range monomial {
			slope, exponent := monomial.Quo(poly.VarPower(int(p.Var), 1)), rat.Int(int64(p.Exp))
			for _, part := range parts[p.Var] {
				for _, g := range part.numerator {
					var err error
					sum, err = part.divider.appendDivided(ctx, sum[:0], slope.Mul(g.Mono), g.Coef.Scale(exponent).Fraction())
					for i := 0; i < len(sum) && err == nil; i++ {
						err = rows.add(ctx, sum[i].row(part.block), j, sum[i].value)
					}
					if err != nil {
						return err
					}
				}
			}
		}
	}
	for _, row := range rows.all {
		row = slices.DeleteFunc(row, func(e sparse.Entry[poly.Fraction]) bool { return e.Value.IsZero() })
		cleared := mapValues(row, func(f poly.Fraction) poly.Poly { return f.Num })
		if slices.ContainsFunc(row, func(e sparse.Entry[poly.Fraction]) bool { return !e.Value.Den.IsOne() }) {
			var err error
			if cleared, err = sparse.ClearDenominators(ctx, row); err != nil {
				return err
			}
		}
		m.rows = append(m.rows, cleared)
	}
	ownRow := make([]int, len(m.monomials))
	for j, monomial := range m.monomials {
		ownRow[j] = rows.ofQuotient(monomial)
	}
	m.operator = casewise.NewOperator(m.rows, ownRow, rows.ofQuotient(nil))
	return ctx.Err()
}

// fractionRows is a matrix that is filled column by column.
type fractionRows struct {
	all   []sparse.Vector[poly.Fraction]
	place map[caseRow]int
}

// ofQuotient returns the row of a monomial in the sum of the quotients.
func (r *fractionRows) ofQuotient(monomial poly.Monomial) int {
	if i, ok := r.place[caseRow{shape: monomial.Key()}]; ok {
		return i
	}
	return casewise.NoRow
}

func (r *fractionRows) add(ctx context.Context, key caseRow, column int, value poly.Fraction) (err error) {
	i, ok := r.place[key]
	if !ok {
		if r.place == nil {
			r.place = map[caseRow]int{}
		}
		i = len(r.all)
		r.place[key], r.all = i, append(r.all, nil)
	}
	if row := r.all[i]; ok && row[len(row)-1].Index == column {
		row[len(row)-1].Value, err = row[len(row)-1].Value.Add(ctx, value)
	} else {
		r.all[i] = append(row, sparse.Entry[poly.Fraction]{Index: column, Value: value})
	}
	return err
}

// byShape reads p as a polynomial in the variables and inputs, over the rest. The
// monomials descend.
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
	slices.SortFunc(groups, func(a, b poly.Group) int { return b.Mono.Compare(a.Mono) })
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

func (m *caseMatrix) checkSize(blocks []rateBlock) error {
	n, degree, perDerivative := len(m.Variables), m.degree, 0
	for _, b := range blocks {
		for _, e := range b.numerators {
			perDerivative += e.Value.Len()
		}
	}
	size := func(d int) (unknowns, entries float64) {
		return binomial(n+d, d) - 1, float64(perDerivative) * binomial(n+d-1, d-1)
	}
	for fits := range degree {
		if unknowns, entries := size(fits + 1); max(entries, 4*unknowns) > maxCaseEntries {
			if fits == 0 {
				return errCaseMatrixTooLarge
			}
			unknowns, entries = size(degree)
			return &SizeError{Degree: degree, Unknowns: unknowns, Entries: entries, Fits: fits}
		}
	}
	return nil
}

// columns marks and counts the monomials of some kind.
func (m *caseMatrix) columns(wanted func(poly.Monomial) bool) (chosen []bool, count int) {
	chosen = make([]bool, len(m.monomials))
	for j, monomial := range m.monomials {
		if chosen[j] = wanted(monomial); chosen[j] {
			count++
		}
	}
	return chosen, count
}

func (m *caseMatrix) degreeOf(vector casewise.Row) int { return m.monomials[vector[0].Index].Degree() }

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
