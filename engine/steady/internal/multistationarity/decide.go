// Package multistationarity decides whether, for some values of the parameters,
// two positive steady states agree on all linear conservation laws.
//
// A no comes from one of the criteria (criteria.go, injective.go, balance.go) or
// from a solver. A yes comes from a search (ratios.go, fold.go, pairs.go), which
// only proposes: witness.go concludes.
package multistationarity

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A step returns nil if it does not decide.
type step func(context.Context) (*Result, error)

// Decide takes the cheap steps first. The solver may be nil.
func Decide(ctx context.Context, sys *ode.System, solver logic.Solver) (*Result, error) {
	m, err := newModel(ctx, sys)
	if err != nil {
		return nil, err
	}
	for _, try := range []step{
		m.byCriteria(glance, criteria...),
		m.byWitness,
		m.byCriteria(earnest, ByGrowth, ByInjectivity, ByBalances),
		func(ctx context.Context) (*Result, error) { return m.ask(ctx, solver) },
	} {
		if r, err := try(ctx); r != nil || err != nil {
			return r, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return &Result{Verdict: Unknown, Why: m.whyUnknown()}, nil
}

func (m *model) byCriteria(work int, methods ...Method) step {
	return func(ctx context.Context) (*Result, error) {
		for _, method := range methods {
			holds, err := m.rulesOut(ctx, method, work)
			if err != nil {
				return nil, err
			}
			if holds {
				return &Result{Verdict: No, Method: method}, nil
			}
		}
		return nil, nil
	}
}

// byWitness settles for a degenerate one if it meets no other.
func (m *model) byWitness(ctx context.Context) (*Result, error) {
	if m.call() != nil {
		return nil, nil
	}
	for _, search := range []func(context.Context) (*Witness, error){m.searchRatios, m.searchAtFold, m.searchPairs} {
		w, err := search(ctx)
		if w != nil {
			return yes(w), nil
		}
		if err != nil && m.degenerate == nil {
			return nil, err
		}
	}
	return yes(m.degenerate), nil
}

func (m *model) whyUnknown() string {
	why := "no pair of steady states was found, and " + m.obstacle
	if call := m.call(); call != nil {
		why = fmt.Sprintf("no pair of steady states can be sought, as %s has no exact value, and %s", call.Brief(60), m.obstacle)
	}
	switch m.completeness.Verdict {
	case complete.Complete:
		return why + "; but no positive steady state is degenerate, which speaks against a switch"
	case complete.Incomplete:
		return why + "; but some positive steady state is degenerate, which speaks for a switch"
	}
	return why
}

// Check tests the witness of a yes, or the criterion of a no afresh.
func Check(ctx context.Context, sys *ode.System, r *Result) error {
	m, err := newModel(ctx, sys)
	switch {
	case err != nil:
		return err
	case r.Verdict == Yes && r.Witness != nil:
		isolated, err := m.examine(ctx, r.Witness)
		if err == nil && isolated != r.Witness.Isolated {
			return fmt.Errorf("that the states are isolated is %t", isolated)
		}
		return err
	case r.Witness == nil && (r.Verdict == Unknown || r.Verdict == No && r.Method == BySolver && r.Solver != ""):
		return nil
	case r.Verdict != No || r.Witness != nil || !slices.Contains(criteria, r.Method):
		return fmt.Errorf("the verdict %q does not go with its evidence", r.Verdict)
	}
	for _, work := range []int{glance, earnest} {
		if holds, err := m.rulesOut(ctx, r.Method, work); err != nil || holds {
			return err
		}
	}
	return fmt.Errorf("the criterion %q does not hold", r.Method)
}
