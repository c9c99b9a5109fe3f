package algebraic

import (
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A study is what one prime tells about a system.
type study struct {
	system     *system
	field      zp.Field
	last       zp.Field // the prime of the last replay, or else field
	random     *rand.Rand
	generators *generators
	ideal      *f4.Ideal
	charged    int64 // of the ideal's effort
	replayWork int64 // of the last
	dimension  int
	degree     int     // with multiplicities, if the dimension is 0
	points     *points // likewise
}

// saturate studies the system with just those guards inverted that matter. It
// looks at the points of the ideal, or of a slice through its largest components,
// and inverts guards until none vanishes there (Rabinowitsch's trick).
func (s *system) saturate(meter *limit.Meter, f zp.Field, random *rand.Rand) (*study, error) {
	all := meter.Limit
	meter.Limit = meter.Spent + int64(s.studyShare()*float64(meter.Left()))
	defer func() { meter.Limit = all }()
	var inverted []poly.Poly
	for {
		whole := &study{system: s, field: f, last: f, random: random, generators: newGenerators(s.variables, s.equations, inverted)}
		free, err := whole.compute(meter)
		if err != nil || whole.dimension < 0 || whole.dimension > 0 && len(inverted) == len(s.guards) {
			return whole, err
		}
		slice := whole
		if whole.dimension > 0 {
			if slice, err = whole.slice(meter, free); err != nil {
				return nil, err
			}
		}
		if err := slice.findPoints(meter); err != nil {
			return nil, err
		}
		needed, left, err := slice.points.vanishing(meter, s.guards)
		if err == nil && whole.dimension == 0 && s.leastLiftWork(left) > float64(all-meter.Spent) {
			err = limit.ErrSpent
		}
		if err != nil || len(needed) == 0 || whole.dimension > 0 && left > 0 {
			return whole, err
		}
		if slices.ContainsFunc(inverted, needed[0].Equal) {
			return nil, errUnlucky
		}
		inverted = append(inverted, needed...)
	}
}

// compute finds the basis and the dimension, and returns as many free variables.
func (s *study) compute(meter *limit.Meter) (free []int, err error) {
	g := s.generators
	s.ideal, err = f4.Study(meter.Context(), f4.Ring{Prime: uint32(s.field.P), Vars: g.variables}, g.image(s.field), meter.Left())
	meter.Spent += 20_000 + 50*g.imageWork()
	if err := s.charge(meter, err); err != nil {
		return nil, err
	}
	if s.ideal.IsOne() {
		s.dimension = -1
		return nil, nil
	}
	free, err = f4.FreeVariables(meter.Context(), g.variables, s.ideal.Leads())
	s.dimension = len(free)
	return free, err
}

// charge counts the effort of the last call on the ideal, which returned err.
func (s *study) charge(meter *limit.Meter, err error) error {
	spent := meter.Spend(s.ideal.Effort() - s.charged)
	s.charged = s.ideal.Effort()
	if err != nil {
		return err
	}
	return spent
}

// slice fixes free variables at random, which leaves finitely many points, all on
// components of the largest dimension.
func (s *study) slice(meter *limit.Meter, free []int) (*study, error) {
	slice := &study{system: s.system, field: s.field, random: s.random}
	slice.generators = newGenerators(s.system.variables, s.system.equations, s.generators.inverted)
	for _, v := range free {
		slice.generators.fix(v, s.field.Random(s.random))
	}
	if _, err := slice.compute(meter); err != nil {
		return nil, err
	}
	if slice.dimension != 0 {
		return nil, errUnlucky
	}
	return slice, nil
}

// vanishing returns a few guards that vanish at all points where any does, and the
// number of points that are left.
func (p *points) vanishing(meter *limit.Meter, guards []poly.Poly) (needed []poly.Poly, left int, err error) {
	values, err := p.evaluate(meter, guards)
	if err != nil {
		return nil, 0, err
	}
	rest := p.eliminant
	for {
		best, most := -1, upoly.Poly{1}
		for i := range values {
			if err := meter.Spend(int64(len(rest) * (100 + len(values[i])))); err != nil {
				return nil, 0, err
			}
			values[i] = p.ring.GCD(rest, values[i])
			if len(values[i]) > len(most) || best >= 0 && len(values[i]) == len(most) && guards[i].Degree() < guards[best].Degree() {
				best, most = i, values[i]
			}
		}
		if best < 0 {
			return needed, rest.Degree(), nil
		}
		needed = append(needed, guards[best])
		rest, _ = p.ring.QuoRem(rest, most)
	}
}
