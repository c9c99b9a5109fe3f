package pipeline

import (
	"cmp"

	"github.com/moiety-crn/moiety/engine/identify"
)

// IdentifyOptions steer the stage identifiability. Each field is the flag of its name.
type IdentifyOptions struct {
	Observe []string `json:"observe,omitempty"` // formulas, beside the model's own outputs
	Input   []string `json:"input,omitempty"`
	// Known names parameters, and variables for their initial values;
	// "initial-values" stands for all variables, and "sizes" for those of all compartments.
	Known     []string          `json:"known,omitempty"`
	Weights   identify.Ordering `json:"weights,omitempty"`
	LocalOnly bool              `json:"local_only,omitempty"`
	// Unknown names further unknowns, such as the scale of an output.
	Unknown   []string `json:"unknown,omitempty"`
	Functions bool     `json:"functions,omitempty"`
}

const (
	allInitialValues = "initial-values"
	allSizes         = "sizes"
)

func (o IdentifyOptions) ordering() identify.Ordering { return cmp.Or(o.Weights, identify.Race) }

func (o IdentifyOptions) validate() error {
	return oneOf("weights", string(o.ordering()),
		string(identify.Race), string(identify.ByLevel), string(identify.Inverted), string(identify.Unweighted))
}
