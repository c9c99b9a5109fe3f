package identify

import "slices"

// An Ordering says how the Gröbner basis weighs the quantities. All break ties
// by differential degrevlex, and all give the same verdicts.
type Ordering string

// The orderings.
const (
	// Race computes in several orderings at once, and stops with the first to finish.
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
		if weight > 1 {
			named[l.problem.names[q]] = weight
		}
	}
	return named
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
	weights := slices.Repeat([]int{1}, len(l.levels))
	if ordering == Unweighted || len(weights) == 0 {
		return weights
	}
	top := slices.Max(l.levels)
	for q, level := range l.levels {
		switch {
		case level < 0:
		case l.problem.isParameter(q) && (level < top || ordering == statesByLevel || ordering == heavyStates):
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
