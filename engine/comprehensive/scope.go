package comprehensive

import (
	"context"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/buchberger"
	"github.com/moiety-crn/moiety/engine/poly"
)

// An element is a polynomial in the variables. None of its coefficients has a
// denominator that can vanish on the region in which it is used.
type element = buchberger.Poly[coefficient]

// A scope is a region, with what has been learnt about factors there.
type scope struct {
	region  *cases.Region
	images  map[factor]coefficient // normal forms
	units   map[factor]bool        // true if it vanishes nowhere, false if that is open
	clauses int                    // the splits on several polynomials at once that led here
	// empty says that a denominator has turned out to be zero. As none can vanish,
	// this proves that the region, which was in doubt, has no point.
	empty bool
}

// newScope returns the scope of a region on which some factors are known to vanish.
func newScope(region *cases.Region, clauses int, zeros ...factor) *scope {
	s := &scope{region: region, images: map[factor]coefficient{}, units: map[factor]bool{}, clauses: clauses}
	for _, f := range zeros {
		s.images[f] = coefficient{}
	}
	return s
}

// narrowed returns the scope of a part that has no further equations. It takes
// the normal forms over.
func (s *scope) narrowed(part *cases.Region, units ...factor) *scope {
	narrow := &scope{region: part, images: s.images, units: maps.Clone(s.units), clauses: s.clauses}
	maps.DeleteFunc(narrow.units, func(_ factor, unit bool) bool { return !unit })
	for _, f := range units {
		narrow.units[f] = true
	}
	return narrow
}

// A field does the arithmetic of coefficients within one scope at a time. After
// an error, which it keeps, its results mean nothing.
type field struct {
	factorTable
	*scope
	ctx   context.Context // here because buchberger.Field has no place for it
	err   error
	terms []coefficient
}

func (*field) One() coefficient              { return one }
func (*field) Neg(a coefficient) coefficient { return coefficient{Coef: a.Coef.Neg(), Mono: a.Mono} }
func (*field) Inv(a coefficient) coefficient { return over(one, a) }
func (*field) Settle(bool)                   {}
func (f *field) Err() error                  { return f.err }

func (f *field) failed(err error) bool {
	if f.err == nil {
		f.err = err
	}
	return f.err != nil
}

// Sum may miss a zero where the region's equations do not generate a prime
// ideal. That does no harm: before anything is divided by it, a split finds it.
func (f *field) Sum(products []buchberger.Product[coefficient]) (coefficient, bool) {
	terms := f.terms[:0]
	for _, p := range products {
		c := times(p.A, p.B)
		if at := slices.IndexFunc(terms, func(d coefficient) bool { return d.Mono.Equal(c.Mono) }); at < 0 {
			terms = append(terms, c)
		} else if terms[at].Coef = terms[at].Coef.Add(c.Coef); terms[at].Coef.IsZero() {
			terms = slices.Delete(terms, at, at+1)
		}
	}
	switch f.terms = terms; len(terms) {
	case 0:
		return coefficient{}, false
	case 1:
		return terms[0], true
	}
	sum, err := f.add(f.ctx, terms)
	if f.failed(err) {
		return one, true
	}
	sum = f.normal(sum)
	return sum, !sum.Coef.IsZero()
}

// normal returns c with the region's equations applied to each factor.
func (f *field) normal(c coefficient) coefficient {
	result := c
	for _, p := range c.Mono {
		image := f.image(p.Var)
		switch {
		case len(image.Mono) == 1 && image.Mono[0] == poly.Power{Var: p.Var, Exp: 1} && image.Coef.IsOne():
		case !image.Coef.IsZero():
			result.Mono = result.Mono.Mul(poly.Monomial{{Var: p.Var, Exp: -p.Exp}})
			result = times(result, power(image, int(p.Exp)))
		case p.Exp > 0:
			return coefficient{}
		default:
			f.empty = true
		}
	}
	return result
}

