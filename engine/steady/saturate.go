package steady

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// saturated reports whether it is plain that no denominator divides zero modulo
// the binomials. Their associated primes are homogeneous for every grading for
// which they are. So a denominator lies in none if one of its homogeneous parts
// is a single term in variables that the binomials do not have.
func saturated(eq *binomial.Equations, binomials []lazy.Poly) bool {
	if len(eq.Denominators) == 0 || len(binomials) == 1 && binomial.IsConstant(binomials[0]) {
		return true
	}
	// With differences that are independent modulo a prime, a vector outside
	// their span there is outside it over Q too.
	field, bound := zp.Prime(0), map[int32]bool{}
	differences := sparse.NewEchelon(field)
	for _, b := range binomials {
		for _, v := range variablesOf(b) {
			bound[v] = true
		}
		if len(b) == 2 && !differences.Add(exponents(field, b[0].Mono.Quo(b[1].Mono))) {
			return false
		}
	}
	for _, d := range eq.Denominators {
		alone := func(t lazy.Term) bool {
			return !slices.ContainsFunc(t.Mono, func(v poly.Power) bool { return bound[v.Var] }) &&
				!slices.ContainsFunc(d, func(s lazy.Term) bool {
					ratio := s.Mono.Quo(t.Mono)
					return len(ratio) > 0 && len(differences.Remainder(exponents(field, ratio))) == 0
				})
		}
		if !slices.ContainsFunc(d, alone) {
			return false
		}
	}
	return true
}

func exponents(field zp.Field, m poly.Monomial) (row sparse.Vector[uint64]) {
	for _, p := range m {
		row = append(row, sparse.Entry[uint64]{Index: int(p.Var), Value: field.Int(int64(p.Exp))})
	}
	return row
}

// eliminationIdeal returns the proved Gröbner basis of those members of the
// saturated ideal of the generators that have none of the hidden variables.
func eliminationIdeal(ctx context.Context, eq *binomial.Equations, sys *ode.System, generators []lazy.Poly, hidden []int) ([]lazy.Poly, error) {
	names, newName := sys.VariableNames(), sys.Namer()
	for j := range eq.Denominators {
		names, hidden = append(names, newName("reciprocal")), append(hidden, eq.Variables+j)
	}
	ring := poly.NewRing(append(names, sys.ParameterNames()...)...)
	var formulas []*expr.Expr
	for _, g := range slices.Concat(generators, eq.Reciprocals()) {
		formulas = append(formulas, polyExpr(ring, g))
	}
	basis, err := provedBasis(ctx, ring, len(names), formulas, hidden)
	if err != nil {
		return nil, err
	}
	return readBasis(basis, func(c poly.Poly) lazy.Number { return eq.Field.Of(ring.Expr(c)) })
}

// polyExpr writes p with the names of a ring.
func polyExpr(ring *poly.Ring, p lazy.Poly) *expr.Expr {
	terms := make([]*expr.Expr, len(p))
	for i, t := range p {
		terms[i] = expr.Mul(t.Coef.Formula, ring.MonomialExpr(t.Mono))
	}
	return expr.Add(terms...)
}

// provedBasis returns the grevlex basis of the ideal of formulas, which are
// polynomials in the first n variables of the ring, without the hidden variables.
func provedBasis(ctx context.Context, ring *poly.Ring, n int, formulas []*expr.Expr, hidden []int) (*groebner.Basis, error) {
	fractions, err := ring.Fractions(ctx, formulas...)
	if err != nil {
		return nil, err
	}
	polys := make([]poly.Poly, len(fractions))
	for i, f := range fractions {
		polys[i] = f.Num
	}
	if len(hidden) == 0 {
		return groebner.Compute(ctx, groebner.Ring{Variables: n}, polys, groebner.Options{Certify: true})
	}
	return groebner.Eliminate(ctx, groebner.Ring{Variables: n}, polys, hidden, groebner.Options{Certify: true})
}

// readBasis returns the elements of a basis, with each coefficient converted.
func readBasis(basis *groebner.Basis, convert func(poly.Poly) lazy.Number) ([]lazy.Poly, error) {
	polys := make([]lazy.Poly, len(basis.Polys))
	for i, p := range basis.Polys {
		for _, group := range p.Collect(basis.Ring.Variables) {
			c := convert(group.Coef)
			if c.IsZero() {
				return nil, lazy.ErrUnlucky
			}
			polys[i] = append(polys[i], lazy.Term{Coef: c, Mono: group.Mono})
		}
	}
	return polys, nil
}
