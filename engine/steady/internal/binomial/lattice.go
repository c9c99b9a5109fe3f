package binomial

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// A Lattice is the rewriter for points at which no variable is zero. There a
// binomial says that a term with exponents of either sign equals 1, and such
// relations are solved by integer elimination (Eisenbud and Sturmfels,
// "Binomial ideals", section 2).
type Lattice struct {
	field *lazy.Field
	// Solved gives a variable as a term in those that are not solved. While an
	// interreduction runs, a term may still have some that were solved after it.
	Solved []*lazy.Term
	// Roots holds, at its last variable, a relation that has no exponent ±1.
	// The exponent of that variable is positive.
	Roots []*lazy.Term
	// Empty is set once the relations contradict each other.
	Empty bool

	rooted []int // the variables that have a root, in order
}

// NewLattice returns a lattice without relations, in the variables of eq.
func NewLattice(eq *Equations) *Lattice {
	return &Lattice{field: eq.Field, Solved: make([]*lazy.Term, eq.Variables), Roots: make([]*lazy.Term, eq.Variables)}
}

func (l *Lattice) add(binomial lazy.Poly) (released []lazy.Poly) {
	if len(binomial) == 1 {
		l.Empty = true
		return nil
	}
	relation := l.relation(binomial)
	if v, ok := unitPower(relation.Mono); ok {
		l.solve(v, relation)
		for _, root := range l.rooted {
			released = append(released, l.release(root)...)
		}
		l.rooted = nil
		return released
	}
	last := relation.Mono[len(relation.Mono)-1]
	if last.Exp < 0 {
		relation = l.times(lazy.Term{Coef: l.field.One()}, relation, -1)
	}
	// The binomial was reduced, so this is a step of Euclid's algorithm.
	released = l.release(int(last.Var))
	l.Roots[last.Var] = &relation
	if at, known := slices.BinarySearch(l.rooted, int(last.Var)); !known {
		l.rooted = slices.Insert(l.rooted, at, int(last.Var))
	}
	return released
}

// relation returns the term that is 1 where a binomial is zero.
func (l *Lattice) relation(binomial lazy.Poly) lazy.Term {
	return l.times(binomial[0], lazy.Term{Coef: l.field.Neg(binomial[1].Coef), Mono: binomial[1].Mono}, -1)
}

func (l *Lattice) release(v int) []lazy.Poly {
	relation := l.Roots[v]
	if relation == nil {
		return nil
	}
	l.Roots[v] = nil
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

func (l *Lattice) solve(v poly.Power, relation lazy.Term) {
	value := l.times(lazy.Term{Coef: l.field.One(), Mono: poly.VarPower(int(v.Var), 1)}, relation, -int(v.Exp))
	l.Solved[v.Var] = &value
}

// substitute replaces the solved variables of t. It brings their own terms up to
// date first, so that a chain of n relations costs n products, and not n².
func (l *Lattice) substitute(t lazy.Term) lazy.Term {
	variables, _ := t.Mono.Split(len(l.Solved))
	for _, v := range variables {
		if value := l.Solved[v.Var]; value != nil {
			*value = l.substitute(*value)
			t.Mono = t.Mono.Quo(poly.Monomial{v})
			t = l.times(t, *value, int(v.Exp))
		}
	}
	return t
}

func (l *Lattice) finish() {
	for _, value := range l.Solved {
		if value != nil {
			*value = l.substitute(*value)
		}
	}
}

func (l *Lattice) rewrite(t lazy.Term) lazy.Term {
	if l.Empty {
		return lazy.Term{}
	}
	t = l.substitute(t)
	for _, v := range slices.Backward(l.rooted) {
		relation := l.Roots[v]
		have, step := t.Mono.Exp(v), relation.Mono.Exp(v)
		if remainder := (have%step + step) % step; remainder != have {
			t = l.times(t, *relation, (remainder-have)/step)
		}
	}
	return t
}

// times returns s * t^n.
func (l *Lattice) times(s, t lazy.Term, n int) lazy.Term {
	return lazy.Term{Coef: l.field.Mul(s.Coef, l.field.Pow(t.Coef, n)), Mono: s.Mono.Mul(t.Mono.Pow(n))}
}
