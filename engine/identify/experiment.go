package identify

import "github.com/moiety-crn/moiety/engine/ode"

// An Experiment says what is measured and what is given, beyond the system's own
// outputs and inputs. A label works wherever a name does.
//
// A parameter or an initial value that the model gives by a formula in other
// names follows that formula. Any other is an unknown.
type Experiment struct {
	Observe []string // formulas in the model's names
	Inputs  []string // parameters or variables that the experimenter sets over time
	// Known names parameters, and variables for their initial values. A known
	// initial value is the model's, if it has one. A known parameter is generic.
	Known []string
	// Sample chooses the random values and the primes. Another one, from 0, checks a result.
	Sample int

	// Unknown names further unknowns: new names for Observe, such as a scale, or
	// names of the model that would otherwise follow a formula or keep their values.
	Unknown []string
	// Exact names parameters and variables that have the model's values, and are
	// neither unknowns nor listed in any result.
	Exact []string
	// Study, if set, takes the place of the single run from the model's own start. It is in
	// the system's names, so its Parameters must be among the system's.
	Study *ode.Study
}
