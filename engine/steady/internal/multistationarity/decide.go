// Package multistationarity decides whether, for some values of the parameters,
// two positive steady states agree on all linear conservation laws.
//
// A no comes from one of the criteria (criteria.go, injective.go, balance.go) or
// from a solver. A yes comes from a search (own.go, pairs.go, ratios.go, fold.go),
// which only proposes: witness.go concludes in fractions, and box.go in intervals.
package multistationarity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/logic"
)

// A step returns nil if it does not decide.
type step func(context.Context) (*Result, error)

// Means are what a decision may use.
type Means struct {
	Solver logic.Solver // may be nil
	// Brief leaves out the long searches, the large determinants and the solver.
	Brief bool
	// OwnStates, unless nil, spares the search for the model's own steady states.
	OwnStates []map[string]float64
	// MostVariables, unless 0, is the largest component that gets more than the steps of about linear cost.
	MostVariables int
}

// Decide takes the cheap steps first.
func Decide(ctx context.Context, scope Scope, means Means) (*Result, error) {
	if err := means.refuseEarly(scope); err != nil {
		return nil, err
	}
	m, err := newModel(ctx, scope)
	if err != nil {
		return nil, err
	}
	steps := append(m.largeSteps(means),
		m.byCriteria(glance, ByGrowth, ByDeficiencyZero, ByDeficiencyOne, ByInjectivity, ByBalances, ByDetailedBalance),
		func(ctx context.Context) (*Result, error) { return nil, m.solveBinomials(ctx) },
		m.bySearches(m.ownSearches(means.OwnStates)...),
		m.byCriteria(glance, ByEnumeration),
		m.bySearches(m.searchNearOwn, m.searchRatios, m.searchAlongNullVectors),
	)
	if means.Brief {
		steps = append(steps, m.byFallback)
	} else {
		steps = append(steps,
			m.bySearches(m.searchAtFold, m.searchPairs),
			m.byFallback,
			m.byCriteria(earnest, ByGrowth, ByInjectivity, ByBalances),
			func(ctx context.Context) (*Result, error) { return m.ask(ctx, means.Solver) },
		)
	}
	for _, try := range steps {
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
				return &Result{Verdict: No, Method: method, AnyExponent: method == ByInjectivity && m.signsSuffice(ctx)}, nil
			}
		}
		return nil, nil
	}
}

// A search returns a witness without a flaw, or nil. It leaves others in the model's fallback.
type search func(context.Context) (*Witness, error)

// bySearches settles for the fallback where no better witness is to be had.
func (m *model) bySearches(searches ...search) step {
	return func(ctx context.Context) (*Result, error) {
		for _, find := range searches {
			w, err := find(ctx)
			switch best := m.fallback; {
			case w != nil:
				return m.yes(ctx, w), nil
			case err != nil && best == nil:
				return nil, err
			case best == nil:
			case err != nil, best.Isolated && best.OwnValues:
				return m.yes(ctx, best), nil
			case best.Isolated && m.needsOddity(ctx):
				best.Unavoidable = true
				return m.yes(ctx, best), nil
			}
		}
		return nil, nil
	}
}

func (m *model) byFallback(ctx context.Context) (*Result, error) { return m.yes(ctx, m.fallback), nil }

// mostVariablesToShorten bounds the cubic cost of a box that only has shorter numbers: 4 s at 600 variables.
const mostVariablesToShorten = 200

// yes gives a witness in fractions if it can, and beside it a box if that is
// nearer to the model's values, or shorter. It returns nil without a witness.
func (m *model) yes(ctx context.Context, w *Witness) *Result {
	if w == nil {
		return nil
	}
	r := &Result{Verdict: Yes, Method: ByWitness, Witness: w}
	switch {
	case w.Radius == 0 && w.Isolated && !w.isShort() && !w.OwnValues && m.n <= mostVariablesToShorten:
		if box := m.enclose(ctx, w.floats()); box != nil && box.flaws() <= w.flaws() {
			r.Nearby = box
		}
	case w.Radius > 0 && !m.hasCalls():
		if exact := m.exactLike(ctx, w); exact != nil {
			r.Witness, r.Nearby = exact, w
		}
	}
	if r.Nearby != nil {
		r.Witness.Unavoidable, r.Nearby.Unavoidable = w.Unavoidable, w.Unavoidable
	}
	return r
}

func (m *model) whyUnknown() string {
	why := "no pair of steady states was found, and " + m.obstacle
	if m.completeness != nil && m.completeness.Verdict == complete.Incomplete {
		return why + "; but some steady state is degenerate, as one is at the edge of a switch"
	}
	return why
}

// Check tests the witnesses of a yes, or the criterion of a no afresh.
func Check(ctx context.Context, scope Scope, r *Result) error {
	claimsMore := r.Witness != nil || r.Nearby != nil || r.AnyExponent
	if !claimsMore && (r.Verdict == Unknown || r.Verdict == No && r.Method == BySolver && r.Solver != "") {
		return nil
	}
	m, err := newModel(ctx, scope)
	switch {
	case err != nil:
		return err
	case r.Verdict == Yes && r.Witness != nil && !r.AnyExponent:
		if err := m.checkWitness(ctx, r.Witness); err != nil || r.Nearby == nil {
			return err
		}
		return m.checkWitness(ctx, r.Nearby)
	case r.Verdict != No || r.Witness != nil || r.Nearby != nil || !slices.Contains(criteria, r.Method) && r.Method != ByComponents:
		return fmt.Errorf("the verdict %q does not go with its evidence", r.Verdict)
	case r.AnyExponent && !m.signsSuffice(ctx):
		return cmp.Or(ctx.Err(), errors.New("the signs of the derivatives alone do not decide"))
	}
	if holds, err := m.confirms(ctx, r.Method); err != nil || holds {
		return err
	}
	return fmt.Errorf("the criterion %q does not hold", r.Method)
}
