package plugins

import (
	"maps"

	"github.com/moiety-crn/moiety/engine/logic"
)

// standard returns f in the form that plugins are promised. Its free variables
// become 0, 1, ... in their order; each quantifier gets new variables above
// them; and coefficients become coprime whole numbers.
//
// With open, existential quantifiers that lie within no universal one are
// dropped. The result is satisfiable just when f is, and a model of it gives
// values to their variables too, so that it can be checked.
func standard(f logic.Formula, open bool) logic.Formula {
	number := map[int]int{}
	for i, v := range f.Vars() {
		number[v] = i
	}
	r := renumbering{next: len(number)}
	if f = r.apply(f, number, open); open {
		return standard(f, false)
	}
	return f
}

type renumbering struct{ next int }

func (r *renumbering) apply(f logic.Formula, number map[int]int, open bool) logic.Formula {
	switch f.Kind() {
	case logic.KindCompare:
		p, relation := f.Comparison()
		content, p := p.Primitive()
		if content.Sign() < 0 {
			p = p.Neg()
		}
		return logic.Compare(p.Rename(func(v int) int { return number[v] }), relation)
	case logic.KindExists, logic.KindForAll:
		return r.quantifier(f, maps.Clone(number), open)
	}
	parts := make([]logic.Formula, len(f.Parts()))
	for i, part := range f.Parts() {
		parts[i] = r.apply(part, number, open)
	}
	if f.Kind() == logic.KindOr {
		return logic.Or(parts...)
	}
	return logic.And(parts...)
}

func (r *renumbering) quantifier(f logic.Formula, number map[int]int, open bool) logic.Formula {
	var bound []int
	for _, v := range f.Bound() {
		number[v], bound = r.next, append(bound, r.next)
		r.next++
	}
	switch body := f.Parts()[0]; {
	case f.Kind() == logic.KindForAll:
		return logic.ForAll(bound, r.apply(body, number, false))
	case open:
		return r.apply(body, number, true)
	default:
		return logic.Exists(bound, r.apply(body, number, false))
	}
}
