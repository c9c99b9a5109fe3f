package pipeline

import (
	"fmt"
	"slices"
)

// Properties returns the names that Options.Require accepts.
func Properties() []string {
	var names []string
	for _, stage := range Stages() {
		names = append(names, stage.properties()...)
	}
	return names
}

// Unmet returns a line for each required property that the report does not
// establish. A verdict of unknown, or a partial result, establishes nothing.
func (r *Report) Unmet() []string {
	unmet := r.unconserved()
	for _, stage := range Stages() {
		for _, property := range stage.properties() {
			switch outcome := r.Outcome(stage); {
			case !slices.Contains(r.Options.Require, property):
			case outcome.Status != OK:
				unmet = append(unmet, fmt.Sprintf("%q is not established: %s: %s", property, stage.Name(), outcome.Reason))
			case !stage.holds(property, outcome.result):
				unmet = append(unmet, fmt.Sprintf("%q is not established: see the stage %s", property, stage.Name()))
			}
		}
	}
	return unmet
}
