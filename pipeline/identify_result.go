package pipeline

import (
	"github.com/moiety-crn/moiety/engine/identify"
	"github.com/moiety-crn/moiety/engine/ode"
)

// IdentifiabilityResult is the result of the stage Identifiability. Each unknown
// quantity is in one of its first five lists; a variable stands for its initial value.
type IdentifiabilityResult struct {
	Global []string `json:"global"` // one value fits the outputs
	Local  []string `json:"local"`  // finitely many do, and more than one
	Open   []string `json:"open"`   // finitely many do; whether just one is not decided
	None   []string `json:"none"`
	// Undecided are not shown to have finitely many values, nor infinitely many.
	Undecided []string `json:"undecided,omitempty"`
	// Direct are those of Global that are measured directly, which needs no sample.
	Direct []string `json:"direct,omitempty"`
	// Groups split None into the smallest sets that can change on their own.
	Groups []identify.Group `json:"groups"`
	// NoEffect are those of None on which no output depends.
	NoEffect []string `json:"no_effect,omitempty"`
	// Noise are the estimated parameters of the noise alone, which get no verdict.
	Noise []string `json:"noise,omitempty"`
	// Reason says why some are open, unless the time ran out.
	Reason          string `json:"open_reason,omitempty"`
	UndecidedReason string `json:"undecided_reason,omitempty"`

	// Functions are independent, and identifiable. They are there with the option Functions.
	Functions []IdentifiableFunction `json:"functions,omitzero"`
	// Combinations stand in for them otherwise: those that were cheap to find, and are no single unknown.
	Combinations []IdentifiableFunction `json:"combinations,omitempty"`
	// FunctionsComplete says that no further function is identifiable and independent of
	// Functions, or of Combinations and the identifiable unknowns.
	FunctionsComplete bool `json:"functions_complete,omitempty"`

	// Fix is one smallest set whose values would make all identifiable but NoEffect.
	Fix []string `json:"fix,omitempty"`
	// Measure lists the single further measurements that would gain most, the best first.
	Measure []FurtherMeasurement `json:"measure,omitempty"`
	// WithKnownSizes would be identifiable if the sizes of the compartments were known.
	WithKnownSizes []string `json:"with_known_sizes,omitempty"`

	Outputs []Quantity `json:"outputs"` // those of every run
	Inputs  []string   `json:"inputs"`
	Known   []string   `json:"known"`
	Unknown []string   `json:"unknown,omitempty"` // as the option has them
	Exact   []string   `json:"exact,omitempty"`   // those that the option Set has made numbers
	Study   *Study     `json:"study,omitempty"`
	// Model is the system with the exponents that stay unknown here, if that of the report has them fixed.
	Model *System `json:"model,omitempty"`
	// FollowsStart is false in a result that took every initial value and parameter
	// as generic, whatever the model says, and left out all events.
	FollowsStart  bool     `json:"follows_start,omitempty"`
	EventsLeftOut []string `json:"events_left_out,omitempty"`
	Assumptions   []string `json:"assumptions,omitempty"`

	Ordering identify.Ordering `json:"ordering"`
	Weights  map[string]int    `json:"weights"` // those above 1
	// InputOutputEquations counts those that helped to tell Global from Local.
	InputOutputEquations int `json:"input_output_equations,omitempty"`
	// ErrorBound is that of None against the rest; ErrorEstimate, of Global against Local.
	ErrorBound    float64 `json:"error_bound"`
	ErrorEstimate float64 `json:"error_estimate,omitempty"`
	// BoundIsEstimate says that ErrorBound is no proof either.
	BoundIsEstimate bool `json:"error_bound_is_estimate,omitempty"`
}

// An IdentifiableFunction has finitely many values that fit the outputs. In it, a
// variable's name stands for its initial value.
type IdentifiableFunction struct {
	Expr   string `json:"expr"`
	Unique bool   `json:"unique"` // it is proved to have just one
}

// A FurtherMeasurement says what measuring one more variable, in every run, would gain.
type FurtherMeasurement struct {
	Variable     string   `json:"variable"`
	Identifiable []string `json:"identifiable"` // that are not now
	Freedom      int      `json:"freedom"`      // by how much fewer unknowns would have to be fixed
}

// A Study is the experiment of a PEtab problem.
type Study struct {
	Estimated  []string         `json:"estimated"`
	Conditions []StudyCondition `json:"conditions"`
	Runs       []StudyRun       `json:"runs"`
	// Snapshots names the observables that some run measures at one time only.
	Snapshots []string `json:"snapshots,omitempty"`
}

// A StudyCondition is a stored ode.Condition.
type StudyCondition struct {
	Name   string     `json:"name"`
	Values []Quantity `json:"values"`
}

// A StudyRun is a stored ode.Run.
type StudyRun struct {
	Before    string        `json:"preequilibration,omitempty"`
	Condition string        `json:"condition"`
	Outputs   []StudyOutput `json:"outputs"`
}

// A StudyOutput is a stored ode.Measurement.
type StudyOutput struct {
	Name   string  `json:"name"`
	Expr   string  `json:"expr"`
	Until  float64 `json:"until"`
	AtRest bool    `json:"at_rest,omitempty"`
}

func storedQuantity(q ode.Quantity) Quantity { return Quantity{Name: q.Name, Expr: q.Expr.String()} }

func storedStudy(s *ode.Study) *Study {
	return &Study{
		Estimated: listed(s.Estimated),
		Conditions: converted(s.Conditions, func(c ode.Condition) StudyCondition {
			return StudyCondition{Name: c.Name, Values: converted(c.Values, storedQuantity)}
		}),
		Runs: converted(s.Runs, func(r ode.Run) StudyRun {
			return StudyRun{Before: r.Before, Condition: r.Condition, Outputs: converted(r.Outputs, func(m ode.Measurement) StudyOutput {
				return StudyOutput{Name: m.Name, Expr: m.Expr.String(), Until: m.Until, AtRest: m.AtRest}
			})}
		}),
	}
}

func (r *formulaReader) study(s *Study) *ode.Study {
	if s == nil {
		return nil
	}
	return &ode.Study{
		Estimated: s.Estimated,
		Conditions: converted(s.Conditions, func(c StudyCondition) ode.Condition {
			return ode.Condition{Name: c.Name, Values: r.quantities(c.Values)}
		}),
		Runs: converted(s.Runs, func(run StudyRun) ode.Run {
			return ode.Run{Before: run.Before, Condition: run.Condition, Outputs: converted(run.Outputs, func(o StudyOutput) ode.Measurement {
				return ode.Measurement{Name: o.Name, Expr: r.read(o.Name, o.Expr), Until: o.Until, AtRest: o.AtRest}
			})}
		}),
	}
}

// listed keeps JSON from writing null for an empty list.
func listed[T any](items []T) []T { return append([]T{}, items...) }
