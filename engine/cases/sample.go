package cases

import (
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Sample returns a function that evaluates polynomials at one random solution of
// the region's equations modulo a prime below 2^63. A value other than 0 proves
// that a polynomial does not vanish on all of the region. ok is false if no
// solution was found, or if the prime divides a denominator.
func (r *Region) Sample(prime uint64) (value func(poly.Poly) (image uint64, ok bool), ok bool) {
	if len(r.ideal) > 0 {
		return nil, false
	}
	field := zp.Field{P: prime}
	var point []uint64
	reach := func(v int) {
		for len(point) <= v {
			point = append(point, sample.Value(field, uint64(len(point)), 0))
		}
	}
	value = func(p poly.Poly) (uint64, bool) {
		for _, t := range p.Terms() {
			if len(t.Mono) > 0 {
				reach(int(t.Mono[len(t.Mono)-1].Var))
			}
		}
		return sample.Poly(field, p, point)
	}
	for _, s := range r.solved {
		num, numOK := value(s.Num)
		den, denOK := value(s.Den)
		if !numOK || !denOK || den == 0 {
			return nil, false
		}
		reach(s.variable)
		point[s.variable] = field.Mul(num, field.Inv(den))
	}
	return value, true
}
