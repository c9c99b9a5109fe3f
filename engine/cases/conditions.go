package cases

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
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
		_, equation := s.Den.Mul(poly.Var(s.variable)).Sub(s.Num).Primitive()
		c.Zero = append(c.Zero, equation)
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

// Formula returns the conditions as one formula.
func (c Conditions) Formula() logic.Formula {
	parts := []logic.Formula{logic.All(c.Zero, logic.Eq), logic.All(c.NonZero, logic.Ne)}
	for _, clause := range c.NotAllZero {
		parts = append(parts, logic.Not(logic.All(clause, logic.Eq)))
	}
	return logic.And(parts...)
}

// maxProducts bounds the result of Conditions.Products.
const maxProducts = 1 << 12

// Products joins all inequations into one: they hold just where one of the
// products, each given by its factors, does not vanish. It returns none if there
// is no inequation, and poly.ErrTooLarge for many thousands.
func (c Conditions) Products(ctx context.Context) ([][]poly.Poly, error) {
	if len(c.NonZero)+len(c.NotAllZero) == 0 {
		return nil, nil
	}
	products := [][]poly.Poly{insert(nil, c.NonZero...)}
	for _, clause := range c.NotAllZero {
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
		products = kept
		for _, product := range longer {
			if !slices.ContainsFunc(kept, func(other []poly.Poly) bool { return subset(other, product) }) {
				products = append(products, product)
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
		if len(products) > maxProducts {
			return nil, poly.ErrTooLarge
		}
	}
	return products, nil
}

// Where returns disjoint regions that make up the part that meets the conditions.
func (r *Region) Where(ctx context.Context, c Conditions) ([]*Region, error) {
	clauses := slices.Clone(c.NotAllZero)
	for _, p := range c.NonZero {
		clauses = slices.Insert(clauses, 0, []poly.Poly{p})
	}
	for _, clause := range clauses {
		var err error
		if r, err = r.NotVanishing(ctx, clause...); r == nil {
			return nil, err
		}
	}
	return r.Vanishing(ctx, c.Zero...)
}
