package laws

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/casewise"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// The resonances of two variables that feed each other are linear in the rate of
// either direction. If that rate is a parameter of its own, regions solve for it.
// If it is tied to other rates they are left with curves, on which each step needs
// a Gröbner basis. So the rate is untied: it becomes a new parameter, and the search
// runs on this larger family of systems. Putting the rate back into its branches
// gives branches of the model, which are still disjoint and still cover all values.

// leastUntiedDegree is the first degree with a resonance that is not linear in an entry of the diagonal.
const leastUntiedDegree = 3

// untie puts new parameters, from a given index, into an affine flow, in place. It returns what they stand for.
func untie(ctx context.Context, flow []poly.Poly, first int) (substitution, error) {
	ties := substitution{values: map[int]poly.Poly{}, known: map[string]poly.Poly{}}
	var diagonal []poly.Poly
	for i, f := range flow {
		diagonal = append(diagonal, f.Derivative(i))
	}
	isFree := func(rate, reverse poly.Poly) bool {
		return slices.ContainsFunc(rate.Vars(), func(v int) bool {
			has := func(p poly.Poly) bool { return p.DegreeIn(v) > 0 }
			return rate.DegreeIn(v) == 1 && !has(reverse) && !slices.ContainsFunc(diagonal, has)
		})
	}
	for _, cycle := range cyclesOf(flow) {
		if len(cycle) != 2 {
			continue
		}
		i, j := cycle[0], cycle[1]
		there, back := flow[j].Derivative(i), flow[i].Derivative(j)
		if isFree(there, back) || isFree(back, there) {
			continue
		}
		gap := diagonal[i].Sub(diagonal[j])
		_, divisors, err := poly.Factor(ctx, gap.Mul(gap).Add(there.Mul(back).Scale(rat.Int(4))))
		if err != nil {
			return ties, err
		}
		// With a square for a discriminant, the eigenvalues are polynomials, and resonances factor.
		if !slices.ContainsFunc(divisors, func(d poly.Divisor) bool { return d.Exp%2 == 1 }) {
			continue
		}
		if there.Len()+there.Degree() < back.Len()+back.Degree() {
			i, j, there = j, i, back
		}
		v := first + len(ties.values)
		flow[j], ties.values[v] = flow[j].Add(poly.Var(v).Sub(there).Mul(poly.Var(i))), there
	}
	return ties, nil
}

type caseStratum = casewise.Stratum[caseLaws]

// tied puts the rates back into the strata of the larger family. Each tie can cost a
// stratum one equation, so strata wait until none with fewer can come.
func (m *caseMatrix) tied(ctx context.Context, strata iter.Seq2[caseStratum, error]) iter.Seq2[caseStratum, error] {
	if len(m.ties.values) == 0 {
		return strata
	}
	return func(yield func(caseStratum, error) bool) {
		var waiting []caseStratum
		release := func(equations int) bool {
			slices.SortStableFunc(waiting, func(a, b caseStratum) int { return len(a.Conditions.Zero) - len(b.Conditions.Zero) })
			for ; len(waiting) > 0 && len(waiting[0].Conditions.Zero) <= equations; waiting = waiting[1:] {
				if !yield(waiting[0], nil) {
					return false
				}
			}
			return true
		}
		var failure error
		hasGeneric := false
		for stratum, err := range strata {
			if err == nil {
				waiting, err = m.appendTied(ctx, waiting, stratum)
			}
			if failure = err; err != nil {
				break
			}
			hasGeneric = hasGeneric || slices.ContainsFunc(waiting, func(s caseStratum) bool { return len(s.Conditions.Zero) == 0 })
			if !release(max(0, len(stratum.Conditions.Zero)-len(m.ties.values))) {
				return
			}
		}
		if failure != nil && !hasGeneric {
			waiting = nil // the generic stratum must come first
		}
		if release(math.MaxInt) && failure != nil {
			yield(caseStratum{}, failure)
		}
	}
}

func (m *caseMatrix) appendTied(ctx context.Context, strata []caseStratum, untied caseStratum) ([]caseStratum, error) {
	regions, err := m.whole.Where(ctx, m.ties.conditions(untied.Conditions))
	if err != nil || len(regions) == 0 {
		return strata, err
	}
	found := caseLaws{products: untied.Result.products}
	for _, law := range untied.Result.generators {
		law = mapValues(law, m.ties.apply)
		// A law is zero at no point of its stratum, and so neither is a common factor.
		content, err := poly.GCD(ctx, law.Dense(len(m.monomials))...)
		if err != nil {
			return strata, err
		}
		law = slices.DeleteFunc(law, func(e sparse.Entry[poly.Poly]) bool { return e.Value.IsZero() })
		found.generators = append(found.generators, mapValues(law, func(p poly.Poly) poly.Poly {
			quotient, _ := p.Divide(content)
			return quotient
		}))
	}
	for _, region := range regions {
		conditions, err := region.Conditions(ctx)
		if err != nil {
			return strata, err
		}
		strata = append(strata, caseStratum{Conditions: conditions, Result: found})
	}
	return strata, nil
}

// canBeTied reports whether a region of the larger family has a system of the model.
func (m *caseMatrix) canBeTied(ctx context.Context, region *cases.Region) (bool, error) {
	if len(m.ties.values) == 0 {
		return true, nil
	}
	conditions, err := region.Conditions(ctx)
	if err != nil {
		return false, err
	}
	regions, err := m.whole.Where(ctx, m.ties.conditions(conditions))
	return len(regions) > 0, err
}
