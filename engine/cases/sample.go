package cases

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Sample returns a function that evaluates polynomials at one random solution of
// the region's equations modulo a prime below 2^63. A value other than 0 proves
// that a polynomial does not vanish on all of the region. ok is false if no
// solution was found, or if the prime divides a denominator.
func (r *Region) Sample(prime uint64) (value func(poly.Poly) (image uint64, ok bool), ok bool) {
	if r.sampled == nil || r.sampled.field.P != prime {
		r.sampled = r.newPoint(zp.Field{P: prime})
	}
	if !r.sampled.found {
		return nil, false
	}
	return r.sampled.value, true
}

// A point gives the variables values modulo a prime: random ones, unless they are set.
type point struct {
	field  zp.Field
	values []uint64
	found  bool
}

func (r *Region) newPoint(field zp.Field) *point {
	at := &point{field: field}
	if len(r.ideal) > 0 {
		return at
	}
	for _, s := range r.solved {
		num, numOK := at.value(s.Num)
		den, denOK := at.value(s.Den)
		if !numOK || !denOK || den == 0 {
			return at
		}
		if at.reach(s.variable); den != 1 {
			num = field.Mul(num, field.Inv(den))
		}
		at.values[s.variable] = num
	}
	at.found = true
	return at
}

func (at *point) reach(v int) {
	for len(at.values) <= v {
		at.values = append(at.values, sample.Value(at.field, uint64(len(at.values)), 0))
	}
}

func (at *point) value(p poly.Poly) (uint64, bool) {
	for _, t := range p.Terms() {
		if len(t.Mono) > 0 {
			at.reach(int(t.Mono[len(t.Mono)-1].Var))
		}
	}
	return sample.Poly(at.field, p, at.values)
}

// Satisfies reports whether the normal forms of all equations are 0.
func (r *Region) Satisfies(ctx context.Context, equations ...poly.Poly) (bool, error) {
	if value, ok := r.Sample(zp.Prime(0).P); ok {
		for _, p := range equations {
			if image, ok := value(p); ok && image != 0 {
				return false, nil
			}
		}
	}
	forms, err := r.Reduce(ctx, equations...)
	return err == nil && !slices.ContainsFunc(forms, func(p poly.Poly) bool { return !p.IsZero() }), err
}
