package tape

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An exact value is a poly.Term with exponents of either sign, whose variables
// are first the parameters and then the factors met so far. Products and
// inverses thus cost nothing, a sum expands only what its terms do not share,
// and lowest terms need trial divisions but no gcd: the denominators that arise
// in an elimination are few, and recur.

type factor struct {
	poly.Poly
	axis  int        // a variable that it has
	image upoly.Poly // along that axis
	parts *poly.Term // its irreducible factors, once it has been inverted
}

func (t *Tape) factor(v int32) *factor { return t.exact.factors[int(v)-len(t.point)] }

// images returns, for each variable of p, the polynomial in s that results from
// scaling that entry of the point by s; and the value of p.
func (t *Tape) images(p poly.Poly) (images []upoly.Poly, total uint64) {
	images = make([]upoly.Poly, len(t.point))
	for _, term := range p.Terms() {
		value := t.termValue(term)
		total = t.f.Add(total, value)
		for _, power := range term.Mono {
			image := &images[power.Var]
			for len(*image) <= int(power.Exp) {
				*image = append(*image, 0)
			}
			(*image)[power.Exp] = t.f.Add((*image)[power.Exp], value)
		}
	}
	for _, image := range images {
		if image != nil {
			image[0] = t.f.Sub(total, upoly.Ring{F: t.f}.Eval(image, 1))
		}
	}
	return images, total
}

// wrap returns p as an exact value, with the known irreducible factors taken out.
func (t *Tape) wrap(ctx context.Context, p poly.Poly) (value poly.Term, err error) {
	value.Coef, p = p.Primitive()
	if value.Mono, p = p.SplitMonomial(); p.IsConstant() {
		return value, nil
	}
	if p.Degree() > maxDegree {
		return value, poly.ErrTooLarge
	}
	images, total := t.images(p)
	for _, v := range t.exact.irreducible {
		for f := t.factor(v); t.mayDivide(f, images); images, total = t.images(p) {
			if err := t.spend(ctx, p.Len()); err != nil {
				return value, err
			}
			quotient, ok := p.Divide(f.Poly)
			if !ok {
				break
			}
			p, value.Mono = quotient, value.Mono.Mul(poly.VarPower(int(v), 1))
		}
	}
	if !p.IsConstant() {
		value.Mono = value.Mono.Mul(poly.VarPower(int(t.intern(p, images, total)), 1))
	}
	return value, t.err
}

func (t *Tape) mayDivide(f *factor, images []upoly.Poly) bool {
	if len(images[f.axis]) < len(f.image) {
		return false
	}
	_, remainder := upoly.Ring{F: t.f}.QuoRem(images[f.axis], f.image)
	return len(upoly.Trim(remainder)) == 0
}

func (t *Tape) intern(p poly.Poly, images []upoly.Poly, total uint64) int32 {
	e := &t.exact
	if v, ok := e.byValue[total]; ok && t.factor(v).Equal(p) {
		return v
	}
	axis := int(p.Lead().Mono[0].Var)
	if images[axis][len(images[axis])-1] == 0 {
		t.err = ErrUnlucky
	}
	e.byValue[total] = int32(len(t.point) + len(e.factors))
	e.factors = append(e.factors, &factor{Poly: p, axis: axis, image: upoly.Ring{F: t.f}.Monic(images[axis])})
	if e.stored += p.Len(); e.stored > maxStoredTerms {
		t.err = poly.ErrTooLarge
	}
	return e.byValue[total]
}

// split returns a with each of its factors irreducible.
func (t *Tape) split(ctx context.Context, a poly.Term) (poly.Term, error) {
	m, factors := a.Mono.Split(len(t.point))
	for _, power := range factors {
		f := t.factor(power.Var)
		if f.parts == nil {
			_, divisors, err := poly.Factor(ctx, f.Poly)
			if err != nil {
				return a, err
			}
			f.parts = &poly.Term{}
			for _, d := range divisors {
				images, total := t.images(d.Poly)
				v := t.intern(d.Poly, images, total)
				if !slices.Contains(t.exact.irreducible, v) {
					t.exact.irreducible = append(t.exact.irreducible, v)
				}
				if len(divisors) > 1 || d.Exp > 1 {
					t.factor(v).parts = &poly.Term{Mono: poly.VarPower(int(v), 1)}
				}
				f.parts.Mono = f.parts.Mono.Mul(poly.VarPower(int(v), d.Exp))
			}
		}
		m = m.Mul(f.parts.Mono.Pow(int(power.Exp)))
	}
	return poly.Term{Coef: a.Coef, Mono: m}, t.err
}

// expand multiplies out a value that has no negative exponent.
func (t *Tape) expand(ctx context.Context, a poly.Term) (poly.Poly, error) {
	m, powers := a.Mono.Split(len(t.point))
	var factors []poly.Poly
	for _, power := range powers {
		factors = append(factors, slices.Repeat([]poly.Poly{t.factor(power.Var).Poly}, int(power.Exp))...)
	}
	slices.SortStableFunc(factors, func(p, q poly.Poly) int { return p.Len() - q.Len() })
	product := poly.New(poly.Term{Coef: a.Coef, Mono: m})
	for _, f := range factors {
		err := t.spend(ctx, product.Len()*f.Len())
		if err == nil {
			product, err = poly.Product(ctx, product, f)
		}
		if err != nil {
			return poly.Poly{}, err
		}
	}
	return product, nil
}

func (t *Tape) add(ctx context.Context, a, b poly.Term) (poly.Term, error) {
	unit, common := rat.GCD(a.Coef, b.Coef), a.Mono.GCD(b.Mono)
	p, err := t.expand(ctx, poly.Term{Coef: a.Coef.Quo(unit), Mono: a.Mono.Quo(common)})
	if err != nil {
		return a, err
	}
	q, err := t.expand(ctx, poly.Term{Coef: b.Coef.Quo(unit), Mono: b.Mono.Quo(common)})
	if err != nil {
		return a, err
	}
	sum, err := t.wrap(ctx, p.Add(q))
	if err != nil || sum.Coef.IsZero() {
		return sum, err
	}
	return t.split(ctx, poly.Term{Coef: sum.Coef.Mul(unit), Mono: sum.Mono.Mul(common)})
}

// addCost estimates the terms that add would expand.
func (t *Tape) addCost(a, b poly.Term) float64 {
	_, powers := a.Mono.Quo(b.Mono).Split(len(t.point))
	above, below := 1.0, 1.0
	for _, power := range powers {
		if size := math.Pow(float64(t.factor(power.Var).Len()), math.Abs(float64(power.Exp))); power.Exp > 0 {
			above *= size
		} else {
			below *= size
		}
	}
	return above + below
}

// sum adds terms two at a time, always the two that share most.
func (t *Tape) sum(ctx context.Context, terms []poly.Term) (poly.Term, error) {
	for len(terms) > 1 {
		first, second, least := 0, 1, math.Inf(1)
		for j := 1; j < min(len(terms), 24) && len(terms) > 2; j++ {
			for i := range j {
				if cost := t.addCost(terms[i], terms[j]); cost < least {
					first, second, least = i, j, cost
				}
			}
		}
		sum, err := t.add(ctx, terms[first], terms[second])
		if err != nil {
			return sum, err
		}
		terms[first] = sum
		terms = slices.DeleteFunc(slices.Delete(terms, second, second+1), func(a poly.Term) bool { return a.Coef.IsZero() })
	}
	if len(terms) == 0 {
		return poly.Term{Coef: rat.Int(0)}, nil
	}
	return terms[0], nil
}
