package cases

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// Split returns the part of the region where not all of polys vanish, or nil if
// there is none, and disjoint parts that make up the rest.
func (r *Region) Split(ctx context.Context, polys ...poly.Poly) (notAllZero *Region, zero []*Region, err error) {
	if zero, err = r.Vanishing(ctx, polys...); err != nil {
		return nil, nil, err
	}
	if len(zero) == 0 && len(polys) == 1 {
		notAllZero, err = r.knowing(ctx, polys[0])
	} else if notAllZero = r; len(zero) > 0 {
		notAllZero, err = r.NotVanishing(ctx, polys...)
	}
	return notAllZero, zero, err
}

// knowing returns the same set, with the knowledge that p vanishes nowhere on it.
func (r *Region) knowing(ctx context.Context, p poly.Poly) (*Region, error) {
	open, err := r.Factors(ctx, p)
	if len(open) == 0 {
		return r, err
	}
	s := *r
	s.implied = insert(slices.Clone(r.implied), open...)
	return &s, nil
}

// NotVanishing returns the part of the region where not all of polys vanish, or
// nil if there is none.
func (r *Region) NotVanishing(ctx context.Context, polys ...poly.Poly) (*Region, error) {
	s, err := r.excluding(ctx, polys...)
	if s == nil || s == r || len(r.ideal) == 0 {
		// An open part of a space keeps a point when a smaller set is taken away.
		return s, err
	}
	if s, err = s.inhabited(ctx); s == nil || len(polys) > 1 {
		return s, err
	}
	return s.knowing(ctx, polys[0])
}

// excluding is NotVanishing without the search for a real point.
func (r *Region) excluding(ctx context.Context, polys ...poly.Poly) (*Region, error) {
	s := *r
	s.nonzero, s.clauses = slices.Clone(r.nonzero), slices.Clone(r.clauses)
	if ok, err := s.addClause(ctx, polys); !ok {
		return nil, err
	}
	if len(s.nonzero) == len(r.nonzero) && len(s.clauses) == len(r.clauses) {
		return r, nil
	}
	return s.saturated(ctx)
}

// addClause requires, in place, that not all of polys vanish. It reports false if all do.
func (r *Region) addClause(ctx context.Context, polys []poly.Poly) (bool, error) {
	var members [][]poly.Poly
	for _, p := range polys {
		open, zero, err := r.openFactors(ctx, p)
		if err != nil || !zero && len(open) == 0 {
			return err == nil, err
		}
		if !zero {
			members = append(members, open)
		}
	}
	if len(members) == 0 {
		return false, nil
	}
	common := slices.Clone(members[0])
	for _, factors := range members[1:] {
		common = slices.DeleteFunc(common, func(f poly.Poly) bool { return !has(factors, f) })
	}
	r.nonzero = insert(r.nonzero, common...)
	var clause []poly.Poly
	for _, factors := range members {
		p, err := poly.Product(ctx, slices.DeleteFunc(factors, func(f poly.Poly) bool { return has(common, f) })...)
		if err != nil || p.IsConstant() {
			return err == nil, err
		}
		clause = insert(clause, p)
	}
	if !slices.ContainsFunc(r.clauses, func(other []poly.Poly) bool { return subset(other, clause) }) {
		r.clauses = append(r.clauses, clause)
	}
	return true, nil
}

func subset(part, set []poly.Poly) bool {
	return !slices.ContainsFunc(part, func(p poly.Poly) bool { return !has(set, p) })
}

// Vanishing returns disjoint regions that make up the part where all of polys vanish.
func (r *Region) Vanishing(ctx context.Context, polys ...poly.Poly) ([]*Region, error) {
	parts, err := r.vanishing(ctx, polys...)
	if err != nil {
		return nil, err
	}
	var kept []*Region
	for _, part := range parts {
		if part != r {
			if part, err = part.inhabited(ctx); err != nil {
				return nil, err
			}
		}
		if part != nil {
			kept = append(kept, part)
		}
	}
	return kept, nil
}

// vanishing is Vanishing without the search for real points.
func (r *Region) vanishing(ctx context.Context, polys ...poly.Poly) ([]*Region, error) {
	var first, rest []poly.Poly
	for _, p := range polys {
		open, zero, err := r.openFactors(ctx, p)
		if err != nil || !zero && len(open) == 0 {
			return nil, err
		}
		if zero {
			continue
		}
		if rest = append(rest, p); first == nil || len(open) < len(first) || len(open) == len(first) && simpler(open[0], first[0]) < 0 {
			first = open
			rest[0], rest[len(rest)-1] = p, rest[0]
		}
	}
	if first == nil {
		return []*Region{r}, ctx.Err()
	}
	// The factor is imposed first; that leaves the polynomial itself nothing to do.
	parts, err := r.impose(ctx, first[0])
	if err == nil {
		parts, err = eachVanishing(ctx, parts, rest[1:]...)
	}
	if err != nil || len(first) == 1 {
		return parts, err
	}
	others, err := r.excluding(ctx, first[0])
	if others == nil {
		return parts, err
	}
	more, err := others.vanishing(ctx, rest...)
	return append(parts, more...), err
}

