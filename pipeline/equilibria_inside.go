package pipeline

import "slices"

// Inside counts the steady states, and the continua, that the verdicts for symbolic
// parameters are about: those at which only variables of either sign are zero or below.
func (r *EquilibriaResult) Inside() (states, families int) {
	isInside := func(values map[string]float64) bool {
		for name, value := range values {
			if value <= 0 && !slices.Contains(r.Real, name) {
				return false
			}
		}
		return true
	}
	for _, state := range slices.Concat(r.States, r.Doubtful) {
		if isInside(state.Values) {
			states++
		}
	}
	for _, family := range r.Families {
		if isInside(family.Example) {
			families++
		}
	}
	return states, families
}
