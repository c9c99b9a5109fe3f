package binomial

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// Rules is the rewriter of the polynomial ring: it replaces the leading term
// of a binomial by the other term, or by zero.
type Rules struct {
	field   *lazy.Field
	byFirst [][]lazy.Poly // by the first variable of the leading monomial
	users   [][]int32     // for each variable, the places in byFirst that have had it in a rule
	one     lazy.Poly     // a constant, once the ideal has one
}

// NewRules returns no rules, in the variables of eq.
func NewRules(eq *Equations) *Rules {
	return &Rules{field: eq.Field, byFirst: make([][]lazy.Poly, eq.Variables), users: make([][]int32, eq.Variables)}
}

func (r *Rules) add(binomial lazy.Poly) (released []lazy.Poly) {
	lead := binomial[0].Mono
	if len(lead) == 0 {
		r.one = binomial
		return nil
	}
	// Tails are left as they are, nearer to the model, unless they vanish.
	outdated := func(old lazy.Poly) bool {
		stale := lead.Divides(old[0].Mono) || len(binomial) == 1 && lead.Divides(old[len(old)-1].Mono)
		if stale {
			released = append(released, old)
		}
		return stale
	}
	first := lead[0].Var
	slices.Sort(r.users[first])
	r.users[first] = slices.Compact(r.users[first])
	for _, v := range r.users[first] {
		r.byFirst[v] = slices.DeleteFunc(r.byFirst[v], outdated)
	}
	r.byFirst[first] = append(r.byFirst[first], binomial)
	for _, t := range binomial {
		for _, v := range t.Mono {
			r.users[v.Var] = append(r.users[v.Var], first)
		}
	}
	return released
}

func (r *Rules) finish() {}

func (r *Rules) rewrite(t lazy.Term) lazy.Term {
	for r.one == nil {
		rule := r.reducer(t.Mono)
		if rule == nil {
			return t
		}
		if len(rule) == 1 {
			break
		}
		ratio := r.field.Neg(r.field.Quo(rule[1].Coef, rule[0].Coef))
		t = lazy.Term{Coef: r.field.Mul(t.Coef, ratio), Mono: t.Mono.Quo(rule[0].Mono).Mul(rule[1].Mono)}
	}
	return lazy.Term{}
}

func (r *Rules) reducer(m poly.Monomial) lazy.Poly {
	variables, _ := m.Split(len(r.byFirst))
	for _, v := range variables {
		for _, rule := range r.byFirst[v.Var] {
			if rule[0].Mono.Divides(m) {
				return rule
			}
		}
	}
	return nil
}

// All returns the binomials.
func (r *Rules) All() []lazy.Poly {
	if r.one != nil {
		return []lazy.Poly{r.one}
	}
	return slices.Concat(r.byFirst...)
}
