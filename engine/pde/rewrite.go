package pde

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// A rule says that leader = value.
type rule struct {
	leader derivative
	value  poly.Poly
	line   int
}

// A rewriter finds normal forms by rules that have a ranking, which is why it
// comes to an end. A derivative is principal if it is a leader or a derivative
// of one, and otherwise parametric. Rules are prolonged as they are needed
// (Lemma 2); where two apply, the first is taken.
type rewriter struct {
	*jet
	rules []rule
	forms map[derivative]poly.Poly
	// principal lists the principal derivatives met, each after those that its
	// normal form was made from.
	principal []derivative
}

func newRewriter(j *jet, rules []rule) *rewriter {
	return &rewriter{jet: j, rules: rules, forms: map[derivative]poly.Poly{}}
}

// ruleFor returns the rule that rewrites d, or -1 if d is parametric.
func ruleFor(rules []rule, d derivative) int {
	return slices.IndexFunc(rules, func(r rule) bool { return r.leader.divides(d) })
}

// form returns d in terms of parametric derivatives.
func (r *rewriter) form(d derivative) poly.Poly {
	form, known := r.forms[d]
	if known || r.err != nil {
		return form
	}
	if at := ruleFor(r.rules, d); at < 0 {
		form = poly.Var(r.variable(d))
	} else {
		if axis := d.excess(r.rules[at].leader); axis < 0 {
			form = r.normal(r.rules[at].value)
		} else {
			form = r.onShell(r.form(d.shifted(axis, -1)), axis)
		}
		r.principal = append(r.principal, d)
	}
	r.forms[d] = form
	return form
}

// onShell is the normal form of the total derivative of a normal form.
func (r *rewriter) onShell(p poly.Poly, axis int) poly.Poly { return r.derive(p, axis, r.form) }

// normal rewrites p until no principal derivative is left.
func (r *rewriter) normal(p poly.Poly) poly.Poly {
	var kept []poly.Term
	var parts []poly.Poly
	size := 0
	for _, t := range p.Terms() {
		rest := poly.Term{Coef: t.Coef}
		var factors []poly.Poly
		for _, power := range t.Mono {
			if d, ok := r.derivatives[int(power.Var)]; ok && ruleFor(r.rules, d) >= 0 {
				factors = append(factors, r.raise(r.form(d), int(power.Exp)))
			} else {
				rest.Mono = append(rest.Mono, power)
			}
		}
		if factors == nil {
			kept = append(kept, t)
			continue
		}
		parts = append(parts, r.product(factors...).MulTerm(rest))
		if size += parts[len(parts)-1].Len(); size > mostTerms {
			r.fail(errTooLarge)
		}
		if r.err != nil {
			return poly.Poly{}
		}
	}
	return poly.Sum(parts...).Add(poly.New(kept...))
}

// A conflict is an integrability condition that the rules do not imply.
type conflict struct {
	at         derivative
	lines      [2]int
	difference poly.Poly
}

// conflicts compares, for every two rules on one function, the values that they
// give to the least derivative of both leaders. If there is no conflict, the
// rules are passive, and so a Riquier basis.
func (r *rewriter) conflicts() []conflict {
	var found []conflict
	for i, b := range r.rules {
		for _, a := range r.rules[:i] {
			if a.leader.function != b.leader.function {
				continue
			}
			common := a.leader
			for axis := b.leader.excess(common); axis >= 0; axis = b.leader.excess(common) {
				common = common.shifted(axis, 1)
			}
			if difference := r.cleared(r.prolong(a, common).Sub(r.prolong(b, common)))[0]; !difference.IsZero() {
				found = append(found, conflict{common, [2]int{a.line, b.line}, difference})
			}
		}
	}
	return found
}

// prolong returns the value that one rule gives to a derivative of its leader.
func (r *rewriter) prolong(by rule, d derivative) poly.Poly {
	if axis := d.excess(by.leader); axis >= 0 {
		return r.onShell(r.prolong(by, d.shifted(axis, -1)), axis)
	}
	return r.normal(by.value)
}

// isNormal reports whether no two rules are on one function. Then no
// differential identity ties the equations to one another.
func (r *rewriter) isNormal() bool {
	functions := map[int]bool{}
	for _, rule := range r.rules {
		functions[rule.leader.function] = true
	}
	return len(functions) == len(r.rules)
}
