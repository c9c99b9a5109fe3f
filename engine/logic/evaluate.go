package logic

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Holds evaluates f exactly where variable v is point[v]. It panics if it meets
// a quantifier, or a variable that the point lacks.
func (f Formula) Holds(point []rat.Rat) bool {
	switch f.kind {
	case KindCompare:
		return f.relation.holds(f.poly.Eval(point).Sign())
	case KindAnd:
		return !slices.ContainsFunc(f.parts, func(part Formula) bool { return !part.Holds(point) })
	case KindOr:
		return slices.ContainsFunc(f.parts, func(part Formula) bool { return part.Holds(point) })
	}
	panic("logic: a quantified formula cannot be evaluated")
}

// AssumePositive returns a formula that equals f wherever the given variables
// are positive, and is easier to read: it drops their powers as factors, and
// settles comparisons whose terms all have one sign.
func (f Formula) AssumePositive(vars []int) Formula {
	switch f.kind {
	case KindCompare:
		return f.comparePositive(vars)
	case KindExists, KindForAll:
		free := slices.DeleteFunc(slices.Clone(vars), func(v int) bool { return slices.Contains(f.bound, v) })
		return quantify(f.kind, f.bound, f.parts[0].AssumePositive(free))
	}
	var parts []Formula
	for _, part := range f.parts {
		if part = part.AssumePositive(vars); !slices.ContainsFunc(parts, part.equal) {
			parts = append(parts, part)
		}
	}
	return connect(f.kind, parts)
}

func (f Formula) comparePositive(vars []int) Formula {
	unsigned := func(v int) bool { return !slices.Contains(vars, v) }
	if sign := f.poly.CoefficientSign(); sign != 0 && !slices.ContainsFunc(f.poly.Vars(), unsigned) {
		return Bool(f.relation.holds(sign))
	}
	common, rest := f.poly.SplitMonomial()
	kept := slices.DeleteFunc(slices.Clone(common), func(p poly.Power) bool { return !unsigned(int(p.Var)) })
	return Compare(rest.MulTerm(poly.Term{Coef: rat.Int(1), Mono: kept}), f.relation)
}

func (f Formula) equal(g Formula) bool {
	return f.kind == g.kind && f.relation == g.relation && f.poly.Equal(g.poly) &&
		slices.Equal(f.bound, g.bound) && slices.EqualFunc(f.parts, g.parts, Formula.equal)
}
