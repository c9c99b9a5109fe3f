package pipeline

import (
	"context"
	"time"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/steady"
)

// Multistationarity decides whether the same totals can have two positive steady states.
var Multistationarity = define(stageSpec[steady.Multistationarity]{
	Name:   "multistationarity",
	Doc:    "decide whether the same totals can have two positive steady states",
	Run:    onSteadyStates(decideMultistationarity),
	Verify: verifyMultistationarity,
	Properties: map[string]func(*steady.Multistationarity) bool{
		"multistationary": func(r *steady.Multistationarity) bool { return r.Verdict == steady.Yes },
		"monostationary":  func(r *steady.Multistationarity) bool { return r.Verdict == steady.No },
	},
})

func decideMultistationarity(ctx context.Context, p *pass) (*steady.Multistationarity, error) {
	solver := p.solver()
	if solver != nil {
		solver = halfBudgetSolver{solver}
	}
	return steady.DecideMultistationarity(ctx, p.System, solver)
}

// A halfBudgetSolver gives up in time for the stage to say why it has no verdict.
type halfBudgetSolver struct{ logic.Solver }

func (s halfBudgetSolver) Decide(ctx context.Context, f logic.Formula) (logic.Decision, error) {
	deadline, _ := ctx.Deadline()
	ctx, cancel := context.WithTimeout(ctx, time.Until(deadline)/2)
	defer cancel()
	return s.Solver.Decide(ctx, f)
}

func verifyMultistationarity(ctx context.Context, a *audit, r *steady.Multistationarity) error {
	switch err := r.Check(ctx, a.System); {
	case err != nil:
		return err
	case r.Verdict == steady.Unknown:
		a.unchecked("there is no verdict to check")
	case r.Verdict == steady.Yes:
		a.confirmed("yes: both states are exact positive steady states, with the same totals")
	case r.Method == steady.BySolver:
		a.trusted("no, says %s", r.Solver)
	default:
		a.confirmed("no: the criterion %q holds", r.Method)
	}
	return nil
}
