package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/identify"
	"github.com/moiety-crn/moiety/engine/ode"
)

// verifyIdentifiability has no certificate to check, and decides again from another sample.
func verifyIdentifiability(ctx context.Context, a *audit, stored *IdentifiabilityResult) error {
	problem, err := storedProblem(a, stored, stored.FollowsStart)
	if err != nil {
		return err
	}
	direct, _ := problem.Direct()
	if (stored.FollowsStart || stored.Direct != nil) && !slices.Equal(direct, stored.Direct) {
		return fmt.Errorf("the quantities that are measured directly are %v", direct)
	}
	// Where the time ran out before the rank was known, there is no other claim.
	if stored.ErrorBound == 0 && len(stored.Open)+len(stored.Local)+len(stored.None) == 0 && slices.Equal(direct, stored.Global) {
		if len(stored.Functions)+len(stored.Combinations)+len(stored.Fix)+len(stored.Measure) > 0 {
			return errors.New("it has functions or advice, but no rank")
		}
		a.confirmed("the quantities with one value are measured directly")
		return nil
	}
	fresh, local, err := identifyQuantities(ctx, problem, IdentifyOptions{LocalOnly: true})
	if err != nil {
		return err
	}
	if !sameLocalVerdicts(fresh, stored) {
		return fmt.Errorf("the identifiable quantities are %v, and the others form the groups %v", local.Identifiable, fresh.Groups)
	}
	const slack = 8 // for another prime, and another way to draw the sample
	if stored.ErrorBound < fresh.ErrorBound/slack {
		return fmt.Errorf("the chance of error is bounded by %.0e, not by %.0e", fresh.ErrorBound, stored.ErrorBound)
	}
	a.confirmed("another sample and prime give the same identifiable quantities")
	if !stored.FollowsStart {
		err = compareWithOwnStart(ctx, a, stored)
	} else if err = verifyAdvice(a, fresh, stored); err == nil {
		err = verifyFunctions(a, local, stored)
	}
	if err != nil {
		return err
	}
	return verifyUniqueness(ctx, a, problem, fresh, stored)
}

// storedProblem rebuilds the problem of a result. Without its own start, a model has no values and no events.
func storedProblem(a *audit, stored *IdentifiabilityResult, ownStart bool) (*identify.Problem, error) {
	system := *a.System
	if stored.Model != nil {
		own, err := stored.Model.Parse()
		if err != nil {
			return nil, err
		}
		system = *own
	}
	system.Outputs = a.formulas.quantities(stored.Outputs)
	system.Events = slices.DeleteFunc(slices.Clone(system.Events), func(e ode.Event) bool {
		return !stored.FollowsStart || slices.Contains(stored.EventsLeftOut, e.Name)
	})
	e := identify.Experiment{
		Inputs: stored.Inputs, Known: stored.Known, Unknown: stored.Unknown, Exact: stored.Exact, Study: a.formulas.study(stored.Study), Sample: 1,
	}
	if !ownStart {
		system.Variables = converted(system.Variables, func(v ode.Variable) ode.Variable { return ode.Variable{Name: v.Name, RHS: v.RHS} })
		system.Parameters = converted(system.Parameters, func(k ode.Parameter) ode.Parameter { return ode.Parameter{Name: k.Name} })
	}
	problem, err := identify.NewProblem(&system, e)
	return problem, errors.Join(a.formulas.err, err)
}

func sameLocalVerdicts(a, b *IdentifiabilityResult) bool {
	sameGroup := func(a, b identify.Group) bool { return a.Freedom == b.Freedom && slices.Equal(a.Names, b.Names) }
	finite := func(r *IdentifiabilityResult) []string {
		return slices.Sorted(slices.Values(slices.Concat(r.Global, r.Local, r.Open)))
	}
	return slices.Equal(a.None, b.None) && slices.Equal(a.Undecided, b.Undecided) && slices.EqualFunc(a.Groups, b.Groups, sameGroup) &&
		slices.Equal(finite(a), finite(b))
}

// compareWithOwnStart warns where a result for generic values is not that of the model.
func compareWithOwnStart(ctx context.Context, a *audit, stored *IdentifiabilityResult) error {
	problem, err := storedProblem(a, stored, true)
	if err != nil {
		return err
	}
	own, err := problem.Local(ctx)
	if err != nil && !errors.Is(err, identify.ErrPole) {
		return err
	}
	if err != nil || !slices.Equal(own.Unidentifiable, stored.None) {
		a.unchecked("the report takes all initial values and parameters as generic, and the model's own give other verdicts; run moiety identify again")
	}
	return nil
}

