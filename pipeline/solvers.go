package pipeline

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/logic"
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
	return p.backEnds.host
}

// groebnerBackEnd returns the back end that the user named for Gröbner bases,
// or nil for the built-in engine.
func (p *pass) groebnerBackEnd(ctx context.Context) groebner.Backend {
	return p.backEnds.host.Groebner(ctx)
}
