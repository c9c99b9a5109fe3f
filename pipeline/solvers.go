package pipeline

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/internal/usage"
	"github.com/moiety-crn/moiety/plugins"
)

// backEnds are the outside solvers of one Checker, shared by all its models.
type backEnds struct{ host *plugins.Host }

// openBackEnds checks the names in o.Solvers, and starts nothing.
func openBackEnds(o Options) (*backEnds, error) {
	host, err := plugins.Open(o.Solvers...)
	if err != nil {
		return nil, fmt.Errorf("--solver: %w", err)
	}
	return &backEnds{host}, nil
}

func (b *backEnds) close() { b.host.Close() }

// solver returns the solver for real formulas, or nil if the user wants none.
func (p *pass) solver() logic.Solver {
	if slices.Contains(p.Options.Solvers, plugins.None) {
		return nil
	}
	return stageSolver{Solver: p.backEnds.host, pass: p}
}

// A stageSolver counts a solver's share of the stage's budget in processor time.
type stageSolver struct {
	logic.Solver
	pass *pass
}

// Allow returns the context for one question. It also ends shortly before the
// stage's deadline, so that the stage can say what it has. Another run might
// then get further, so the stage counts as cut short.
func (s stageSolver) Allow(ctx context.Context, share func(budget time.Duration) time.Duration) (context.Context, context.CancelFunc) {
	deadline, _ := ctx.Deadline()
	clock, stopClock := context.WithTimeout(ctx, time.Until(deadline)*19/20)
	ctx, cancel := usage.WithAllowance(clock, share(s.pass.Options.Timeout))
	return ctx, func() {
		if clock.Err() != nil {
			s.pass.cutShort.Store(true)
		}
		cancel()
		stopClock()
	}
}

// groebnerBackEnd returns the back end that the user named for Gröbner bases,
// or nil for the built-in engine.
func (p *pass) groebnerBackEnd(ctx context.Context) groebner.Backend {
	return p.backEnds.host.Groebner(ctx)
}