func (f *field) image(of factor) coefficient {
	image, ok := f.images[of]
	if ok {
		return image
	}
	forms, err := f.region.Reduce(f.ctx, f.polys[of], poly.Int(1))
	if f.failed(err) {
		return one
	}
	if image = (coefficient{Coef: one.Coef, Mono: poly.VarPower(int(of), 1)}); !forms[1].IsOne() || !forms[0].Equal(f.polys[of]) {
		if forms[1].IsZero() {
			f.empty = true
			return one
		}
		image = over(f.read(forms[0]), f.read(forms[1]))
	}
	f.images[of] = image
	return image
}

// read returns a polynomial in the parameters as a coefficient.
func (f *field) read(p poly.Poly) coefficient {
	c, err := f.factorise(f.ctx, p, false)
	if f.failed(err) {
		return one
	}
	return c
}

// monic returns p over its leading coefficient, in lowest terms.
func (f *field) monic(p element) element {
	lead := f.refineOne(p.Coefs[0], true)
	coefs := []coefficient{one}
	for _, c := range p.Coefs[1:] {
		coefs = append(coefs, over(f.refineOne(c, false), lead))
	}
	return element{Monomials: p.Monomials, Coefs: coefs}
}

func (f *field) refineOne(c coefficient, inFull bool) coefficient {
	c, err := f.refine(f.ctx, c, inFull)
	f.failed(err)
	return c
}

// specialise returns p with normal coefficients, less the terms that vanish.
func (f *field) specialise(p element) element {
	image := element{Monomials: make([]buchberger.Monomial, 0, len(p.Coefs)), Coefs: make([]coefficient, 0, len(p.Coefs))}
	for i, c := range p.Coefs {
		if c = f.normal(c); !c.Coef.IsZero() {
			image.Monomials, image.Coefs = append(image.Monomials, p.Monomials[i]), append(image.Coefs, c)
		}
	}
	return image
}

// isUnit reports whether a factor is known to vanish nowhere on the region.
func (f *field) isUnit(of factor) bool {
	unit, ok := f.units[of]
	switch {
	case ok:
		return unit
	case f.isIrreducible[of]:
		status, err := f.region.Test(f.ctx, f.polys[of])
		unit = !f.failed(err) && status == cases.NonZero
	default:
		// Test would factor it, which can wait until it is split on.
		unit = f.region.IsUnit(f.polys[of])
	}
	f.units[of] = unit
	return unit
}

// open returns the product of the distinct factors of c that may vanish.
func (f *field) open(c coefficient) (factors poly.Monomial) {
	for _, p := range c.Mono {
		if p.Exp > 0 && !f.isUnit(p.Var) {
			factors = append(factors, poly.Power{Var: p.Var, Exp: 1})
		}
	}
	return factors
}

// quotient returns a/b, and whether that is defined on the whole region.
func (f *field) quotient(a, b coefficient) (coefficient, bool) {
	c := over(a, b)
	return c, !slices.ContainsFunc(c.Mono, func(p poly.Power) bool {
		return p.Exp < 0 && b.Mono.Exp(int(p.Var)) > 0 && !f.isUnit(p.Var)
	})
}

// weight says how much trouble it is to make a factor vanish.
func (f *field) weight(of factor) int { return f.polys[of].Len() * f.polys[of].Degree() }

// totalWeight adds the weights of the factors of a product.
func (f *field) totalWeight(factors poly.Monomial) (total int) {
	for _, p := range factors {
		total += f.weight(p.Var)
	}
	return total
}

// lightest returns the factor of least weight in a product that is not 1.
func (f *field) lightest(factors poly.Monomial) factor {
	return slices.MinFunc(factors, func(a, b poly.Power) int { return f.weight(a.Var) - f.weight(b.Var) }).Var
}

// expandAll multiplies out products of factors.
func (f *field) expandAll(products []poly.Monomial) []poly.Poly {
	polys := make([]poly.Poly, len(products))
	for i, m := range products {
		var err error
		polys[i], err = f.expand(f.ctx, coefficient{Coef: one.Coef, Mono: m})
		f.failed(err)
	}
	return polys
}
