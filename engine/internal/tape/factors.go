package tape

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/poly"
)

// shortTerms is the length up to which a factor is cheap to split and to keep.
const shortTerms = 200

// A factor is primitive, and no variable divides it.
type factor struct {
	poly.Poly
	degrees     poly.Monomial // in each of its variables
	images      []upoly.Poly  // for each: with that entry of the point scaled by an unknown
	irreducible bool
	parts       poly.Monomial // if not nil, a product of other factors that equals it
}

// splitsCheaply holds where gcds are likely to do. Other factors are not split
// until they are inverted, which most never are.
func (f *factor) splitsCheaply() bool {
	return f.Len() <= 8 || f.Len() <= shortTerms && slices.ContainsFunc(f.degrees, func(p poly.Power) bool { return p.Exp == 1 })
}

func (t *Tape) factor(v int32) *factor { return t.exact.factors[int(v)-len(t.point)] }

// intern returns the factor p as an exact value.
func (t *Tape) intern(p poly.Poly) poly.Monomial {
	if p.IsConstant() {
		return nil
	}
	e := &t.exact
	f, value := t.describe(p)
	v, ok := e.byValue[value]
	if !ok || !t.factor(v).Equal(p) {
		v = int32(len(t.point) + len(e.factors))
		e.byValue[value], e.factors = v, append(e.factors, f)
		if e.stored += p.Len(); e.stored > maxStoredTerms {
			t.err = poly.ErrTooLarge
		}
	}
	return poly.VarPower(int(v), 1)
}

// describe finds all images of p, and its value, in one pass.
func (t *Tape) describe(p poly.Poly) (f *factor, value uint64) {
	images := t.exact.scratch
	for _, term := range p.Terms() {
		x := t.termValue(term)
		value = t.f.Add(value, x)
		for _, power := range term.Mono {
			image := &images[power.Var]
			for len(*image) <= int(power.Exp) {
				*image = append(*image, 0)
			}
			(*image)[power.Exp] = t.f.Add((*image)[power.Exp], x)
		}
	}
	f = &factor{Poly: p}
	for v, image := range images {
		if image == nil {
			continue
		}
		if image[len(image)-1] == 0 {
			t.err = ErrUnlucky
		}
		image[0] = t.f.Sub(value, upoly.Ring{F: t.f}.Eval(image, 1))
		f.degrees, f.images = append(f.degrees, poly.Power{Var: int32(v), Exp: int32(image.Degree())}), append(f.images, image)
	}
	clear(images)
	return f, value
}

// mayDivide is false only if d does not divide f.
func (t *Tape) mayDivide(d, f *factor) bool {
	if !d.degrees.Divides(f.degrees) {
		return false
	}
	at := slices.IndexFunc(f.degrees, func(p poly.Power) bool { return p.Var == d.degrees[0].Var })
	_, remainder := upoly.Ring{F: t.f}.QuoRem(f.images[at], d.images[0])
	return len(remainder) == 0
}

// retire replaces a factor by its parts for good. A short one may well recur.
func (t *Tape) retire(f *factor, parts poly.Monomial) {
	if f.parts = parts; f.Len() > shortTerms {
		t.exact.stored -= f.Len()
		*f = factor{parts: parts}
	}
}

// divideOut takes out of f the first of the divisors that divides it, if any does.
func (t *Tape) divideOut(ctx context.Context, f *factor, divisors poly.Monomial) error {
	for _, power := range divisors {
		d := t.factor(power.Var)
		if !d.irreducible || !t.mayDivide(d, f) {
			continue
		}
		if err := t.spend(ctx, f.Len()); err != nil {
			return err
		}
		quotient, ok, err := f.Quotient(ctx, d.Poly)
		if err != nil {
			return err
		}
		if ok {
			t.retire(f, t.intern(quotient).Mul(poly.VarPower(int(power.Var), 1)))
			return t.err
		}
	}
	return nil
}

// split shows f to be irreducible, or replaces it by parts that are.
func (t *Tape) split(ctx context.Context, f *factor) error {
	if err := t.spend(ctx, 10*f.Len()); err != nil {
		return err
	}
	// Finding a factor costs far more than trying those of earlier denominators.
	if err := t.divideOut(ctx, f, t.exact.poles); err != nil || f.parts != nil {
		return err
	}
	_, divisors, err := poly.Factor(ctx, f.Poly)
	if err != nil {
		return err
	}
	if f.irreducible = len(divisors) == 1 && divisors[0].Exp == 1; f.irreducible {
		return nil
	}
	var parts poly.Monomial
	for _, d := range divisors {
		part := t.intern(d.Poly)
		t.factor(part[0].Var).irreducible = true
		parts = parts.Mul(part.Pow(d.Exp))
	}
	t.retire(f, parts)
	return t.err
}

// lowestTerms returns m with every factor of its denominator irreducible, and
// dividing no factor of its numerator.
func (t *Tape) lowestTerms(ctx context.Context, m poly.Monomial) (poly.Monomial, error) {
	for _, factors := m.Split(len(t.point)); len(factors) > 0; {
		power := factors[0]
		f := t.factor(power.Var)
		if f.parts == nil && !f.irreducible {
			_, all := m.Split(len(t.point))
			err := t.divideOut(ctx, f, all)
			if err == nil && f.parts == nil && (power.Exp < 0 || f.splitsCheaply()) {
				err = t.split(ctx, f)
			}
			if err != nil {
				return nil, err
			}
			if f.irreducible && power.Exp < 0 {
				factors = all // earlier factors have not been tried against it
				continue
			}
		}
		if factors = factors[1:]; f.parts != nil {
			m = m.Quo(poly.Monomial{power}).Mul(f.parts.Pow(int(power.Exp)))
			_, factors = m.Split(len(t.point))
		}
	}
	return m, nil
}
