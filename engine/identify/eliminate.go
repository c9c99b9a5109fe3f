package identify

import (
	"context"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A relation is an input-output equation: a polynomial in measured derivatives
// and the constants that is 0 along every solution. It is known in part.
type relation struct {
	// known has some of its monomials, with their coefficients in the constants up to a
	// common factor. An elimination has the longest first, and constant q for variable q.
	known []poly.Group
	// others has all the rest of its monomials.
	others   []poly.Monomial
	measured map[int]derivative
}

func (r relation) width() int { return len(r.known) + len(r.others) }

// An elimination has the relations with which the first run starts. They hold at all samples.
type elimination struct {
	stretch   *stretch
	relations []relation
	// sums defines the variables that follow the constants, each in those before.
	sums []poly.Poly
}

// eliminate finds what relations it can within a limit of work. Its error is that of ctx.
func (l *Local) eliminate(ctx context.Context) (*elimination, error) {
	at := slices.IndexFunc(l.evidence.legs, func(l *leg) bool {
		return l.first && !l.pointOnly && l.run.before == nil && l.stretch == l.run.stretches[0]
	})
	if at < 0 {
		return &elimination{}, nil
	}
	e := &elimination{stretch: l.evidence.legs[at].stretch}
	c, err := l.problem.newChart(ctx, e.stretch)
	if err != nil {
		return e, ctx.Err()
	}
	if e.relations = c.revealAll(); c.err == nil {
		e.relations = append(e.relations, c.projectAll()...)
	}
	e.relations = slices.DeleteFunc(e.relations, func(r relation) bool { return e.costOf(r) > maxRelationCost })
	inConstants := func(p poly.Poly) poly.Poly { return p.Rename(func(v int) int { return v - c.moving }) }
	e.sums = indices.Map(c.sums, inConstants)
	for _, r := range e.relations {
		for i, g := range r.known {
			r.known[i].Coef = inConstants(g.Coef)
		}
		slices.SortStableFunc(r.known, func(a, b poly.Group) int { return b.Coef.Len() - a.Coef.Len() })
	}
	return e, ctx.Err()
}

// cost returns about the work that the relations take at one sample, as F4 counts it.
func (e *elimination) cost() (work int64) {
	for _, r := range e.relations {
		work += e.costOf(r)
	}
	return work
}

// maxRelationCost is that of maxMonomials in a small model: about half a minute.
const maxRelationCost = 1_300_000_000

func (e *elimination) costOf(r relation) int64 {
	const operationsPerUnit = 100
	n := int64(r.width())
	return n * n * (n + int64(len(e.stretch.code.Steps()))) / operationsPerUnit
}

// revealAll takes out hidden coordinates for as long as some output's next derivative
// is a ratio of linear functions in one. It returns the relations that it meets.
func (c *chart) revealAll() (found []relation) {
	for c.err == nil {
		c.next = slices.DeleteFunc(c.next, func(f formulaFor) bool {
			if len(c.hiddenIn(f.Num, f.Den)) > 0 {
				return false
			}
			r := relation{known: f.Den.Mul(poly.Var(c.spare)).Sub(f.Num).Collect(c.moving), measured: maps.Clone(c.measured)}
			r.measured[c.spare] = f.derivative
			found = append(found, r)
			return true
		})
		c.forgetUnseen()
		c.straightenPoles()
		output, v, ok := c.cheapestPivot()
		if !ok {
			break
		}
		c.reveal(output, v)
	}
	return found
}

// cheapestPivot prefers to divide by no hidden coordinate, then by constants only, and then low orders and short formulas.
func (c *chart) cheapestPivot() (output, v int, ok bool) {
	var best []int
	for j, f := range c.next {
		for _, u := range c.hiddenIn(f.Num, f.Den) {
			if f.Num.DegreeIn(u) > 1 || f.Den.DegreeIn(u) > 1 {
				continue
			}
			above, below := f.Num.Derivative(u), f.Den.Derivative(u)
			moving := len(slices.DeleteFunc(above.Vars(), func(w int) bool { return w >= c.moving }))
			cost := []int{len(c.hiddenIn(above, below)), below.Len(), min(moving, 1), f.order, above.Len(), length(f.Fraction), length(c.rates[u])}
			if best == nil || slices.Compare(cost, best) < 0 {
				best, output, v = cost, j, u
			}
		}
	}
	return output, v, best != nil
}
