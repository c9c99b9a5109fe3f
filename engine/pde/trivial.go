package pde

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// A law is trivial if on solutions its fluxes are the curl of potentials, such
// as (D_x f, -D_t f). The paper counts many such laws, whose divergence vanishes
// only after rewriting. There are two ways to know them.

// characteristic returns the multipliers Q with div(fluxes) = Σ Q[i]·(equation i),
// up to a trivial law. If the rules are normal, the law is trivial just if all
// vanish (Olver, "Applications of Lie Groups to Differential Equations",
// section 4.3). The fluxes must be normal forms.
//
// Write R(d) for d minus its normal form. The divergence is a combination of
// such R(d). Integrating by parts takes each, from the highest down, to those
// that its normal form was made from, until only the leaders' are left.
func (r *rewriter) characteristic(fluxes []poly.Poly) []poly.Poly {
	weights := map[derivative]poly.Poly{}
	// D(p) differs from its normal form by the sum of ∂p/∂d · R(D(d)).
	spread := func(weight, p poly.Poly, axis int) {
		for _, d := range r.derivativesIn(p) {
			if next := d.shifted(axis, 1); ruleFor(r.rules, next) >= 0 {
				r.form(next)
				weights[next] = weights[next].Add(r.product(weight, p.Derivative(r.variable(d))))
			}
		}
	}
	for axis, flux := range fluxes {
		spread(poly.Int(1), flux, axis)
	}
	multipliers := make([]poly.Poly, len(r.rules))
	for _, d := range slices.Backward(r.principal) {
		weight, at := weights[d], ruleFor(r.rules, d)
		if axis := d.excess(r.rules[at].leader); axis < 0 {
			multipliers[at] = weight
		} else if lower := d.shifted(axis, -1); !weight.IsZero() {
			weights[lower] = weights[lower].Sub(r.onShell(weight, axis))
			spread(weight, r.form(lower), axis)
		}
	}
	return multipliers
}

// mostPotentials bounds the second way, which lists curls.
const mostPotentials = 30_000

// potentials lists the monomials whose curls may be laws within an ansatz, and
// their degree: one above the ansatz's, or less if they would be too many. They
// are made of what the ansatz's derivatives come from, and of the functions.
func (r *rewriter) potentials(b basis, degree int) ([]poly.Monomial, int) {
	lower := basis{derivatives: r.parametric(r.rules, func(d derivative) bool {
		return d.order() == 0 || slices.ContainsFunc(b.derivatives, d.divides)
	})}
	for axis := range r.Independent {
		lower.axes = append(lower.axes, axis)
	}
	variables, pairs := r.variablesOf(lower), float64(len(r.Independent)*(len(r.Independent)-1)/2)
	for degree++; degree > 0 && max(pairs, 1)*countMonomials(len(variables), degree) > mostPotentials; {
		degree--
	}
	// An axis that the fluxes do not have can occur in a potential only once.
	return slices.DeleteFunc(monomials(variables, degree), func(m poly.Monomial) bool {
		absent := 0
		for _, axis := range lower.axes {
			if !slices.Contains(b.axes, axis) {
				absent += m.Exp(r.axisVariable(axis))
			}
		}
		return absent > 1
	}), degree
}

// curls returns, for each potential and two axes, the trivial law that it gives.
func (r *rewriter) curls(potentials []poly.Monomial, reduce func(poly.Poly) poly.Poly) [][]poly.Poly {
	var curls [][]poly.Poly
	for _, m := range potentials {
		gradient := make([]poly.Poly, len(r.Independent))
		for a := range gradient {
			gradient[a] = reduce(r.onShell(monomial(m), a))
			for b := range a {
				curl := make([]poly.Poly, len(gradient))
				curl[a], curl[b] = gradient[b], gradient[a].Neg()
				curls = append(curls, curl)
			}
		}
		if r.failed() {
			return nil
		}
	}
	return curls
}
