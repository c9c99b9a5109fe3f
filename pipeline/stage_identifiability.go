package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/identify"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Identifiability decides which parameters and initial values the outputs determine.
var Identifiability = define(stageSpec[IdentifiabilityResult]{
	Name:    "identifiability",
	Doc:     "decide which parameters and initial values the measured outputs determine",
	Default: func(o Options) bool { return len(o.Identify.Observe) > 0 },
	Run:     findIdentifiability,
	Verify:  verifyIdentifiability,
	Properties: map[string]func(*IdentifiabilityResult) bool{
		"identifiable":          func(r *IdentifiabilityResult) bool { return len(r.None) == 0 },
		"globally-identifiable": func(r *IdentifiabilityResult) bool { return len(r.None)+len(r.Local)+len(r.Open) == 0 },
	},
})

// IdentifiabilityResult is the result of the stage Identifiability. Each unknown
// quantity is in one of its first four lists; a variable stands for its initial value.
type IdentifiabilityResult struct {
	Global []string `json:"global"` // one value fits the outputs
	Local  []string `json:"local"`  // finitely many do, and more than one
	Open   []string `json:"open"`   // finitely many do; whether just one is not decided
	None   []string `json:"none"`
	// Groups split None into the smallest sets that can change on their own.
	Groups []identify.Group `json:"groups"`
	// Reason says why some are open, unless the time ran out.
	Reason string `json:"open_reason,omitempty"`

	Outputs []Quantity `json:"outputs"`
	Inputs  []string   `json:"inputs"`
	Known   []string   `json:"known"`

	Ordering identify.Ordering `json:"ordering"`
	Weights  map[string]int    `json:"weights"` // those above 1
	// ErrorBound is that of None against the rest; ErrorEstimate, of Global against Local.
	ErrorBound    float64 `json:"error_bound"`
	ErrorEstimate float64 `json:"error_estimate,omitempty"`
}

func findIdentifiability(ctx context.Context, p *pass) (*IdentifiabilityResult, error) {
	if err := p.needWholeModel(); err != nil {
		return nil, err
	}
	o := p.Options.Identify
	experiment := identify.Experiment{Observe: o.Observe, Inputs: slices.Concat(p.Whole.Inputs, o.Input)}
	for _, name := range o.Known {
		if name == allInitialValues {
			experiment.Known = append(experiment.Known, p.Whole.VariableNames()...)
		} else {
			experiment.Known = append(experiment.Known, name)
		}
	}
	problem, err := identify.NewProblem(p.Whole, experiment)
	if err != nil {
		return nil, refuse("%v", err)
	}
	result, err := identifyQuantities(ctx, problem, o)
	if result != nil {
		result.Inputs, result.Known = listed(experiment.Inputs), listed(experiment.Known)
	}
	return result, err
}

func identifyQuantities(ctx context.Context, problem *identify.Problem, o IdentifyOptions) (*IdentifiabilityResult, error) {
	local, err := problem.Local(ctx)
	if errors.Is(err, identify.ErrPole) {
		return nil, skip("%v", err)
	} else if err != nil {
		return nil, err
	}
	r := &IdentifiabilityResult{
		None: listed(local.Unidentifiable), Groups: listed(local.Groups), ErrorBound: local.ErrorBound,
		Ordering: o.ordering(), Weights: local.Weights(o.ordering()),
	}
	for _, output := range problem.Outputs() {
		r.Outputs = append(r.Outputs, Quantity{output.Name, output.Expr.String()})
	}
	global := &identify.Global{Open: local.Identifiable}
	if o.LocalOnly {
		r.Reason = "--local-only was given"
	} else {
		global, err = local.Global(ctx, o.ordering())
	}
	if errors.Is(err, identify.ErrTooLarge) || errors.Is(err, poly.ErrTooLarge) {
		r.Reason, err = identify.ErrTooLarge.Error()+"; try more outputs, --known or --set", nil
	}
	r.Global, r.Local, r.Open, r.ErrorEstimate = listed(global.Unique), listed(global.Several), listed(global.Open), global.ErrorEstimate
	return r, err
}

// listed keeps JSON from writing null for an empty list.
func listed[T any](items []T) []T { return append([]T{}, items...) }

// verifyIdentifiability has no certificate to check, and decides again from another sample.
func verifyIdentifiability(ctx context.Context, a *audit, stored *IdentifiabilityResult) error {
	system := *a.System
	system.Outputs = a.formulas.quantities(stored.Outputs)
	problem, err := identify.NewProblem(&system, identify.Experiment{Inputs: stored.Inputs, Known: stored.Known, Sample: 1})
	if err = errors.Join(a.formulas.err, err); err != nil {
		return err
	}
	fresh, err := identifyQuantities(ctx, problem, IdentifyOptions{LocalOnly: true})
	if err != nil {
		return err
	}
	sameGroup := func(a, b identify.Group) bool { return a.Freedom == b.Freedom && slices.Equal(a.Names, b.Names) }
	identifiable := slices.Concat(stored.Global, stored.Local, stored.Open)
	if !slices.Equal(fresh.None, stored.None) || !slices.EqualFunc(fresh.Groups, stored.Groups, sameGroup) ||
		!slices.Equal(slices.Sorted(slices.Values(fresh.Open)), slices.Sorted(slices.Values(identifiable))) {
		return fmt.Errorf("the identifiable quantities are %v, and the others form the groups %v", fresh.Open, fresh.Groups)
	}
	if stored.ErrorBound < fresh.ErrorBound/2 { // the two primes differ a little
		return fmt.Errorf("the chance of error is bounded by %.0e, not by %.0e", fresh.ErrorBound, stored.ErrorBound)
	}
	a.confirmed("another sample and prime give the same identifiable quantities")
	if len(stored.Global)+len(stored.Local) == 0 {
		return nil
	}
	if len(stored.Open) > 0 {
		a.unchecked("the global verdicts come from an unfinished Gröbner basis")
		return nil
	}
	switch fresh, err = identifyQuantities(ctx, problem, IdentifyOptions{}); {
	case err != nil:
		return err
	case len(fresh.Open) > 0:
		a.unchecked("%s", fresh.Reason)
	case !slices.Equal(fresh.Global, stored.Global):
		return fmt.Errorf("the globally identifiable quantities are %v", fresh.Global)
	default:
		a.confirmed("another sample and prime give the same globally identifiable quantities")
	}
	return nil
}
