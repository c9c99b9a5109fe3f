package poly

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/rat"
)

// Derivative returns the derivative of p by variable v.
func (p Poly) Derivative(v int) Poly {
	var terms []Term
	inverse := VarPower(v, -1)
	for _, t := range p.terms {
		if n := t.Mono.Exp(v); n > 0 {
			terms = append(terms, Term{t.Coef.Mul(rat.Int(int64(n))), t.Mono.Mul(inverse)})
		}
	}
	return Poly{terms}
}

// Eval returns the value of p where variable v is point[v].
func (p Poly) Eval(point []rat.Rat) rat.Rat {
	var sum rat.Rat
	for _, t := range p.terms {
		sum = sum.Add(t.Coef.Mul(t.Mono.Eval(point)))
	}
	return sum
}

// Eval returns the value of m where variable v is point[v].
func (m Monomial) Eval(point []rat.Rat) rat.Rat {
	value := rat.Int(1)
	for _, p := range m {
		value = value.Mul(point[p.Var].Pow(int(p.Exp)))
	}
	return value
}

// Substitute returns p with the variables in values replaced, all at once.
func (p Poly) Substitute(values map[int]Poly) Poly {
	powers := map[Power]Poly{}
	sum := newAccumulator(p.Len())
	for _, t := range p.terms {
		kept, replaced := Term{Coef: t.Coef}, Int(1)
		for _, power := range t.Mono {
			value, ok := values[int(power.Var)]
			if !ok {
				kept.Mono = append(kept.Mono, power)
				continue
			}
			if _, ok := powers[power]; !ok {
				powers[power] = value.Pow(int(power.Exp))
			}
			replaced = replaced.Mul(powers[power])
		}
		for _, s := range replaced.terms {
			sum.addProduct(kept, s)
		}
	}
	return New(sum.terms...)
}

// Rename returns p with each variable v replaced by index(v), which must be one to one.
func (p Poly) Rename(index func(v int) int) Poly {
	terms := make([]Term, len(p.terms))
	for i, t := range p.terms {
		m := make(Monomial, len(t.Mono))
		for j, power := range t.Mono {
			m[j] = Power{int32(index(int(power.Var))), power.Exp}
		}
		slices.SortFunc(m, func(a, b Power) int { return cmp.Compare(a.Var, b.Var) })
		terms[i] = Term{t.Coef, m}
	}
	return New(terms...)
}

// Coefficients returns the c[i], free of variable v, with p = c[0] + c[1]*v + ...
func (p Poly) Coefficients(v int) []Poly {
	coefficients := make([]Poly, p.DegreeIn(v)+1)
	for _, t := range p.terms {
		n := t.Mono.Exp(v)
		coefficients[n].terms = append(coefficients[n].terms, Term{t.Coef, t.Mono.Mul(VarPower(v, -n))})
	}
	return coefficients
}

// A Group is a monomial in the main variables, with its coefficient in the others.
type Group struct {
	Mono Monomial
	Coef Poly
}

// Collect reads p as a polynomial in the first n variables, such as a model's
// species, over the others. The groups come by falling grevlex order.
func (p Poly) Collect(n int) []Group {
	var groups []Group
	index := map[string]int{}
	for _, t := range p.terms {
		main, rest := t.Mono.Split(n)
		key := main.Key()
		if _, ok := index[key]; !ok {
			index[key], groups = len(groups), append(groups, Group{Mono: main})
		}
		coef := &groups[index[key]].Coef
		coef.terms = append(coef.terms, Term{t.Coef, rest})
	}
	slices.SortFunc(groups, func(a, b Group) int { return b.Mono.Compare(a.Mono) })
	return groups
}