func eachVanishing(ctx context.Context, regions []*Region, polys ...poly.Poly) ([]*Region, error) {
	var all []*Region
	for _, r := range regions {
		parts, err := r.vanishing(ctx, polys...)
		if err != nil {
			return nil, err
		}
		all = append(all, parts...)
	}
	return all, nil
}

// impose returns the parts where an irreducible normal form vanishes.
func (r *Region) impose(ctx context.Context, f poly.Poly) ([]*Region, error) {
	v, solvable, err := r.linearVariable(ctx, f)
	switch {
	case err != nil:
		return nil, err
	case solvable:
		return r.solve(ctx, f, v)
	case v < 0:
		return r.adjoin(ctx, f)
	}
	c := f.Coefficients(v)
	var parts []*Region
	general, err := r.excluding(ctx, c[1])
	if general != nil {
		parts, err = general.solve(ctx, f, v)
	}
	if err != nil {
		return nil, err
	}
	special, err := r.vanishing(ctx, c[1], c[0])
	return append(parts, special...), err
}

// linearVariable returns the best variable in which f has degree 1, or -1, and
// whether its coefficient is known not to vanish. The best solution has the
// variable's own sign, and a simple denominator.
func (r *Region) linearVariable(ctx context.Context, f poly.Poly) (best int, solvable bool, err error) {
	best = -1
	var least []int
	for _, v := range slices.Backward(f.Vars()) {
		if f.DegreeIn(v) != 1 {
			continue
		}
		c := f.Coefficients(v)
		open, err := r.Factors(ctx, c[1])
		if err != nil {
			return -1, false, err
		}
		cost := []int{len(open), 1, c[1].Len(), c[1].Degree(), 0}
		if r.sign(c[0])*r.sign(c[1]) != 0 {
			cost[1] = 0
		}
		if c[1].IsConstant() && !c[1].Lead().Coef.Abs().IsOne() {
			cost[4] = 1
		}
		if best < 0 || slices.Compare(cost, least) < 0 {
			best, least = v, cost
		}
	}
	return best, best >= 0 && least[0] == 0, nil
}

// solve returns the parts where f vanishes, given that its coefficient of v does not.
func (r *Region) solve(ctx context.Context, f poly.Poly, v int) ([]*Region, error) {
	c := f.Coefficients(v)
	value, err := poly.NewFraction(ctx, c[0].Neg(), c[1])
	if err != nil {
		return nil, err
	}
	latest := solution{v, value}
	s := &Region{space: r.space, solved: []solution{latest}}
	for _, old := range r.solved {
		if parts := []poly.Poly{old.Num, old.Den}; old.Num.DegreeIn(v)+old.Den.DegreeIn(v) > 0 {
			if err := latest.substitute(ctx, parts); err != nil || parts[1].IsZero() {
				return nil, err
			}
			if old.Fraction, err = poly.NewFraction(ctx, parts[0], parts[1]); err != nil {
				return nil, err
			}
		}
		s.solved = append(s.solved, old)
	}
	slices.SortFunc(s.solved, func(a, b solution) int { return a.variable - b.variable })
	if ok, err := s.inherit(ctx, r, func(p poly.Poly) bool { return p.DegreeIn(v) > 0 }); !ok {
		return nil, err
	}
	if ok, err := s.signSolutions(ctx); !ok {
		return nil, err
	}
	return s.vanishing(ctx, r.ideal...)
}

// inherit takes over, in place, the inequations of a region with fewer
// equations. It reports false if they cannot hold.
func (r *Region) inherit(ctx context.Context, from *Region, changes func(poly.Poly) bool) (bool, error) {
	r.nonzero = slices.DeleteFunc(slices.Clone(from.nonzero), changes)
	r.implied, r.clauses = nil, nil
	for _, f := range from.nonzero {
		if changes(f) {
			if ok, err := r.addClause(ctx, []poly.Poly{f}); !ok {
				return false, err
			}
		}
	}
	for _, clause := range from.clauses {
		if !slices.ContainsFunc(clause, changes) {
			r.clauses = append(r.clauses, clause)
		} else if ok, err := r.addClause(ctx, clause); !ok {
			return false, err
		}
	}
	for _, f := range from.implied {
		if ok, err := r.imply(ctx, f); !ok {
			return false, err
		}
	}
	return true, nil
}

// imply notes, in place, that p cannot vanish. It reports false if p is Zero.
func (r *Region) imply(ctx context.Context, p poly.Poly) (bool, error) {
	open, zero, err := r.openFactors(ctx, p)
	r.implied = insert(r.implied, open...)
	return err == nil && !zero, err
}
