// Package poly provides sparse polynomials and rational functions over Q, as
// immutable values. Variables are indices from 0, which a Ring gives names.
// A polynomial costs nothing for the variables that it does not use.
package poly

import (
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/rat"
)

// A Term is a coefficient times a monomial.
type Term struct {
	Coef rat.Rat
	Mono Monomial
}

// A Poly is a polynomial. The zero value is 0.
type Poly struct {
	terms []Term // by falling grevlex order, none zero
}

// New returns the sum of terms, which may come in any order and may repeat
// monomials. It takes the slice over.
func New(terms ...Term) Poly {
	slices.SortFunc(terms, func(a, b Term) int { return b.Mono.Compare(a.Mono) })
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].Mono.Equal(t.Mono) {
			t.Coef, merged = t.Coef.Add(merged[last].Coef), merged[:last]
		}
		if !t.Coef.IsZero() {
			merged = append(merged, t)
		}
	}
	return Poly{merged}
}

// Const returns a constant polynomial.
func Const(c rat.Rat) Poly { return New(Term{Coef: c}) }

// Int returns a whole number as a polynomial.
func Int(n int64) Poly { return Const(rat.Int(n)) }

// Var returns the variable with index v.
func Var(v int) Poly { return Poly{[]Term{{rat.Int(1), VarPower(v, 1)}}} }

// Terms returns the terms by falling grevlex order. The caller must not modify them.
func (p Poly) Terms() []Term { return slices.Clip(p.terms) }

// Len returns the number of terms.
func (p Poly) Len() int { return len(p.terms) }

// IsZero reports whether p is 0.
func (p Poly) IsZero() bool { return len(p.terms) == 0 }

// IsConstant reports whether p has no variable.
func (p Poly) IsConstant() bool { return len(p.Lead().Mono) == 0 }

// IsOne reports whether p is 1.
func (p Poly) IsOne() bool { return p.IsConstant() && p.Lead().Coef.IsOne() }

// Lead returns the greatest term, or the zero Term for 0.
func (p Poly) Lead() Term {
	if p.IsZero() {
		return Term{}
	}
	return p.terms[0]
}

// Degree returns the total degree, which is 0 for every constant.
func (p Poly) Degree() int { return p.Lead().Mono.Degree() }

// DegreeIn returns the highest exponent of variable v.
func (p Poly) DegreeIn(v int) int {
	degree := 0
	for _, t := range p.terms {
		degree = max(degree, t.Mono.Exp(v))
	}
	return degree
}

// Vars returns the variables that occur, by rising index.
func (p Poly) Vars() []int {
	var vars []int
	for _, t := range p.terms {
		for _, power := range t.Mono {
			if at, found := slices.BinarySearch(vars, int(power.Var)); !found {
				vars = slices.Insert(vars, at, int(power.Var))
			}
		}
	}
	return vars
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool {
	return slices.EqualFunc(p.terms, q.terms, func(a, b Term) bool { return a.Coef.Equal(b.Coef) && a.Mono.Equal(b.Mono) })
}

// Compare is a total order: term by term, by monomial and then by coefficient.
func (p Poly) Compare(q Poly) int {
	return slices.CompareFunc(p.terms, q.terms, func(a, b Term) int {
		if c := a.Mono.Compare(b.Mono); c != 0 {
			return c
		}
		return a.Coef.Cmp(b.Coef)
	})
}

// Key returns a text that only equal polynomials share, for use in maps.
func (p Poly) Key() string {
	var key []byte
	for _, t := range p.terms {
		key = append(append(key, t.Coef.String()...), ' ')
		key = append(strconv.AppendInt(key, int64(len(t.Mono)), 10), ' ')
		key = t.Mono.appendKey(key)
	}
	return string(key)
}

// String writes p with the variables x0, x1, ...; Ring.Format uses real names.
func (p Poly) String() string {
	var names []string
	if vars := p.Vars(); len(vars) > 0 {
		for v := range vars[len(vars)-1] + 1 {
			names = append(names, "x"+strconv.Itoa(v))
		}
	}
	return NewRing(names...).Format(p)
}

// CoefficientSign returns 1 or -1 if p is not 0 and all its coefficients have
// that sign, and otherwise 0.
func (p Poly) CoefficientSign() int {
	sign := p.Lead().Coef.Sign()
	if slices.ContainsFunc(p.terms, func(t Term) bool { return t.Coef.Sign() != sign }) {
		return 0
	}
	return sign
}

// Primitive writes p as content times a polynomial whose coefficients are
// coprime whole numbers, the leading one positive.
func (p Poly) Primitive() (content rat.Rat, primitive Poly) {
	for _, t := range p.terms {
		content = rat.GCD(content, t.Coef)
	}
	switch p.Lead().Coef.Sign() {
	case 0:
		return content, p
	case -1:
		content = content.Neg()
	}
	return content, p.Scale(content.Inv())
}

// SplitMonomial writes p as the greatest monomial that divides it, times the rest.
func (p Poly) SplitMonomial() (common Monomial, rest Poly) {
	common = p.Lead().Mono
	for _, t := range p.terms {
		if !common.Divides(t.Mono) {
			common = common.GCD(t.Mono)
		}
	}
	return common, p.MulTerm(Term{rat.Int(1), common.Pow(-1)})
}