func verifyAdvice(a *audit, fresh, stored *IdentifiabilityResult) error {
	switch {
	case !slices.Equal(fresh.NoEffect, stored.NoEffect):
		return fmt.Errorf("the quantities without effect are %v", fresh.NoEffect)
	case !slices.Equal(fresh.Fix, stored.Fix):
		return fmt.Errorf("the set to fix is %v", fresh.Fix)
	case !slices.Equal(fresh.WithKnownSizes, stored.WithKnownSizes):
		return fmt.Errorf("known sizes would determine %v", fresh.WithKnownSizes)
	}
	for _, claim := range stored.Measure {
		at := slices.IndexFunc(fresh.Measure, func(m FurtherMeasurement) bool { return m.Variable == claim.Variable })
		if at < 0 {
			a.unchecked("another sample does not rank %s among the best further measurements", claim.Variable)
			return nil
		}
		if gain := fresh.Measure[at]; gain.Freedom != claim.Freedom || !slices.Equal(gain.Identifiable, claim.Identifiable) {
			return fmt.Errorf("measuring %s would determine %v, and leave %d fewer to fix", gain.Variable, gain.Identifiable, gain.Freedom)
		}
	}
	if len(stored.Fix)+len(stored.Measure) > 0 {
		a.confirmed("they also give the same advice")
	}
	return nil
}

func verifyFunctions(a *audit, local *identify.Local, stored *IdentifiabilityResult) error {
	claims := slices.Concat(stored.Functions, stored.Combinations)
	formulas := converted(claims, func(f IdentifiableFunction) *expr.Expr { return a.formulas.read("a function", f.Expr) })
	if a.formulas.err != nil {
		return a.formulas.err
	}
	identifiable, independent, most := local.Check(formulas)
	if !identifiable || independent < len(formulas) {
		return errors.New("the functions are not all identifiable and independent")
	}
	if stored.Functions == nil {
		_, independent, _ = local.Check(append(formulas, converted(local.Identifiable, expr.Sym)...))
	}
	if stored.FunctionsComplete && independent < most {
		return fmt.Errorf("%d independent functions are identifiable, not just %d", most, independent)
	}
	if len(claims) > 0 {
		a.confirmed("the functions are identifiable and independent at another sample")
	}
	return nil
}

// verifyUniqueness checks what is said to have one value, or several. The quick result has what needs no basis.
func verifyUniqueness(ctx context.Context, a *audit, problem *identify.Problem, quick, stored *IdentifiabilityResult) error {
	lacks := func(fresh *IdentifiabilityResult) bool {
		return slices.ContainsFunc(stored.Global, func(name string) bool { return !slices.Contains(fresh.Global, name) })
	}
	fresh := quick
	if len(stored.Open) > 0 && lacks(quick) && stored.Reason == "" {
		a.unchecked("the global verdicts come from an unfinished Gröbner basis")
		return nil
	}
	if lacks(quick) || len(stored.Local) > 0 || stored.Functions != nil {
		var err error
		o := IdentifyOptions{Functions: stored.Functions != nil, LocalOnly: !lacks(quick) && len(stored.Open) > 0}
		if fresh, _, err = identifyQuantities(ctx, problem, o); err != nil {
			return err
		}
	}
	hasOne := func(name string) bool { return slices.Contains(fresh.Global, name) }
	hasSeveral := func(name string) bool { return slices.Contains(fresh.Local, name) }
	switch {
	case slices.ContainsFunc(stored.Global, hasSeveral), slices.ContainsFunc(stored.Local, hasOne):
		return fmt.Errorf("the globally identifiable quantities are %v", fresh.Global)
	case lacks(fresh) || len(fresh.Local) < len(stored.Local):
		a.unchecked("%s", fresh.Reason)
	case len(stored.Global)+len(stored.Local) > 0:
		a.confirmed("another sample and prime give the same globally identifiable quantities")
	}
	for _, f := range slices.Concat(stored.Functions, stored.Combinations) {
		if f.Unique && !slices.Contains(slices.Concat(fresh.Functions, fresh.Combinations), f) {
			a.unchecked("another sample does not show that %.80s has just one value", f.Expr)
		}
	}
	return nil
}
