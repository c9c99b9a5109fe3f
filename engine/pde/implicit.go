package pde

import (
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
)

// An ideal is that of the equations which are not leading linear. As in the
// paper's Example 3, they are used as they stand and are not differentiated.
type ideal struct {
	*jet
	basis *groebner.Basis // nil if there is no such equation
	// own lists the jet's variables in the order of the basis's ring.
	own   []int
	forms map[string]poly.Poly // by the key of a monomial in that ring
}

func newIdeal(r *rewriter, equations []poly.Poly) *ideal {
	id := &ideal{jet: r.jet, forms: map[string]poly.Poly{}}
	if len(equations) == 0 {
		return id
	}
	generators := make([]poly.Poly, len(equations))
	for i, p := range equations {
		generators[i] = r.cleared(r.normal(p))[0]
	}
	own, varying := r.sorted(generators...)
	slices.Reverse(own[:varying]) // the ring's first variable is its greatest
	for i, p := range generators {
		generators[i] = p.Rename(func(v int) int { return slices.Index(own, v) })
	}
	basis, err := groebner.Compute(r.ctx, groebner.Ring{Variables: varying}, generators, groebner.Options{Certify: true})
	if err == nil && basis.IsOne() {
		err = errors.New("the equations contradict each other")
	}
	r.fail(err)
	id.basis, id.own = basis, own
	return id
}

// reduce returns the remainder of p on division by the Gröbner basis.
func (id *ideal) reduce(p poly.Poly) poly.Poly {
	if id.basis == nil || id.err != nil {
		return p
	}
	parts := make([]poly.Poly, p.Len())
	for i, t := range p.Terms() {
		var inside poly.Monomial
		outside := poly.Term{Coef: t.Coef}
		for _, power := range t.Mono {
			if at := slices.Index(id.own[:id.basis.Ring.Variables], int(power.Var)); at >= 0 {
				inside = inside.Mul(poly.VarPower(at, int(power.Exp)))
			} else {
				outside.Mono = append(outside.Mono, power)
			}
		}
		parts[i] = id.form(inside).MulTerm(outside)
	}
	return poly.Sum(parts...)
}

func (id *ideal) form(m poly.Monomial) poly.Poly {
	form, known := id.forms[m.Key()]
	if known || id.err != nil {
		return form
	}
	remainder, err := id.basis.NormalForm(id.ctx, monomial(m))
	if id.fail(err); err == nil && !remainder.IsZero() {
		back := func(v int) int { return id.own[v] }
		form = remainder.Num.Rename(back).Mul(id.invert(remainder.Den.Rename(back)))
	}
	id.forms[m.Key()] = form
	return form
}
