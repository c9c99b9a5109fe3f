package cases

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
)

// adjoin returns the parts where an irreducible f vanishes that is linear in no variable.
func (r *Region) adjoin(ctx context.Context, f poly.Poly) ([]*Region, error) {
	s := *r
	s.ideal, s.sampled = append(slices.Clip(r.ideal), f), nil
	if len(r.ideal) > 0 {
		var err error
		if s.ideal, err = saturate(ctx, s.ideal); err != nil || isWhole(s.ideal) {
			return nil, err
		}
	}
	if ok, err := s.inherit(ctx, r, s.isReducible); !ok {
		return nil, err
	}
	part, err := s.saturated(ctx)
	if part == nil {
		return nil, err
	}
	return part.decompose(ctx)
}

func (r *Region) isReducible(p poly.Poly) bool {
	return slices.ContainsFunc(p.Terms(), func(t poly.Term) bool {
		return slices.ContainsFunc(r.ideal, func(g poly.Poly) bool { return g.Lead().Mono.Divides(t.Mono) })
	})
}

// decompose takes up an equation that factors, or that can be solved.
func (r *Region) decompose(ctx context.Context) ([]*Region, error) {
	for _, g := range r.ideal {
		factors, err := r.factors(ctx, g)
		if err != nil {
			return nil, err
		}
		if factors[0].Degree() < g.Degree() {
			product, err := poly.Product(ctx, factors...)
			if err != nil {
				return nil, err
			}
			if product.Degree() < g.Degree() {
				return r.vanishing(ctx, product)
			}
			parts, err := r.vanishing(ctx, factors[0])
			if err != nil {
				return nil, err
			}
			others, err := r.excluding(ctx, factors[0])
			if others == nil {
				return parts, err
			}
			cofactor, _ := g.Divide(factors[0])
			more, err := others.vanishing(ctx, cofactor)
			return append(parts, more...), err
		}
		if v, solvable, err := r.linearVariable(ctx, g); err != nil {
			return nil, err
		} else if solvable {
			return r.solve(ctx, g, v)
		}
	}
	return []*Region{r}, nil
}

// saturated returns r without the components of its equations on which a
// non-zero factor vanishes, or nil if it has no complex point.
func (r *Region) saturated(ctx context.Context) (*Region, error) {
	if prime, err := r.isPrime(ctx); prime || err != nil {
		if err != nil {
			return nil, err
		}
		return r, nil
	}
	s := *r
	for _, f := range r.nonzero {
		var err error
		if s.ideal, err = saturate(ctx, s.ideal, f); err != nil || isWhole(s.ideal) {
			return nil, err
		}
	}
	if ok, err := meetsClauses(ctx, s.ideal, s.clauses); !ok {
		return nil, err
	}
	if !slices.EqualFunc(s.ideal, r.ideal, poly.Poly.Equal) {
		s.sampled = nil
		if ok, err := s.inherit(ctx, r, s.isReducible); !ok {
			return nil, err
		}
	}
	return &s, nil
}

// isPrime reports whether the equations are plainly those of an irreducible set.
func (r *Region) isPrime(ctx context.Context) (bool, error) {
	if len(r.ideal) != 1 {
		return len(r.ideal) == 0, nil
	}
	factors, err := r.factors(ctx, r.ideal[0])
	return err == nil && factors[0].Degree() == r.ideal[0].Degree(), err
}

// meetsClauses reports whether at some zero of an ideal no clause vanishes as a whole.
func meetsClauses(ctx context.Context, ideal []poly.Poly, clauses [][]poly.Poly) (bool, error) {
	if len(clauses) == 0 {
		return true, nil
	}
	for _, p := range clauses[0] {
		rest, err := saturate(ctx, ideal, p)
		if err != nil {
			return false, err
		}
		if !isWhole(rest) {
			if ok, err := meetsClauses(ctx, rest, clauses[1:]); ok || err != nil {
				return ok, err
			}
		}
	}
	return false, nil
}

func isWhole(basis []poly.Poly) bool { return len(basis) == 1 && basis[0].IsConstant() }

// saturate returns a proved grevlex basis. If by is not empty, generators must be one already.
func saturate(ctx context.Context, generators []poly.Poly, by ...poly.Poly) ([]poly.Poly, error) {
	used := variablesOf(generators)
	if len(by) > 0 && !slices.ContainsFunc(variablesOf(by), func(v int) bool { return slices.Contains(used, v) }) {
		return generators, nil
	}
	used = variablesOf(slices.Concat(generators, by))
	pack := func(v int) int { return slices.Index(used, v) }
	basis, err := groebner.Saturate(ctx, groebner.Ring{Variables: len(used)},
		renamed(generators, pack), renamed(by, pack), groebner.Options{Certify: true})
	if err != nil {
		return nil, err
	}
	return renamed(basis.Polys, func(v int) int { return used[v] }), nil
}

func variablesOf(polys []poly.Poly) []int {
	var used []int
	for _, p := range polys {
		used = append(used, p.Vars()...)
	}
	slices.Sort(used)
	return slices.Compact(used)
}

func renamed(polys []poly.Poly, index func(int) int) []poly.Poly {
	result := make([]poly.Poly, len(polys))
	for i, p := range polys {
		result[i] = p.Rename(index)
	}
	return result
}
