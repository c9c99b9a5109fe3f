package cases

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Conditions describe a branch for a reader. They hold within a domain, whose
// signs they do not repeat. The zero value is the whole domain.
type Conditions struct {
	Zero    []poly.Poly // all vanish
	NonZero []poly.Poly // none vanishes
	// NotAllZero has lists, in each of which some polynomial does not vanish.
	NotAllZero [][]poly.Poly
	// Doubtful says that it is open whether any point meets the conditions.
	Doubtful bool
}

// Conditions describes the region. Its inequations are irreducible, and hold
// only variables that the equations leave free.
func (r *Region) Conditions(ctx context.Context) (Conditions, error) {
	c := Conditions{NonZero: slices.Clone(r.nonzero), Doubtful: r.doubtful}
	for _, s := range r.solved {
		c.Zero = append(c.Zero, s.equation())
		factors, err := r.factors(ctx, s.Den)
		if err != nil {
			return Conditions{}, err
		}
		c.NonZero = insert(c.NonZero, slices.DeleteFunc(factors, func(f poly.Poly) bool { return r.sign(f) != 0 })...)
	}
	c.Zero = append(c.Zero, r.ideal...)
	for i, clause := range r.clauses {
		follows := slices.ContainsFunc(clause, func(p poly.Poly) bool { return has(c.NonZero, p) })
		for j, other := range r.clauses {
			follows = follows || subset(other, clause) && (len(other) < len(clause) || j < i)
		}
		if !follows {
			c.NotAllZero = append(c.NotAllZero, clause)
		}
	}
	return c, nil
}

func (s solution) equation() poly.Poly {
	_, equation := s.Den.Mul(poly.Var(s.variable)).Sub(s.Num).Primitive()
	return equation
}

// Closure returns equations that hold on a part of r, and cut little else out of
// r but its limit points. It returns none if the part is dense in r.
func (r *Region) Closure(ctx context.Context, part *Region) ([]poly.Poly, error) {
	var equations, poles []poly.Poly
	for _, s := range part.solved {
		if !slices.ContainsFunc(r.solved, func(old solution) bool { return old.variable == s.variable }) {
			open, err := r.Factors(ctx, s.Den)
			if err != nil {
				return nil, err
			}
			equations, poles = append(equations, s.equation()), insert(poles, open...)
		}
	}
	for _, g := range part.ideal {
		if !slices.ContainsFunc(r.ideal, g.Equal) {
			equations = append(equations, g)
		}
	}
	for i := 0; i < len(poles) && len(equations) > 1; i++ {
		var err error
		if equations, err = saturate(ctx, equations, poles[i]); err != nil {
			return nil, err
		}
	}
	return insert(nil, equations...), nil
}

// Formula returns the conditions as one formula.
func (c Conditions) Formula() logic.Formula {
	parts := []logic.Formula{logic.All(c.Zero, logic.Eq), logic.All(c.NonZero, logic.Ne)}
	for _, clause := range c.NotAllZero {
		parts = append(parts, logic.Not(logic.All(clause, logic.Eq)))
	}
	return logic.And(parts...)
}

// Products joins all inequations into one: they hold just where one of the
// products, each given by its factors, does not vanish. It returns none if there
// is no inequation. Their number is at most linear in the size of the conditions.
func (c Conditions) Products() [][]poly.Poly {
	if len(c.NonZero)+len(c.NotAllZero) == 0 {
		return nil
	}
	const few = 8
	blends := 1
	for _, clause := range c.NotAllZero {
		blends += max(len(clause)-1, 0)
	}
	products := [][]poly.Poly{insert(nil, c.NonZero...)}
	for _, clause := range c.NotAllZero {
		if products = timesOneOf(products, clause); len(products) > max(blends, few) {
			return c.blended(blends)
		}
	}
	return products
}

// timesOneOf returns the least products that are a multiple of one of products and of one of clause.
func timesOneOf(products [][]poly.Poly, clause []poly.Poly) [][]poly.Poly {
	var kept, longer [][]poly.Poly
	for _, product := range products {
		if slices.ContainsFunc(clause, func(p poly.Poly) bool { return has(product, p) }) {
			kept = append(kept, product)
			continue
		}
		for _, p := range clause {
			longer = append(longer, insert(slices.Clone(product), p))
		}
	}
	return append(kept, slices.DeleteFunc(longer, func(product []poly.Poly) bool {
		return slices.ContainsFunc(kept, func(other []poly.Poly) bool { return subset(other, product) })
	})...)
}

// blended reads each clause as the coefficients of a polynomial in t. Their
// product, of a degree below n, is zero just if it vanishes at n values of t.
func (c Conditions) blended(n int) [][]poly.Poly {
	products := make([][]poly.Poly, n)
	for t := range products {
		products[t] = slices.Clone(c.NonZero)
		for _, clause := range c.NotAllZero {
			var sum poly.Poly
			for _, p := range clause {
				sum = sum.Scale(rat.Int(int64(t - n/2))).Add(p)
			}
			products[t] = append(products[t], sum)
		}
	}
	return products
}

// Where returns disjoint regions that make up the part that meets the conditions.
func (r *Region) Where(ctx context.Context, c Conditions) ([]*Region, error) {
	for _, clause := range c.inequations() {
		var err error
		if r, err = r.NotVanishing(ctx, clause...); r == nil {
			return nil, err
		}
	}
	return r.Vanishing(ctx, c.Zero...)
}

// inequations returns lists, in each of which some polynomial does not vanish.
func (c Conditions) inequations() [][]poly.Poly {
	var clauses [][]poly.Poly
	for _, p := range c.NonZero {
		clauses = append(clauses, []poly.Poly{p})
	}
	return append(clauses, c.NotAllZero...)
}
