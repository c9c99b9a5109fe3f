package multistationarity

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/wegscheider"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/rat"
)

// criteria rule out two positive steady states in one class, for all parameter values.
var criteria = []Method{ByGrowth, ByDeficiencyZero, ByDeficiencyOne, ByDetailedBalance, ByInjectivity, ByBalances, ByEnumeration}

// The terms that one expansion of a determinant may multiply: before the
// searches, and after them. They bound the work alone, and were not tuned.
const glance, earnest = 20_000, 1_000_000

func (m *model) meetsOneOf(ctx context.Context, methods []Method) (bool, error) {
	for _, work := range []int{glance, earnest} {
		for _, method := range methods {
			if holds, err := m.rulesOut(ctx, method, work); err != nil || holds {
				return holds, err
			}
		}
	}
	return false, nil
}

func (m *model) rulesOut(ctx context.Context, method Method, work int) (bool, error) {
	switch {
	case method == ByGrowth:
		growth, err := m.problem.FindGrowth(ctx)
		if growth == nil && err == nil && work != glance {
			growth, err = m.problem.FindWiderGrowth(ctx)
		}
		return growth != nil, err
	case method == ByInjectivity:
		return m.injective(ctx, nil, work)
	case method == ByEnumeration:
		return m.hasOneStateAtMost(ctx)
	case !m.isPositive(): // the others take logarithms
		return false, nil
	case method == ByBalances:
		return m.balanced(ctx, work)
	}
	if err := m.readNetwork(ctx); err != nil || m.network == nil {
		return false, err
	}
	// A class of a detailed balanced network has one positive steady state (Horn and
	// Jackson, "General mass action kinetics").
	if method == ByDetailedBalance {
		return wegscheider.Holds(ctx, m.network)
	}
	// The deficiency theorems allow at most three complexes for each species.
	if len(m.network.Complexes) > 3*m.n {
		return false, nil
	}
	s, err := m.network.Structure(ctx)
	return method == ByDeficiencyZero && s.Deficiency == 0 || method == ByDeficiencyOne && s.DeficiencyOne, err
}

// readNetwork leaves the network nil if the kinetics are not mass action.
func (m *model) readNetwork(ctx context.Context) (err error) {
	if !m.networkRead {
		m.network, err = network.Recover(ctx, m.sys)
		m.networkRead = true
	}
	if errors.Is(err, network.ErrNotMassAction) {
		return nil
	}
	return err
}

// balanced tries the equations as balances, and the binomial relations with either form of the rest.
func (m *model) balanced(ctx context.Context, work int) (bool, error) {
	if err := m.solveBinomials(ctx); err != nil {
		return false, err
	}
	try := func(relations []lp.Vector, balances []balance) (bool, error) {
		s := m.newStack(ctx, relations)
		s.addBalances(balances)
		outcome, err := pencil.Regular(ctx, s.square(), work)
		return err == nil && outcome == pencil.OneSign, err
	}
	if holds, err := try(nil, m.written); holds || err != nil || !m.universal {
		return holds, err
	}
	if holds, err := try(m.relations, m.reduced); holds || err != nil || len(m.relations) == 0 {
		return holds, err
	}
	if holds, err := try(m.relations, m.written); holds || err != nil {
		return holds, err
	}
	return m.injective(ctx, m.relations, work)
}

// withSigns returns v times the sign, or times both if that is unknown.
func withSigns(v lp.Vector, sign int) []lp.Vector {
	if sign == 0 {
		return []lp.Vector{v, lp.Scale(v, one.Neg())}
	}
	return []lp.Vector{lp.Scale(v, rat.Int(int64(sign)))}
}
