// Package orthant proves that a polynomial is not zero at any positive solution of
// some equations, by a parametrisation of those solutions.
//
// Write an equation that is linear in a symbol t as a·t + b = c, where a, b and c
// have positive coefficients and lack t. If b is 0, then t = c/a is positive for
// all values of the other symbols, and the equation is gone. Otherwise put
// a·t = u·b, for a new positive u, which leaves the shorter (1 + u)·b = c. Neither
// step loses a solution. The proof ends once the polynomial, or an equation, has
// coefficients of one sign.
package orthant

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Problem has polynomials in symbols that are all positive.
type Problem struct {
	Equations []poly.Poly
	Target    poly.Poly
}

// NeverZero reports whether the target is proved to be zero at no positive solution.
// It tries several orders of elimination, which are seeded, until it has
// multiplied work terms. Its only error is that of the context.
func NeverZero(ctx context.Context, p Problem, work int) (bool, error) {
	const mostOrders = 24
	random := rand.New(rand.NewPCG(1, 4))
	for order := 0; order < mostOrders && work > 0 && ctx.Err() == nil; order++ {
		e := elimination{ctx: ctx, work: min(work, max(work/6, 1000)), random: random, noise: min(order, 6), split: map[int]bool{}}
		given := e.work
		if e.prove(p) {
			return true, nil
		}
		work -= given - max(e.work, 0) + 1
	}
	return false, ctx.Err()
}

// An elimination is one attempt at a proof.
type elimination struct {
	ctx    context.Context
	work   int
	random *rand.Rand
	noise  int // how far the choice of a step may stray from the cheapest
	// positive are the polynomials that substitutions have multiplied by.
	positive []poly.Poly
	split    map[int]bool // the symbols that stand for a u, and are not split again
}

// A step solves an equation a·t + b = c for the symbol t.
type step struct {
	equation, symbol int
	a, b, c          poly.Poly
}

func (e *elimination) prove(p Problem) bool {
	equations := slices.Clone(p.Equations)
	var steps []substitution
	for e.work > 0 && e.ctx.Err() == nil {
		equations = slices.DeleteFunc(equations, poly.Poly.IsZero)
		if slices.ContainsFunc(equations, func(q poly.Poly) bool { return q.CoefficientSign() != 0 }) {
			return true
		}
		s, found := e.choose(equations)
		if !found {
			break
		}
		// The number of t serves again for u.
		t := poly.Var(s.symbol)
		next := substitution{symbol: s.symbol, above: s.c, below: s.a}
		equations[s.equation] = poly.Poly{}
		if !s.b.IsZero() {
			next.above, e.split[s.symbol] = t.Mul(s.b), true
		}
		e.notePositive(next.above, next.below, t.Add(poly.Int(1)))
		for i, q := range equations {
			equations[i] = e.substitute(q, next)
		}
		if !s.b.IsZero() {
			equations[s.equation] = e.simplify(t.Add(poly.Int(1)).Mul(s.b).Sub(s.c))
		}
		steps = append(steps, next)
	}
	target := p.Target
	for _, next := range steps {
		if target.CoefficientSign() != 0 || e.work <= 0 {
			break
		}
		target = e.substitute(target, next)
	}
	return target.CoefficientSign() != 0 || e.work > 0 && hasOneSignByMeans(target)
}

// choose returns the step that promises the least growth.
func (e *elimination) choose(equations []poly.Poly) (best step, found bool) {
	uses := map[int]int{}
	for _, q := range equations {
		for _, v := range q.Vars() {
			uses[v]++
		}
	}
	least := 0.0
	for i, q := range equations {
		for _, v := range q.Vars() {
			e.work -= q.Len() / 4
			s, ok := linearIn(q, v)
			if !ok || !s.b.IsZero() && e.split[v] {
				continue
			}
			size := s.a.Len() * s.c.Len()
			if !s.b.IsZero() {
				size = splitCost * s.a.Len() * s.b.Len() * (s.b.Len() + s.c.Len())
			}
			cost := math.Log(float64(size))*float64(uses[v]) + float64(uses[v]) + float64(e.noise)*e.random.Float64()
			if !found || cost < least {
				s.equation = i
				best, least, found = s, cost, true
			}
		}
	}
	return best, found
}

// splitCost makes a step that keeps its equation dearer than one that removes it.
const splitCost = 4

// linearIn writes q = 0 as a·t + b = c, if it can.
func linearIn(q poly.Poly, t int) (s step, ok bool) {
	if q.DegreeIn(t) != 1 {
		return s, false
	}
	parts := q.Coefficients(t)
	sign := rat.Int(int64(parts[1].CoefficientSign()))
	if sign.IsZero() {
		return s, false
	}
	var b, c []poly.Term
	for _, term := range parts[0].Scale(sign).Terms() {
		if term.Coef.Sign() > 0 {
			b = append(b, term)
		} else {
			c = append(c, term)
		}
	}
	return step{symbol: t, a: parts[1].Scale(sign), b: poly.New(b...), c: poly.New(c...).Neg()}, true
}

// A substitution replaces a symbol by a quotient of positive polynomials.
type substitution struct {
	symbol       int
	above, below poly.Poly
}

// substitute returns a positive multiple of q after s. Once the work is spent it
// returns 0, which as an equation says nothing, and as a target proves nothing.
func (e *elimination) substitute(q poly.Poly, s substitution) poly.Poly {
	if q.DegreeIn(s.symbol) == 0 {
		return q
	}
	parts := q.Coefficients(s.symbol)
	sum, power := parts[len(parts)-1], poly.Int(1)
	for _, part := range slices.Backward(parts[:len(parts)-1]) {
		e.work -= power.Len()*s.below.Len()*(1+part.Len()) + sum.Len()*s.above.Len()
		if e.work <= 0 {
			return poly.Poly{}
		}
		power = power.Mul(s.below)
		sum = sum.Mul(s.above).Add(part.Mul(power))
	}
	return e.simplify(sum)
}

func (e *elimination) notePositive(polys ...poly.Poly) {
	const mostTerms = 12
	for _, p := range polys {
		_, p = p.SplitMonomial()
		_, p = p.Primitive()
		if p.Len() > 1 && p.Len() <= mostTerms && !slices.ContainsFunc(e.positive, p.Equal) {
			e.positive = append(e.positive, p)
		}
	}
}

// simplify divides q by positive factors, unless its signs are plain already.
func (e *elimination) simplify(q poly.Poly) poly.Poly {
	const mostTerms = 400
	if q.IsZero() {
		return q
	}
	_, q = q.SplitMonomial()
	for _, factor := range e.positive {
		for q.Len() <= mostTerms && q.CoefficientSign() == 0 && factor.Lead().Mono.Divides(q.Lead().Mono) {
			e.work -= q.Len()
			quotient, divides := q.Divide(factor)
			if !divides {
				break
			}
			q = quotient
		}
	}
	return q
}
