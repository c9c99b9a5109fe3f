// Package binomial finds the binomials among the steady-state equations, over
// Q(parameters), and rewrites the other equations by them. Rules does so in the
// polynomial ring, and a Lattice where no variable is zero.
package binomial

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// Equations are polynomials in the variables and in the reciprocals of the
// denominators: index Variables+j stands for 1/Denominators[j].
// This keeps a sum of many rational rates short.
type Equations struct {
	Field        *lazy.Field
	Variables    int
	Rows         []lazy.Poly
	Denominators []lazy.Poly // in the variables alone
}

// NewEquations expands formulas, and leaves out those that a conservation law
// makes redundant.
func NewEquations(ctx context.Context, sys *ode.System, formulas []*expr.Expr, field *lazy.Field) (*Equations, error) {
	eq := &Equations{Field: field, Variables: len(sys.Variables)}
	rows, err := eq.expand(ctx, sys, formulas)
	if err != nil {
		return nil, err
	}
	eq.Rows = rows
	return eq, eq.dropRedundant(ctx)
}

// ExcludeZero makes a variable a denominator, so that the ideal is saturated by it.
func (eq *Equations) ExcludeZero(variable int) { eq.invert(eq.monomial(poly.VarPower(variable, 1))) }

// invert returns 1/d as one term. Proportional denominators share an index.
func (eq *Equations) invert(d lazy.Poly) lazy.Poly {
	if IsConstant(d) {
		return lazy.Poly{{Coef: eq.Field.Pow(d[0].Coef, -1)}}
	}
	for j, known := range eq.Denominators {
		if c, ok := eq.Field.Proportional(known, d); ok {
			return lazy.Poly{{Coef: c, Mono: poly.VarPower(eq.Variables+j, 1)}}
		}
	}
	eq.Denominators = append(eq.Denominators, d)
	return eq.monomial(poly.VarPower(eq.Variables+len(eq.Denominators)-1, 1))
}

// IsConstant reports whether p is a number other than zero.
func IsConstant(p lazy.Poly) bool { return len(p) == 1 && len(p[0].Mono) == 0 }

func (eq *Equations) monomial(m poly.Monomial) lazy.Poly {
	return lazy.Poly{{Coef: eq.Field.One(), Mono: m}}
}

// Numerator returns the polynomial in the variables alone that equals p once
// it is multiplied by cleared, a monomial in the reciprocals. It gives up where
// that could have more than limit terms.
func (eq *Equations) Numerator(p lazy.Poly, limit int) (numerator lazy.Poly, cleared poly.Monomial, ok bool) {
	for _, t := range p {
		_, reciprocals := t.Mono.Split(eq.Variables)
		cleared = cleared.LCM(reciprocals)
	}
	for _, u := range cleared {
		// Horner's rule in the denominator.
		byPower := make([][]lazy.Term, u.Exp+1)
		for _, t := range p {
			e := t.Mono.Exp(int(u.Var))
			byPower[e] = append(byPower[e], lazy.Term{Coef: t.Coef, Mono: t.Mono.Quo(poly.VarPower(int(u.Var), e))})
		}
		d := eq.Denominators[int(u.Var)-eq.Variables]
		p = nil
		for _, terms := range byPower {
			if len(p)*len(d) > limit {
				return nil, nil, false
			}
			p = eq.Field.Collect(append(eq.Field.Times(d, p), terms...))
		}
	}
	return p, cleared, true
}

// dropRedundant removes the longest row of each linear relation with small
// rational weights. Elimination would find such a row to be zero as well, but
// by way of formulas that are far harder to prove zero.
func (eq *Equations) dropRedundant(ctx context.Context) error {
	eq.Rows = slices.DeleteFunc(eq.Rows, func(p lazy.Poly) bool { return len(p) == 0 })
	slices.SortStableFunc(eq.Rows, func(p, q lazy.Poly) int { return len(q) - len(p) })
	matrix, monomials := imageMatrix(eq.Rows)
	relations, err := sparse.KernelMod(ctx, eq.Field.Mod, sparse.Transpose(matrix, len(monomials)), len(eq.Rows))
	if err != nil {
		return err
	}
	for _, relation := range relations {
		if weights, ok := eq.smallWeights(relation); ok {
			var terms []lazy.Term
			for i, entry := range relation {
				terms = append(terms, eq.Field.Scale(lazy.Term{Coef: eq.Field.Rat(weights[i])}, eq.Rows[entry.Index])...)
			}
			eq.Rows[relation[0].Index] = eq.Field.Collect(terms)
		}
	}
	eq.Rows = slices.DeleteFunc(eq.Rows, func(p lazy.Poly) bool { return len(p) == 0 })
	slices.Reverse(eq.Rows)
	return nil
}

func (eq *Equations) smallWeights(relation sparse.Vector[uint64]) ([]rat.Rat, bool) {
	const maxBits = 7 // larger fractions would often be the image of a parameter
	weights := make([]rat.Rat, len(relation))
	for i, entry := range relation {
		w, ok := eq.Field.Mod.Reconstruct(entry.Value)
		if !ok || w.BitLen() > maxBits {
			return nil, false
		}
		weights[i] = w
	}
	return weights, true
}

// imageMatrix returns the images of the coefficients, with a column for each monomial.
func imageMatrix(rows []lazy.Poly) (matrix []sparse.Vector[uint64], monomials []poly.Monomial) {
	columns := map[string]int{}
	for _, row := range rows {
		vector := make(sparse.Vector[uint64], len(row))
		for i, t := range row {
			key := t.Mono.Key()
			column, known := columns[key]
			if !known {
				column = len(monomials)
				columns[key], monomials = column, append(monomials, t.Mono)
			}
			vector[i] = sparse.Entry[uint64]{Index: column, Value: t.Coef.Image}
		}
		slices.SortFunc(vector, func(a, b sparse.Entry[uint64]) int { return a.Index - b.Index })
		matrix = append(matrix, vector)
	}
	return matrix, monomials
}

// Reciprocals returns u*d - 1 for each denominator d that is not constant.
func (eq *Equations) Reciprocals() (relations []lazy.Poly) {
	for j, d := range eq.Denominators {
		if !IsConstant(d) {
			product := eq.Field.Scale(lazy.Term{Coef: eq.Field.One(), Mono: poly.VarPower(eq.Variables+j, 1)}, d)
			relations = append(relations, append(product, lazy.Term{Coef: eq.Field.Neg(eq.Field.One())}))
		}
	}
	return relations
}

// Sign returns the sign that all coefficients of p have, or 0.
func Sign(p lazy.Poly, sign func(lazy.Number) int) int {
	first := sign(p[0].Coef)
	if slices.ContainsFunc(p[1:], func(t lazy.Term) bool { return sign(t.Coef) != first }) {
		return 0
	}
	return first
}
