package pipeline

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady"
)

// Multistationarity decides whether the same totals can have two positive steady states.
var Multistationarity = define(stageSpec[steady.Multistationarity]{
	Name:    "multistationarity",
	Doc:     "decide whether the same totals can have two positive steady states",
	Uses:    []Node{Equilibria},
	Default: always,
	Run:     decideMultistationarity,
	Verify:  verifyMultistationarity,
	Properties: map[string]func(*steady.Multistationarity) bool{
		"multistationary": func(r *steady.Multistationarity) bool { return r.Verdict == steady.Yes },
		"monostationary":  func(r *steady.Multistationarity) bool { return r.Verdict == steady.No },
	},
})

func decideMultistationarity(ctx context.Context, p *pass) (*steady.Multistationarity, error) {
	if err := p.needWholeFlow(); err != nil {
		return nil, err
	}
	if len(p.System.Variables) == 0 {
		return nil, skip("the model has no variables")
	}
	options := steady.MultistationarityOptions{Brief: !p.Options.asksForMultistationarity(), OwnStates: ownStates(p)}
	if options.Brief {
		options.MostVariables = mostVariablesByDefault
	}
	if !options.Brief && p.solver() != nil {
		options.Solver = halfBudgetSolver{Solver: p.backEnds.host, pass: p}
	}
	r, err := options.Decide(ctx, p.System)
	if n := len(p.System.Variables); options.Brief && n > mostVariablesByDefault && errors.Is(err, poly.ErrTooLarge) {
		return nil, skip("the quick methods do not decide, and with %d variables the others run only when named; try --stages multistationarity", n)
	}
	if r != nil && options.Brief {
		adviseLongerSearch(&r.Why)
		if r.AsWritten != nil {
			adviseLongerSearch(&r.AsWritten.Why)
		}
	}
	if r != nil {
		p.assumeNoZero(r.Caveats)
		warnOfRequirements(p, r)
	}
	return r, err
}

// mostVariablesByDefault keeps the default stages quick on large models.
// It was not tuned.
const mostVariablesByDefault = 200

// asksForMultistationarity is false where the stage runs only as a default one.
func (o Options) asksForMultistationarity() bool {
	return len(o.Stages) > 0 || slices.Contains(o.Require, "multistationary") || slices.Contains(o.Require, "monostationary")
}

func adviseLongerSearch(why *string) {
	if *why != "" {
		*why += "; this was the brief search, and --stages multistationarity makes a longer one"
	}
}

// ownStates returns nil unless the stage Equilibria has listed them.
func ownStates(p *pass) []map[string]float64 {
	equilibria := Equilibria.in(p)
	if equilibria == nil {
		return nil
	}
	states := []map[string]float64{}
	for _, state := range equilibria.States {
		states = append(states, state.Values)
	}
	return states
}

// warnOfRequirements says so if a required property holds in the papers' sense alone.
func warnOfRequirements(p *pass, r *steady.Multistationarity) {
	property := map[steady.Verdict]string{steady.Yes: "multistationary", steady.No: "monostationary"}[r.Verdict]
	switch meant := r.Meant(); {
	case !slices.Contains(p.Options.Require, property):
	case meant.Verdict != r.Verdict:
		p.warn("%q holds with every variable positive and every equation binding; for the model as written, multistationarity is %q", property, meant.Verdict)
	case meant.Method == steady.ByGrowth:
		p.warn("%q holds only vacuously: there is no positive steady state", property)
	}
}

// A halfBudgetSolver leaves time for the second reading of the model. It is the
// last resort, so a stage that it fails for want of time is cut short.
type halfBudgetSolver stageSolver

func (s halfBudgetSolver) Decide(ctx context.Context, f logic.Formula) (logic.Decision, error) {
	ctx, cancel := stageSolver(s).Allow(ctx, func(budget time.Duration) time.Duration { return budget / 2 })
	defer cancel()
	decision, err := s.Solver.Decide(ctx, f)
	if decision.Verdict == logic.Unknown && ctx.Err() != nil {
		s.pass.cutShort.Store(true)
	}
	return decision, err
}

func verifyMultistationarity(ctx context.Context, a *audit, r *steady.Multistationarity) error {
	if err := r.Check(ctx, a.System); err != nil {
		return err
	}
	recordMultistationarity(a, "", r)
	if r.AsWritten != nil {
		recordMultistationarity(a, "as written, ", r.Meant())
	}
	return nil
}

func recordMultistationarity(a *audit, sense string, r *steady.Multistationarity) {
	switch {
	case r.Verdict == steady.Unknown:
		a.unchecked("%sthere is no verdict to check", sense)
	case r.Verdict == steady.Yes && r.Witness.Radius > 0:
		a.confirmed("%syes: an interval test puts a steady state in each of two boxes, with the same totals", sense)
	case r.Verdict == steady.Yes:
		a.confirmed("%syes: both states are exact steady states, with the same totals", sense)
	case r.Method == steady.BySolver:
		a.trusted("%sno, says %s", sense, r.Solver)
	default:
		a.confirmed("%sno: the criterion %q holds", sense, r.Method)
	}
}
