package hopf

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// meansWork bounds one linear program, to some tens of milliseconds.
const meansWork = 1_000_000

// keepsSign tries to prove that target is not negative, or if strict that it is
// positive, wherever its variables and the given polynomials are positive. It
// looks for a sum of multiples of those, and of polynomials that the inequality
// of means shows not to be negative, which leaves target no negative term.
func keepsSign(ctx context.Context, target poly.Poly, positive []poly.Poly, strict bool) (bool, error) {
	var parts []poly.Poly
	for _, p := range positive {
		parts = append(parts, multiples(p, target)...)
	}
	parts = append(parts, means(target, parts)...)
	problem := lp.Problem{Variables: len(parts), Work: meansWork}
	rowOf := map[string]int{}
	row := func(m poly.Monomial) *lp.Constraint {
		if _, known := rowOf[m.Key()]; !known {
			rowOf[m.Key()] = len(problem.Constraints)
			problem.Constraints = append(problem.Constraints, lp.Constraint{Relation: lp.AtMost})
		}
		return &problem.Constraints[rowOf[m.Key()]]
	}
	for _, t := range target.Terms() {
		row(t.Mono).Bound = t.Coef
	}
	for k, part := range parts {
		for _, t := range part.Terms() {
			r := row(t.Mono)
			r.Row = append(r.Row, lp.Entry{Index: k, Value: t.Coef})
		}
	}
	solution, err := lp.Solve(ctx, problem)
	if errors.Is(err, limit.ErrTooLarge) || err != nil || !solution.Feasible {
		return false, ctx.Err()
	}
	rest := target
	for k, weight := range solution.Point {
		rest = rest.Sub(parts[k].Scale(weight))
	}
	return rest.CoefficientSign() > 0 || rest.IsZero() && !strict, nil
}

// multiples returns the products of p and a monomial that share a term with target.
func multiples(p, target poly.Poly) (products []poly.Poly) {
	seen := map[string]bool{}
	for _, t := range target.Terms() {
		for _, own := range p.Terms() {
			if factor := t.Mono.Quo(own.Mono); own.Mono.Divides(t.Mono) && !seen[factor.Key()] {
				seen[factor.Key()] = true
				products = append(products, p.MulTerm(equilibrium.Unit(factor)))
			}
		}
	}
	return products
}

// means returns polynomials a/r + r·b − 2·√(ab) and a + b + c − 3·∛(abc), whose
// terms are among those of target and the parts. The latter is scaled likewise.
func means(target poly.Poly, parts []poly.Poly) (found []poly.Poly) {
	const mostForTriples = 40
	var gains, losses []poly.Monomial
	isGain, isLoss := map[string]bool{}, map[string]bool{}
	size := map[string]float64{}
	for k, p := range append([]poly.Poly{target}, parts...) {
		for _, t := range p.Terms() {
			key := t.Mono.Key()
			if k == 0 {
				size[key] = math.Abs(t.Coef.Float64())
			}
			if gain := (t.Coef.Sign() > 0) == (k == 0); gain && !isGain[key] {
				isGain[key], gains = true, append(gains, t.Mono)
			} else if !gain && !isLoss[key] {
				isLoss[key], losses = true, append(losses, t.Mono)
			}
		}
	}
	ratios := []rat.Rat{rat.Int(1), rat.Int(2), rat.New(1, 2)}
	for _, loss := range losses {
		for i, a := range gains {
			if b := loss.Pow(2).Quo(a); isGain[b.Key()] && a.Compare(b) < 0 {
				tried := ratios
				if balanced := math.Sqrt(size[b.Key()] / size[a.Key()]); balanced > 0 && !math.IsInf(balanced, 0) {
					tried = append(slices.Clip(ratios), equilibrium.RoundFloat(balanced, 3))
				}
				for _, r := range tried {
					found = append(found, poly.New(poly.Term{Coef: r.Inv(), Mono: a}, poly.Term{Coef: r, Mono: b}, poly.Term{Coef: rat.Int(-2), Mono: loss}))
				}
			}
			if len(gains) > mostForTriples {
				continue
			}
			for _, b := range gains[:i+1] {
				c := loss.Pow(3).Quo(a).Quo(b)
				if !isGain[c.Key()] || c.Compare(a) < 0 || c.Compare(b) < 0 || c.Equal(loss) {
					continue
				}
				for _, r := range ratios {
					for _, s := range ratios {
						found = append(found, poly.New(poly.Term{Coef: r, Mono: a}, poly.Term{Coef: s, Mono: b},
							poly.Term{Coef: r.Mul(s).Inv(), Mono: c}, poly.Term{Coef: rat.Int(-3), Mono: loss}))
					}
				}
			}
		}
	}
	return found
}
