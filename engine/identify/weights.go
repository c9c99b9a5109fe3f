package identify

import "slices"

// An Ordering says how the Gröbner basis weighs the quantities. All break ties
// by differential degrevlex, and all give the same verdicts.
type Ordering string

// The orderings.
const (
	// Race computes in several orderings at once, and stops with the first to finish.
	// It alone also uses input-output equations.
	Race Ordering = "auto"
	// ByLevel weighs a quantity by how late it shows in the outputs' derivatives:
	// equations 7 to 9 of Bessonov et al.
	ByLevel Ordering = "level"
	// Inverted turns those weights around, as their section 8 does.
	Inverted Ordering = "inverted"
	// Unweighted gives every quantity the weight 1.
	Unweighted Ordering = "none"
)

// Race also runs these two, which leave the parameters at weight 1. There are far
// fewer parameters than jets, so multiples by parameters keep the matrices small.
const (
	statesByLevel Ordering = "states by level"
	heavyStates   Ordering = "heavy states"
	heavyWeight            = 4
)

// Weights returns the weights above 1, by name. Those of Race are those of ByLevel.
func (l *Local) Weights(ordering Ordering) map[string]int {
	named := map[string]int{}
	for q, weight := range l.weights(ordering) {
		if name, _ := l.problem.weighed(q); weight > 1 {
			named[name] = weight
		}
	}
	return named
}

// weighed returns what has a place in the levels and the weights: the constants, and then the states.
func (p *Problem) weighed(q int) (name string, isState bool) {
	if q < len(p.constants) {
		return p.constants[q].name, p.constants[q].initial
	}
	return p.states[q-len(p.constants)], true
}

// entrants returns the distinct weights to compute with.
func (l *Local) entrants(ordering Ordering) (all [][]int) {
	if ordering != Race {
		return [][]int{l.weights(ordering)}
	}
	for _, entrant := range []Ordering{ByLevel, statesByLevel, heavyStates} {
		weights := l.weights(entrant)
		if !slices.ContainsFunc(all, func(other []int) bool { return slices.Equal(other, weights) }) {
			all = append(all, weights)
		}
	}
	return all
}

func (l *Local) weights(ordering Ordering) []int {
	weights := slices.Repeat([]int{1}, len(l.evidence.levels))
	if ordering == Unweighted || len(weights) == 0 {
		return weights
	}
	top := slices.Max(l.evidence.levels)
	for q, level := range l.evidence.levels {
		switch _, isState := l.problem.weighed(q); {
		case level < 0:
		case !isState && (level < top || ordering == statesByLevel || ordering == heavyStates):
		case ordering == heavyStates:
			weights[q] = heavyWeight
		case ordering == Inverted:
			weights[q] = top - level + 1
		default:
			weights[q] = level + 1
		}
	}
	return weights
}
