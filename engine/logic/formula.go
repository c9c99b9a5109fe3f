// Package logic provides first-order formulas over the real numbers, and
// declares what the engine asks of a solver.
package logic

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// A Kind says what a formula is at its top. There is no negation: [Not] moves
// it down to the comparisons.
type Kind uint8

// The kinds of formula.
const (
	KindAnd Kind = iota // true if it has no parts
	KindOr              // false if it has no parts
	KindExists
	KindForAll
	KindCompare
)

// A Formula is an immutable statement about real variables. The zero value is
// true. The constructors work out constant comparisons and flatten connectives,
// so true and false never occur within a larger formula.
type Formula struct {
	kind     Kind
	relation Relation
	poly     poly.Poly
	parts    []Formula
	bound    []int
}

// Bool returns the formula true or false.
func Bool(value bool) Formula {
	if value {
		return Formula{kind: KindAnd}
	}
	return Formula{kind: KindOr}
}

// Compare returns the formula "p r 0".
func Compare(p poly.Poly, r Relation) Formula {
	if p.IsConstant() {
		return Bool(r.holds(p.Lead().Coef.Sign()))
	}
	return Formula{kind: KindCompare, relation: r, poly: p}
}

// All returns the formula that every one of the polynomials has the relation
// to zero. Its negation says that some polynomial does not.
func All(polys []poly.Poly, r Relation) Formula {
	parts := make([]Formula, len(polys))
	for i, p := range polys {
		parts[i] = Compare(p, r)
	}
	return And(parts...)
}

// And returns the conjunction of the parts.
func And(parts ...Formula) Formula { return connect(KindAnd, parts) }

// Or returns the disjunction of the parts.
func Or(parts ...Formula) Formula { return connect(KindOr, parts) }

func connect(kind Kind, parts []Formula) Formula {
	var flat []Formula
	for _, part := range parts {
		if part.kind == kind {
			flat = append(flat, part.parts...)
		} else if _, decisive := part.Constant(); decisive {
			return part
		} else {
			flat = append(flat, part)
		}
	}
	if len(flat) == 1 {
		return flat[0]
	}
	return Formula{kind: kind, parts: flat}
}

// Exists returns the formula that f holds for some values of the variables.
func Exists(vars []int, f Formula) Formula { return quantify(KindExists, vars, f) }

// ForAll returns the formula that f holds for all values of the variables.
func ForAll(vars []int, f Formula) Formula { return quantify(KindForAll, vars, f) }

// quantify keeps the order of the variables, which guides some solvers.
func quantify(kind Kind, vars []int, f Formula) Formula {
	var bound []int
	free := f.Vars()
	for _, v := range vars {
		if at, occurs := slices.BinarySearch(free, v); occurs {
			bound, free = append(bound, v), slices.Delete(free, at, at+1)
		}
	}
	if len(bound) == 0 {
		return f
	}
	return Formula{kind: kind, parts: []Formula{f}, bound: bound}
}

// Not returns the negation of f.
func Not(f Formula) Formula {
	if f.kind == KindCompare {
		f.relation ^= anySign
		return f
	}
	f.kind = [...]Kind{KindAnd: KindOr, KindOr: KindAnd, KindExists: KindForAll, KindForAll: KindExists}[f.kind]
	f.parts = slices.Clone(f.parts)
	for i, part := range f.parts {
		f.parts[i] = Not(part)
	}
	return f
}

// Kind returns what f is at its top.
func (f Formula) Kind() Kind { return f.kind }

// Parts returns the parts of a connective, or the one body of a quantifier.
// The caller must not modify them.
func (f Formula) Parts() []Formula { return slices.Clip(f.parts) }

// Bound returns the variables of a quantifier. The caller must not modify them.
func (f Formula) Bound() []int { return slices.Clip(f.bound) }

// Comparison returns the polynomial of a comparison, and its relation to zero.
func (f Formula) Comparison() (poly.Poly, Relation) { return f.poly, f.relation }

// Constant reports whether f is plain true or false, and which.
func (f Formula) Constant() (value, ok bool) {
	ok = f.kind != KindCompare && len(f.parts) == 0
	return ok && f.kind == KindAnd, ok
}

// Vars returns the free variables, by rising index.
func (f Formula) Vars() []int {
	vars := f.poly.Vars()
	for _, part := range f.parts {
		vars = append(vars, part.Vars()...)
	}
	slices.Sort(vars)
	return slices.DeleteFunc(slices.Compact(vars), func(v int) bool { return slices.Contains(f.bound, v) })
}

// Quantified reports whether f contains a quantifier.
func (f Formula) Quantified() bool {
	return len(f.bound) > 0 || slices.ContainsFunc(f.parts, Formula.Quantified)
}
