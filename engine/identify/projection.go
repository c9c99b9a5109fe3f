package identify

import (
	"cmp"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// A projection eliminates a last hidden coordinate z, which is a root of a
// polynomial of degree d, from a formula w(z) for one more derivative.
//
// The relation is the characteristic polynomial (w − w(z₁))···(w − w(z_d)), times
// its least common denominator. In full it can have millions of terms. Its two
// highest coefficients in w need only that denominator and the trace Σ w(zᵢ), which
// are short; of the rest, only the monomials are found, modulo a prime.
type projection struct {
	*chart
	root []poly.Poly // the coefficients of the polynomial for z
	// w is Σ terms[k]·z^(k − shift), over the divisor.
	terms   []poly.Poly
	shift   int
	divisor poly.Poly
}

// projectAll returns the relations of the outputs whose next derivatives have just one hidden coordinate.
func (c *chart) projectAll() (found []relation) {
	for _, z := range c.hidden {
		hasOthers := func(f formulaFor) bool { return !slices.Equal(c.hiddenIn(f.Num, f.Den), []int{z}) }
		formulas := slices.DeleteFunc(slices.Clone(c.next), hasOthers)
		if len(formulas) == 0 {
			continue
		}
		degree := func(f formulaFor) int { return max(f.Num.DegreeIn(z), f.Den.DegreeIn(z)) }
		slices.SortStableFunc(formulas, func(a, b formulaFor) int { return cmp.Or(degree(a)-degree(b), length(a.Fraction)-length(b.Fraction)) })
		last := formulas[0]
		root := last.Den.Mul(poly.Var(c.spare)).Sub(last.Num).Coefficients(z)
		for _, w := range append(formulas[1:], formulaFor{derivative: last.higher(), Fraction: c.rate(last.Fraction)}) {
			below := w.Den.Coefficients(z)
			p := &projection{chart: c, root: root, terms: w.Num.Coefficients(z), shift: len(below) - 1, divisor: below[len(below)-1]}
			if p.divisor.Len() < w.Den.Len() || len(c.hiddenIn(append(p.terms, p.divisor)...)) > 0 {
				continue
			}
			r := p.relation()
			if c.err != nil {
				return found
			}
			r.measured = maps.Clone(c.measured)
			r.measured[c.spare], r.measured[c.spare+1] = last.derivative, w.derivative
			found = append(found, r)
		}
	}
	return found
}

func (p *projection) degree() int { return len(p.root) - 1 }

func (p *projection) relation() (r relation) {
	trace := p.trace()
	if p.err != nil {
		return r
	}
	var leading poly.Poly
	if leading, r.others, p.err = p.outline(); p.err != nil {
		return r
	}
	second := p.mul(leading.Fraction(), trace)
	// The leading coefficient has all factors of the denominator that change in time.
	if vars := second.Den.Vars(); len(vars) > 0 && vars[0] < p.moving {
		p.err = cmp.Or(p.err, errUnluckyRelation)
	}
	w := poly.Var(p.spare + 1)
	r.known = leading.Mul(second.Den).Mul(w).Sub(second.Num).Mul(w.Pow(p.degree() - 1)).Collect(p.moving)
	return r
}

// trace returns the sum of w over all roots.
func (p *projection) trace() (sum poly.Fraction) {
	reciprocal := slices.Clone(p.root)
	slices.Reverse(reciprocal)
	rising, falling := p.powerSums(p.root, len(p.terms)-1-p.shift), p.powerSums(reciprocal, p.shift)
	for k, term := range p.terms {
		if k < p.shift {
			sum = p.add(sum, p.mul(term.Fraction(), falling[p.shift-k]))
		} else {
			sum = p.add(sum, p.mul(term.Fraction(), rising[k-p.shift]))
		}
	}
	return p.quo(sum, p.divisor.Fraction())
}
