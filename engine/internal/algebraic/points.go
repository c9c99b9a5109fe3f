package algebraic

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A linearForm has small positive weights, unless it is only for one prime.
type linearForm []linearTerm

type linearTerm struct {
	variable int
	weight   uint64
}

// points are solutions modulo a prime. The roots t of the monic, square-free
// eliminant are the values of a form, and x = numerator(t)/eliminant′(t) there.
type points struct {
	ring       upoly.Ring
	form       linearForm
	eliminant  upoly.Poly
	numerators []upoly.Poly
	order      int // the degree of the form's minimal polynomial
	source     *multiplication
}

// findPoints describes all solutions by some form. One variable often separates
// them, which shows in the degree; a random form always does.
func (s *study) findPoints(meter *limit.Meter) (err error) {
	if s.degree, err = s.ideal.Degree(); err != nil {
		return err
	}
	s.points, err = s.pointsBy(meter, linearForm{{variable: s.byCost()[0], weight: 1}})
	if err != nil || s.points.eliminant.Degree() == s.degree {
		return err
	}
	form := make(linearForm, s.system.variables)
	for v := range form {
		form[v] = linearTerm{variable: v, weight: s.field.Random(s.random)}
	}
	s.points, err = s.pointsBy(meter, form)
	return err
}

// simplifyForm replaces a random form by one with few variables and small weights.
func (s *study) simplifyForm(meter *limit.Meter) error {
	if len(s.points.form) == 1 {
		return nil
	}
	count, order := s.points.eliminant.Degree(), s.byCost()
	// try returns how many points a form tells apart, and takes the form if it describes all.
	try := func(form linearForm) (found int, taken bool, err error) {
		p, err := s.pointsBy(meter, form)
		if err != nil {
			return 0, false, err
		}
		found = p.eliminant.Degree()
		taken = found == count
		if taken && count < s.degree {
			values, err := p.evaluate(meter, s.system.equations)
			if err != nil {
				return 0, false, err
			}
			taken = !slices.ContainsFunc(values, func(v upoly.Poly) bool { return len(v) > 0 })
		}
		if taken {
			s.points = p
		}
		return found, taken, nil
	}
	var best linearForm
	most := 0
	for _, v := range order {
		form := linearForm{{variable: v, weight: 1}}
		found, taken, err := try(form)
		if err != nil || taken {
			return err
		}
		if found > most {
			best, most = form, found
		}
	}
	for _, v := range order {
		if v == best[0].variable || most == count {
			continue
		}
		form := append(slices.Clone(best), linearTerm{variable: v, weight: 2 + s.random.Uint64N(30)})
		found, taken, err := try(form)
		if err != nil || taken {
			return err
		}
		if found > most {
			best, most = form, found
		}
	}
	for bound := uint64(16); bound < 1<<30; bound *= 8 {
		form := make(linearForm, len(order))
		for v := range form {
			form[v] = linearTerm{variable: v, weight: 1 + s.random.Uint64N(bound)}
		}
		if _, taken, err := try(form); err != nil || taken {
			return err
		}
	}
	return errUnlucky
}

// evaluate returns polynomials in t with the values of polys at the points.
func (p *points) evaluate(meter *limit.Meter, polys []poly.Poly) ([]upoly.Poly, error) {
	if len(polys) == 0 {
		return nil, nil
	}
	ring, size := p.ring, int64(len(p.eliminant))
	inverse, _ := ring.InvMod(ring.Derivative(p.eliminant), p.eliminant)
	multiply := func(a, b upoly.Poly) upoly.Poly {
		meter.Spent += 100 + size*(10+size)
		return ring.MulMod(a, b, p.eliminant)
	}
	valueOf := newPowerCache(upoly.Poly{1}, func(v int) upoly.Poly { return multiply(p.numerators[v], inverse) }, multiply)
	values := make([]upoly.Poly, len(polys))
	for i, f := range polys {
		for _, t := range f.Terms() {
			c, _ := ring.F.Rat(t.Coef)
			values[i] = ring.AddScaled(values[i], c, valueOf.monomial(t.Mono))
			if err := meter.Spend(50 + size); err != nil {
				return nil, err
			}
		}
	}
	return values, nil
}

// A powerCache evaluates monomials, each by one product of earlier ones.
type powerCache[T any] struct {
	values   map[string]T
	variable func(int) T
	multiply func(a, b T) T
}

func newPowerCache[T any](one T, variable func(int) T, multiply func(a, b T) T) *powerCache[T] {
	return &powerCache[T]{values: map[string]T{poly.Monomial(nil).Key(): one}, variable: variable, multiply: multiply}
}

func (c *powerCache[T]) monomial(m poly.Monomial) T {
	key := m.Key()
	value, known := c.values[key]
	switch {
	case known:
		return value
	case len(m) > 1:
		value = c.multiply(c.monomial(m[:len(m)-1]), c.monomial(m[len(m)-1:]))
	case m[0].Exp > 1:
		v, half := int(m[0].Var), int(m[0].Exp/2)
		value = c.multiply(c.monomial(poly.VarPower(v, half)), c.monomial(poly.VarPower(v, int(m[0].Exp)-half)))
	default:
		value = c.variable(int(m[0].Var))
	}
	c.values[key] = value
	return value
}
