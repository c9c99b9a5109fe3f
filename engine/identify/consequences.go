package identify

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Consequences are equations in the constants alone, which all values satisfy that
// give the outputs of one sample. They come from input-output equations (Dong,
// Goodbrake, Harrington and Pogudin, "Differential elimination for dynamical models
// via projections with applications to structural identifiability"). Added to a
// truncated system they change no verdict, but often make its basis easy.
//
// For a generic sample, each component of those values is generic too. So no given
// polynomial in the constants vanishes on it, and it is safe to divide by any.
type consequences struct {
	world *world
	// fixed marks the constants that they take to have their sampled values.
	fixed []bool
	// The variables of the equations are the constants, and then so many sums and inverses.
	equations   []modPoly
	auxiliaries int
}

// consequencesOf returns those of some relations at a sample, or nil if there are none.
func (l *Local) consequencesOf(ctx context.Context, e *elimination, sample int) (*consequences, error) {
	if len(e.relations) == 0 {
		return nil, nil
	}
	w, err := l.smallWorld(ctx, sample)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(w.legs, func(l *leg) bool { return l.first && l.stretch == e.stretch })
	if at < 0 {
		return nil, nil
	}
	series, err := w.series(w.legs[at])
	if err != nil {
		return nil, err
	}
	c := &consequences{world: w}
	if c.fixed, err = l.transcendenceBasis(ctx, w); err != nil {
		return nil, err
	}
	var divisors []poly.Poly
	for _, r := range e.relations {
		forms, err := wronskian(ctx, w.field, series, r)
		for i := 0; i < len(forms) && err == nil; i++ {
			divisors, err = c.addForm(ctx, r, forms[i], divisors)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(c.equations) == 0 {
		return nil, nil
	}
	values := slices.Clone(w.values)
	for _, sum := range e.sums {
		c.equations = append(c.equations, w.image(sum.Sub(poly.Var(len(values))), 1))
		values = append(values, w.image(sum, 1).at(w.field, values))
	}
	for _, divisor := range divisors {
		c.equations = append(c.equations, w.image(divisor.Mul(poly.Var(len(values))).Sub(poly.Int(1)), 1))
		values = append(values, w.field.Inv(w.image(divisor, 1).at(w.field, values)))
	}
	// Equations that an unlucky sample fails would prove anything.
	fails := func(equation modPoly) bool { return equation.at(w.field, values) != 0 }
	if slices.ContainsFunc(c.equations, fails) {
		return nil, errUnluckyRelation
	}
	c.auxiliaries = len(values) - len(w.values)
	return c, nil
}

// addForm adds the equation of a linear form in coefficients, less their common
// factor. The last of them must not be 0, so its factors join the divisors.
func (c *consequences) addForm(ctx context.Context, r relation, form sparse.Vector[uint64], divisors []poly.Poly) ([]poly.Poly, error) {
	parts := indices.Map(form, func(e sparse.Entry[uint64]) poly.Poly { return r.known[e.Index].Coef })
	common, err := poly.GCD(ctx, parts...)
	for i := 0; i < len(parts) && err == nil; i++ {
		parts[i], _, err = parts[i].Quotient(ctx, common)
	}
	if err != nil {
		return nil, err
	}
	var equation modPoly
	for i, part := range parts {
		equation = append(equation, c.world.image(part, form[i].Value)...)
	}
	c.equations = append(c.equations, equation)
	return withFactors(ctx, divisors, parts[len(parts)-1])
}

// image returns a multiple of a polynomial modulo the prime.
func (w *world) image(p poly.Poly, factor uint64) modPoly {
	return indices.Map(p.Terms(), func(term poly.Term) modTerm {
		coefficient, _ := w.field.Rat(term.Coef)
		return modTerm{coefficient: w.field.Mul(coefficient, factor), monomial: term.Mono}
	})
}

// addConsequences adds them to a truncated system. Their auxiliaries take the places of its first inverses.
func (t *truncator) addConsequences(c *consequences) {
	t.poles = c.auxiliaries
	for _, equation := range c.equations {
		pack(&t.System, indices.Map(equation, func(term modTerm) modTerm {
			product := modTerm{coefficient: term.coefficient}
			for _, power := range term.monomial {
				q := int(power.Var)
				if q >= len(c.fixed) {
					q = len(c.fixed) - 1 - q
				}
				if q >= 0 && t.quantities[q].fixed {
					product.coefficient = t.field.Mul(product.coefficient, t.field.Pow(t.quantities[q].value, uint64(power.Exp)))
				} else {
					product.monomial = product.monomial.Mul(t.variable(jet{quantity: q}).Pow(int(power.Exp)))
				}
			}
			return product
		}))
	}
}

// adopt puts a finished basis of the equations alone in their place.
func (c *consequences) adopt(t *truncation, basis f4.System) {
	c.fixed = indices.Map(t.quantities[:len(c.fixed)], func(q quantity) bool { return q.fixed })
	c.equations = indices.Map(basis.Polys, func(p f4.Poly) modPoly {
		terms := make(modPoly, len(p.Terms))
		for k, term := range p.Terms {
			terms[k].coefficient = uint64(p.Coeffs[k])
			for _, power := range basis.Monomials[term] {
				v := t.jets[power.Var].quantity
				if v < 0 {
					v = len(c.fixed) - 1 - v
				}
				terms[k].monomial = terms[k].monomial.Mul(poly.VarPower(v, int(power.Exp)))
			}
		}
		return terms
	})
}

// solve teaches known the constants that the equations alone show to have one
// value. If it finishes their basis within the work, that takes their place.
func (c *consequences) solve(ctx context.Context, l *Local, known *deduction, s *search) (err error) {
	targets := slices.DeleteFunc(indices.Map(l.Identifiable, l.problem.formulaOf), func(e *expr.Expr) bool { return e.Kind() != expr.KindSymbol })
	s.suffices = func([]bool) bool { return false }
	if s.system, err = c.world.truncate(ctx, plan{fixed: known.with(c.fixed), targets: targets, consequences: c}); err != nil {
		return err
	}
	err = s.run(ctx, l.entrants(Unweighted))
	if known.learnAll(targets, s.unique); s.basis != nil {
		c.adopt(s.system, s.basis.System)
	}
	return err
}
