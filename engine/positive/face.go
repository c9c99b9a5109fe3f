package positive

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// An effort says what a face tries on a sum whose terms have both signs.
type effort int

const (
	plain     effort = iota // nothing
	linear                  // the guards of a piecewise, linear programs and intervals
	withRoots               // those, and squaring
	thorough                // those, and again after cancelling and factoring
)

// A face gives the signs of formulas where a bound's function is 0, or on the whole polytope.
type face struct {
	problem *problem
	bound   *bound // nil for the whole
	effort  effort
	guards  []guard
	// pinned has the variable of a bound that has only one, with its value on the face.
	pinned  map[string]*expr.Expr
	signs   func(*expr.Expr) function.Signs
	plainly func(*expr.Expr) function.Signs // nil if the effort is plain
}

func (p *problem) newFace(b *bound, e effort, guards ...guard) *face {
	f := &face{problem: p, bound: b, effort: e, guards: guards}
	if b != nil && len(b.slopes) == 1 {
		name := p.system.Variables[b.slopes[0].Index].Name
		f.pinned = map[string]*expr.Expr{name: expr.Num(b.constant.Neg().Quo(b.slopes[0].Value))}
	}
	f.signs = expr.Memo(f.visit)
	if e > plain {
		f.plainly = p.newFace(b, plain).signs
	}
	return f
}

// isNonNegative is false for what has no value anywhere: x/x is not 0 next to x = 0.
func isNonNegative(s function.Signs) bool {
	return !s.Has(function.Negative) && s.Has(function.NonNegative)
}

func isMixed(s function.Signs) bool { return s.Has(function.Negative) && s.Has(function.Positive) }

func isAssumed(b *bound) bool { return !b.dropped }

func (f *face) isEmpty() bool {
	t := f.problem.around(nil, f.bound.support(), isAssumed)
	return len(t.zero)+len(t.nonNegative) > 0 && !f.problem.mayHaveSign(t, f.bound.affine, 0)
}

func (f *face) visit(e *expr.Expr, recur func(*expr.Expr) function.Signs) function.Signs {
	var signs function.Signs
	if f.plainly != nil {
		if signs = f.plainly(e); signs == function.Zero || signs.Strict() != 0 {
			return signs
		}
	}
	switch e.Kind() {
	case expr.KindSymbol:
		signs = f.ofSymbol(e)
	case expr.KindCall:
		signs = f.ofCall(e, recur)
	default:
		signs = formula.NodeSigns(e, recur)
	}
	if f.effort == plain {
		return signs
	}
	signs = narrowed(signs, f.byGuards(e))
	if isMixed(signs) && e.Kind() == expr.KindSum {
		signs = narrowed(signs, f.byPolytope(e))
	}
	if isMixed(signs) && e.Kind() == expr.KindSum && e.Size() <= maxRewrittenSize {
		signs = narrowed(signs, f.byTrends(e))
	}
	if isMixed(signs) && e.Kind() != expr.KindProduct && e.Size() <= maxEnclosedSize && f.problem.affords(e.Size()) {
		signs = narrowed(signs, f.byIntervals(e))
	}
	if isMixed(signs) && e.Kind() == expr.KindSum && f.effort >= withRoots && e.Size() <= maxRewrittenSize {
		signs = narrowed(signs, f.bySquaring(e))
	}
	if isMixed(signs) && e.Kind() == expr.KindSum && f.effort == thorough && e.Size() <= maxRewrittenSize && f.problem.affords(rewritingCost*e.Size()) {
		signs = narrowed(signs, f.byRewriting(e))
	}
	return signs
}

// Each sum within a formula is tried in turn, so these keep the work from growing with the square of its size.
const (
	maxEnclosedSize  = 5000
	maxRewrittenSize = 600
)

// narrowed ignores what would leave no sign, as a rewriting that divides by zero does.
func narrowed(signs, also function.Signs) function.Signs {
	if !(signs & also).Has(function.Any) {
		return signs
	}
	return signs & (also | function.Pole)
}

