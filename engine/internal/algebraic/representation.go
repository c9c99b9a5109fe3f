package algebraic

import (
	"math"
	"math/big"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A representation has a point for each root t of its square-free eliminant, with
// the coordinates numerator(t)/denominator(t).
type representation struct {
	system      *system
	eliminant   upoly.IntPoly // with coprime coefficients
	numerators  []upoly.IntPoly
	denominator upoly.IntPoly // coprime to the eliminant
	verified    bool          // every point is proved to solve the equations
}

// roots returns the points with the given parameters that meet the side conditions.
func (r *representation) roots(meter *limit.Meter, parameters []*upoly.Real) (roots []*Root, err error) {
	for _, t := range parameters {
		root := &Root{solutions: r, parameter: t}
		admitted, err := root.admit(meter)
		if err != nil {
			return nil, err
		}
		if admitted {
			roots = append(roots, root)
		}
	}
	return roots, nil
}

// verify proves that every point solves the equations, or returns errUnlucky.
func (r *representation) verify(meter *limit.Meter) error {
	if r.verified {
		return nil
	}
	if r.verifyWork() > float64(meter.Left()) {
		return limit.ErrSpent
	}
	for _, p := range r.system.equations {
		value, err := r.substitute(meter, p)
		if err != nil {
			return err
		}
		if !r.eliminant.Divides(value) {
			return errUnlucky
		}
	}
	r.verified = true
	return nil
}

func (r *representation) verifyWork() (work float64) {
	for _, p := range r.system.equations {
		work += r.substitutionWork(p)
	}
	return work
}

// substitutionWork estimates substitute, and a division of its result by the eliminant.
func (r *representation) substitutionWork(p poly.Poly) float64 {
	length, bits := len(r.denominator), r.denominator.Bits()
	for _, v := range p.Vars() {
		length, bits = max(length, len(r.numerators[v])), max(bits, r.numerators[v].Bits())
	}
	terms := func(degree int) float64 { return float64(degree*(length-1) + 1) }
	product := func(a, b int) float64 { return terms(a) * terms(b) * limit.ProductWork(a*bits, b*bits) }
	work := product(max(0, p.Degree()-1), 1)
	for degree := 1; degree < p.Degree(); degree++ {
		work += product(degree, 1)
	}
	for _, t := range p.Terms() {
		degree := t.Mono.Degree()
		work += 100 + terms(degree)*(30+limit.ProductWork(degree*bits, t.Coef.BitLen()))
		if degree > 1 {
			work += product(degree/2, degree-degree/2)
		}
	}
	return work
}

// substitute returns p at the points, times the denominator to the degree of p.
// The coefficients of p must be whole.
func (r *representation) substitute(meter *limit.Meter, p poly.Poly) (upoly.IntPoly, error) {
	if err := meter.Reserve(r.substitutionWork(p)); err != nil {
		return nil, err
	}
	one := upoly.IntPoly{big.NewInt(1)}
	valueOf := newPowerCache(one, func(v int) upoly.IntPoly { return r.numerators[v] }, upoly.IntPoly.Mul)
	var sum upoly.IntPoly
	terms, degree := p.Terms(), 0
	for i := len(terms) - 1; i >= 0; i-- {
		for ; degree < terms[i].Mono.Degree(); degree++ {
			sum = sum.Mul(r.denominator)
		}
		sum = sum.AddScaled(terms[i].Coef.Num(), valueOf.monomial(terms[i].Mono))
		if err := meter.Context().Err(); err != nil {
			return nil, err
		}
	}
	return sum, nil
}

// valueAt returns h at a root of the eliminant within a relative 2^-bits, and 0 exactly.
func (r *representation) valueAt(meter *limit.Meter, t *upoly.Real, h upoly.IntPoly, bits int) (*big.Float, error) {
	value, ok, err := t.Value(meter, h, bits, 512)
	if ok || err != nil {
		return value, err
	}
	common, err := commonDivisor(meter, r.eliminant, h)
	if err != nil {
		return nil, err
	}
	if zero, err := t.IsRootOf(meter, common); zero || err != nil {
		return new(big.Float), err
	}
	value, _, err = t.Value(meter, h, bits, math.MaxInt)
	return value, err
}
