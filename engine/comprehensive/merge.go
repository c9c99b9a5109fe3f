package comprehensive

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Merge undoes the splits that only the course of the search called for. It
// takes all the cases of Binomiality for a region, and drops an inequation of a
// case wherever what that leaves out is made of whole cases on which its basis
// and verdict hold too. The cost is quadratic in the number of cases.
func Merge(ctx context.Context, ring groebner.Ring, within *cases.Region, all []Case) ([]Case, error) {
	m := merger{ring: ring, within: within}
	for _, c := range all {
		regions, err := within.Where(ctx, c.Conditions)
		if err != nil {
			return nil, err
		}
		var leads []byte
		for _, p := range c.Basis {
			leads = append(append(leads, ring.Lead(p).Key()...), ';')
		}
		m.cases = append(m.cases, &mergedCase{c, regions, string(leads)})
	}
	// Special cases go first, so that they have grown by the time that they are taken in.
	order := slices.Clone(m.cases)
	slices.SortStableFunc(order, func(a, b *mergedCase) int { return len(b.Conditions.Zero) - len(a.Conditions.Zero) })
	for _, c := range order {
		if slices.Contains(m.cases, c) {
			if err := m.widen(ctx, c); err != nil {
				return nil, err
			}
		}
	}
	merged := make([]Case, len(m.cases))
	for i, c := range m.cases {
		merged[i] = c.Case
	}
	return merged, nil
}

type merger struct {
	ring   groebner.Ring
	within *cases.Region
	cases  []*mergedCase
}

type mergedCase struct {
	Case
	regions []*cases.Region // they make it up
	leads   string          // equal for equal leading monomials
}

// widen drops what inequations of c it can.
func (m *merger) widen(ctx context.Context, c *mergedCase) error {
	for i := len(c.Conditions.NotAllZero) - 1; i >= 0; i-- {
		wider := c.Conditions
		wider.NotAllZero = slices.Delete(slices.Clone(wider.NotAllZero), i, i+1)
		if err := m.try(ctx, c, wider, c.Conditions.NotAllZero[i]...); err != nil {
			return err
		}
	}
	for i := len(c.Conditions.NonZero) - 1; i >= 0; i-- {
		wider := c.Conditions
		wider.NonZero = slices.Delete(slices.Clone(wider.NonZero), i, i+1)
		if err := m.try(ctx, c, wider, c.Conditions.NonZero[i]); err != nil {
			return err
		}
	}
	return nil
}

// try gives c wider conditions if it can take in the points gained, where all of dropped vanish.
func (m *merger) try(ctx context.Context, c *mergedCase, wider cases.Conditions, dropped ...poly.Poly) error {
	gained := wider
	gained.Zero = slices.Concat(dropped, wider.Zero)
	var taken []*mergedCase
	var conditions []cases.Conditions
	for _, other := range m.cases {
		if other == c || other.leads != c.leads || other.Verdict != c.Verdict {
			continue
		}
		if ok, err := m.canTake(ctx, c, other, gained); err != nil {
			return err
		} else if ok {
			taken, conditions = append(taken, other), append(conditions, other.Conditions)
		}
	}
	// In the generic case an inequation may also leave out nothing at all.
	if len(taken) == 0 && len(wider.Zero) > 0 {
		return nil
	}
	regions, err := m.within.Where(ctx, gained)
	if err != nil {
		return err
	}
	for _, region := range regions {
		if covered, _ := region.CoveredBy(ctx, conditions); !covered {
			return ctx.Err()
		}
	}
	c.Conditions = wider
	for _, other := range taken {
		c.regions, c.Conditions.Doubtful = append(c.regions, other.regions...), c.Conditions.Doubtful && other.Conditions.Doubtful
	}
	m.cases = slices.DeleteFunc(m.cases, func(other *mergedCase) bool { return slices.Contains(taken, other) })
	return nil
}

// canTake reports whether, at each point of another case, both the conditions and c hold.
func (m *merger) canTake(ctx context.Context, c, other *mergedCase, conditions cases.Conditions) (bool, error) {
	for _, region := range other.regions {
		for _, p := range conditions.Zero {
			if forms, err := region.Reduce(ctx, p); err != nil || !forms[0].IsZero() {
				return false, err
			}
		}
		if flaw, err := c.flawOn(ctx, m.ring, Branch{region, other.Basis, other.Undefined}, other.Verdict); err != nil || flaw.where != nil {
			return false, err
		}
		for _, clause := range slices.Concat(slices.Collect(slices.Chunk(conditions.NonZero, 1)), conditions.NotAllZero) {
			if zeros, err := region.Vanishing(ctx, clause...); err != nil || len(zeros) > 0 {
				return false, err
			}
		}
	}
	return len(other.regions) > 0, nil
}
