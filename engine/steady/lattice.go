package steady

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// A lattice is the rewriter for points at which no variable is zero. There a
// binomial says that a term with exponents of either sign equals 1, and such
// relations are solved by integer elimination (Eisenbud and Sturmfels,
// "Binomial ideals", section 2).
type lattice struct {
	field *lazy.Field
	// solved gives a variable as a term in those that are not solved.
	solved []*lazy.Term
	// roots holds, at its last variable, a relation that has no exponent ±1.
	// The exponent of that variable is positive.
	roots []*lazy.Term
	// empty is set once the relations contradict each other.
	empty bool
}

func newLattice(eq *equations) *lattice {
	return &lattice{field: eq.Field, solved: make([]*lazy.Term, eq.n), roots: make([]*lazy.Term, eq.n)}
}

func (l *lattice) add(binomial lazy.Poly) (released []lazy.Poly) {
	if len(binomial) == 1 {
		l.empty = true
		return nil
	}
	relation := l.relation(binomial)
	if v, ok := unitPower(relation.Mono); ok {
		l.solve(v, relation)
		for root := range l.roots {
			released = append(released, l.release(root)...)
		}
		return released
	}
	last := relation.Mono[len(relation.Mono)-1]
	if last.Exp < 0 {
		relation = l.times(lazy.Term{Coef: l.field.One()}, relation, -1)
	}
	// The binomial was reduced, so this is a step of Euclid's algorithm.
	released = l.release(int(last.Var))
	l.roots[last.Var] = &relation
	return released
}

// relation returns the term that is 1 where a binomial is zero.
func (l *lattice) relation(binomial lazy.Poly) lazy.Term {
	return l.times(binomial[0], lazy.Term{Coef: l.field.Neg(binomial[1].Coef), Mono: binomial[1].Mono}, -1)
}

func (l *lattice) release(v int) []lazy.Poly {
	relation := l.roots[v]
	if relation == nil {
		return nil
	}
	l.roots[v] = nil
	return []lazy.Poly{l.field.Collect([]lazy.Term{*relation, {Coef: l.field.Neg(l.field.One())}})}
}

// unitPower picks a variable with the exponent ±1. It prefers one that stands
// alone on its side, so that a complex is given by its parts.
func unitPower(m poly.Monomial) (best poly.Power, ok bool) {
	for _, v := range slices.Backward(m) {
		if v.Exp != 1 && v.Exp != -1 {
			continue
		}
		if !slices.ContainsFunc(m, func(w poly.Power) bool { return w != v && w.Exp*v.Exp > 0 }) {
			return v, true
		}
		if !ok {
			best, ok = v, true
		}
	}
	return best, ok
}

func (l *lattice) solve(v poly.Power, relation lazy.Term) {
	value := l.times(lazy.Term{Coef: l.field.One(), Mono: poly.VarPower(int(v.Var), 1)}, relation, -int(v.Exp))
	for _, t := range l.solved {
		if t != nil && t.Mono.Exp(int(v.Var)) != 0 {
			*t = l.times(*t, relation, -int(v.Exp)*t.Mono.Exp(int(v.Var)))
		}
	}
	l.solved[v.Var] = &value
}

func (l *lattice) rewrite(t lazy.Term) lazy.Term {
	if l.empty {
		return lazy.Term{}
	}
	variables, _ := t.Mono.Split(len(l.solved))
	for _, v := range variables {
		if value := l.solved[v.Var]; value != nil {
			t.Mono = t.Mono.Quo(poly.Monomial{v})
			t = l.times(t, *value, int(v.Exp))
		}
	}
	for v, relation := range slices.Backward(l.roots) {
		if relation != nil {
			have, step := t.Mono.Exp(v), relation.Mono.Exp(v)
			if remainder := (have%step + step) % step; remainder != have {
				t = l.times(t, *relation, (remainder-have)/step)
			}
		}
	}
	return t
}

// times returns s * t^n.
func (l *lattice) times(s, t lazy.Term, n int) lazy.Term {
	return lazy.Term{Coef: l.field.Mul(s.Coef, l.field.Pow(t.Coef, n)), Mono: s.Mono.Mul(t.Mono.Pow(n))}
}
