package pipeline

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/identify"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Identifiability decides which parameters and initial values the outputs determine.
var Identifiability = define(stageSpec[IdentifiabilityResult]{
	Name:    "identifiability",
	Doc:     "decide which parameters and initial values the measured outputs determine",
	Default: func(o Options) bool { return len(o.Identify.Observe) > 0 || o.Identify.Functions },
	Run:     findIdentifiability,
	Verify:  verifyIdentifiability,
	Properties: map[string]func(*IdentifiabilityResult) bool{
		"identifiable":          func(r *IdentifiabilityResult) bool { return len(r.None)+len(r.Undecided) == 0 },
		"globally-identifiable": func(r *IdentifiabilityResult) bool { return len(r.None)+len(r.Undecided)+len(r.Local)+len(r.Open) == 0 },
	},
})

func findIdentifiability(ctx context.Context, p *pass) (*IdentifiabilityResult, error) {
	if err := p.needWholeModel(); err != nil {
		return nil, err
	}
	e, err := p.experiment()
	if err != nil {
		return nil, refuse("%v", err)
	}
	problem, err := identify.NewProblem(e.system, e.Experiment)
	if err != nil {
		return nil, refuse("%v", err)
	}
	r, _, err := identifyQuantities(ctx, problem, p.Options.Identify)
	if r == nil {
		return nil, err
	}
	r.Inputs, r.Known, r.Unknown, r.Exact = listed(e.Inputs), listed(e.Known), e.Unknown, e.Exact
	if e.Study != nil {
		r.Study = storedStudy(e.Study)
		r.Study.Snapshots, r.Noise = e.Study.Snapshots, e.Study.Noise
	}
	if e.ownModel {
		r.Model = describe(e.system)
	}
	return r, err
}

// identifyQuantities takes the quick questions first, so that they survive a timeout.
func identifyQuantities(ctx context.Context, problem *identify.Problem, o IdentifyOptions) (*IdentifiabilityResult, *identify.Local, error) {
	direct, others := problem.Direct()
	r := &IdentifiabilityResult{
		Global: listed(direct), Direct: direct, Local: []string{}, Open: []string{}, None: []string{}, Groups: []identify.Group{}, Undecided: others,
		Outputs: converted(problem.Outputs(), storedQuantity), FollowsStart: true, EventsLeftOut: problem.EventsLeftOut(),
		Ordering: o.ordering(), Weights: map[string]int{},
	}
	local, err := problem.Local(ctx)
	if err != nil && ctx.Err() != nil {
		return r, nil, ctx.Err()
	} else if err != nil {
		return nil, nil, err
	}
	r.None, r.Groups, r.NoEffect = listed(local.Unidentifiable), listed(local.Groups), local.WithoutEffect
	r.Undecided, r.UndecidedReason, r.Assumptions = local.Undecided, local.Reason, local.Assumptions
	r.ErrorBound, r.BoundIsEstimate, r.Weights = local.ErrorBound, local.Estimated, local.Weights(o.ordering())
	r.Open = slices.DeleteFunc(listed(local.Identifiable), func(name string) bool { return slices.Contains(direct, name) })

	advice, err := local.Advise(ctx)
	r.Fix, r.WithKnownSizes = advice.Fix, advice.Sizes
	for _, gain := range advice.Measure {
		r.Measure = append(r.Measure, FurtherMeasurement{Variable: gain.Variable, Identifiable: listed(gain.Identifiable), Freedom: gain.Freedom})
	}
	if err != nil {
		return r, local, err
	}
	functions, err := local.Functions(ctx, o.Functions)
	global := &identify.Global{Unique: r.Global, Open: r.Open}
	if err == nil && len(r.Open) > 0 && o.LocalOnly {
		r.Reason = "--local-only was given"
	} else if err == nil && len(r.Open) > 0 {
		global, err = r.decideGlobal(ctx, local, o)
	}
	// Even when the time is up, this marks what follows from the verdicts so far.
	if refined := functions.Refine(ctx, global); err == nil {
		err = refined
	}
	r.setFunctions(functions, o.Functions)
	return r, local, err
}

func (r *IdentifiabilityResult) decideGlobal(ctx context.Context, local *identify.Local, o IdentifyOptions) (*identify.Global, error) {
	global, err := local.Global(ctx, o.ordering())
	r.Global, r.Local, r.Open, r.ErrorEstimate = listed(global.Unique), listed(global.Several), listed(global.Open), global.ErrorEstimate
	r.InputOutputEquations, r.Reason = global.InputOutputEquations, global.Reason
	switch {
	case errors.Is(err, identify.ErrTooLarge):
		r.Reason, err = err.Error()+"; try more outputs, --known or --set", nil
	case errors.Is(err, ode.ErrNotApplicable):
		r.Reason, err = err.Error(), nil
	}
	return global, err
}

func (r *IdentifiabilityResult) setFunctions(functions *identify.Functions, all bool) {
	if r.FunctionsComplete = functions.Complete; all {
		r.Functions = []IdentifiableFunction{}
	}
	for _, f := range functions.List {
		switch stored := (IdentifiableFunction{Expr: f.Expr.String(), Unique: f.Unique}); {
		case all:
			r.Functions = append(r.Functions, stored)
		case f.Expr.Kind() != expr.KindSymbol:
			r.Combinations = append(r.Combinations, stored)
		}
	}
}