func (f *face) ofSymbol(e *expr.Expr) function.Signs {
	p := f.problem
	if value := f.pinned[e.Name()]; value != nil {
		return function.SignsOf(value.Value().Sign())
	}
	if past := p.delayed[e.Name()]; past != nil {
		return p.newFace(nil, f.effort).signs(past.Args()[0])
	}
	signs, known := p.signs[e.Name()]
	if !known {
		return function.Any
	}
	if ceiling, bounded := p.ceilings[e.Name()]; bounded && ceiling.IsZero() || f.isSqueezed(e.Name()) {
		return function.Zero
	}
	return signs
}

type squeeze struct {
	face *bound
	name string
}

// isSqueezed reports whether a bound leaves a variable no room on the face, as T - A ≥ 0 leaves A none where T is 0.
func (f *face) isSqueezed(name string) bool {
	p, key := f.problem, squeeze{face: f.bound, name: name}
	i, isVariable := p.index[name]
	if !isVariable || !p.exact || f.effort == plain || f.bound == nil || p.signs[name] != function.NonNegative {
		return false
	}
	if _, known := p.squeezed[key]; !known {
		shares := func(other *bound) bool {
			_, has := other.slopes.At(i)
			_, hasOwn := other.slopes.At(f.bound.slopes[0].Index)
			return has && hasOwn && !other.dropped
		}
		p.squeezed[key] = slices.ContainsFunc(p.bounds, shares) && !p.mayHaveSign(p.around(f.bound, []int{i}, isAssumed), variable(i), 1)
	}
	return p.squeezed[key]
}

func (f *face) byPolytope(e *expr.Expr) function.Signs {
	if !f.problem.affords(e.Size()) {
		return function.Any
	}
	a, ok := f.problem.asAffine(e)
	if !ok || !f.problem.affords(len(f.problem.bounds)/16) {
		return function.Any
	}
	t, signs := f.problem.around(f.bound, a.support(), isAssumed), function.Zero
	if len(t.zero)+len(t.nonNegative) == 0 {
		return function.Any
	}
	for _, sign := range []int{-1, 1} {
		if f.problem.mayHaveSign(t, a, sign) {
			signs |= function.SignsOf(sign)
		}
	}
	if signs != function.Zero && !isMixed(signs) && !f.problem.mayHaveSign(t, a, 0) {
		signs &^= function.Zero
	}
	return signs
}

func (f *face) byIntervals(e *expr.Expr) function.Signs {
	names := expr.Symbols(e)
	box, informed := make([]interval.Float, len(names)), f.problem.hasFunction(e)
	for k, name := range names {
		box[k] = f.rangeOf(name)
		informed = informed || box[k].IsBounded() && box[k].Hi != 0
	}
	if !informed { // intervals would know no more than signs do
		return function.Any
	}
	code := program.New(names)
	refs := code.Add(e)
	machine := program.Enclose(code, interval.Float{}, refs)
	machine.Run(box)
	low, high := machine.Value(refs[0]).Signs()
	signs := function.SignsOf(low) | function.SignsOf(high)
	if low < high {
		signs |= function.Zero
	}
	return signs
}

func (f *face) rangeOf(name string) interval.Float {
	p := f.problem
	if value := f.pinned[name]; value != nil {
		return interval.Float{}.Rat(value.Value())
	}
	r, signs := interval.Entire, f.ofSymbol(expr.Sym(name))
	if !signs.Has(function.Negative) {
		r.Lo = 0
	}
	if !signs.Has(function.Positive) {
		r.Hi = 0
	}
	if set, switched := p.ranges[name]; switched {
		return r.Meet(set)
	}
	if ceiling, bounded := p.ceilings[name]; bounded {
		r.Hi = interval.Float{}.Rat(ceiling).Hi
	}
	return r
}
