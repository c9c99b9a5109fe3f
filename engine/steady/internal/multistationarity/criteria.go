package multistationarity

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/rat"
)

// criteria rule out two positive steady states in one class, for all parameter values.
var criteria = []Method{ByGrowth, ByDeficiencyZero, ByDeficiencyOne, ByInjectivity, ByBalances, ByEnumeration}

// The terms that one expansion of a determinant may multiply: before the
// searches, and after them. They bound the work alone, and were not tuned.
const glance, earnest = 20_000, 1_000_000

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
	n, err := network.Recover(ctx, m.sys)
	if errors.Is(err, network.ErrNotMassAction) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	s, err := n.Structure(ctx)
	return method == ByDeficiencyZero && s.Deficiency == 0 || method == ByDeficiencyOne && s.DeficiencyOne, err
}

// balanced tries the equations as balances, and the binomial relations with either form of the rest.
func (m *model) balanced(ctx context.Context, work int) (bool, error) {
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
