package complete

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/wegscheider"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/poly"
)

// In a complex-balanced mass-action network, positive steady states exist, and the
// Jacobian of each is regular on the span of the reactions (Horn and Jackson,
// "General mass action kinetics"; Feinberg, "Foundations of Chemical Reaction
// Network Theory"). So the laws are complete if the linear ones cut out just that
// span. A network is complex balanced for all parameter values
//
//   - if it is weakly reversible and has deficiency zero, or
//   - if it is reversible, and its constants, as formulas, meet Wegscheider's
//     conditions for detailed balance.

func (l *ladder) byBalance(ctx context.Context) (*Result, error) {
	f := l.form
	if len(f.Columns) > f.Variables || len(l.model.Region.Real) > 0 {
		return nil, nil
	}
	reactions, err := network.Recover(ctx, l.model.System)
	if err != nil {
		return nil, ctx.Err()
	}
	// With deficiency zero there are at most two complexes for each species.
	if len(reactions.Complexes) > 2*f.Variables && !wegscheider.IsReversible(reactions) {
		return nil, nil
	}
	structure, err := reactions.Structure(ctx)
	if err != nil || !structure.WeaklyReversible {
		return nil, err
	}
	method := ByDeficiency
	if structure.Deficiency != 0 {
		method = ByDetailedBalance
		if balanced, err := wegscheider.Holds(ctx, reactions); !balanced {
			return nil, err
		}
	}
	var linear []*expr.Expr
	for k, law := range f.Laws {
		if !slices.ContainsFunc(law, func(t poly.Term) bool { return !f.isLinear(t.Mono) }) {
			linear = append(linear, f.Source.Laws[k])
		}
	}
	if len(linear) != f.Variables-structure.Rank || !f.areConserved(linear) {
		return nil, nil
	}
	if block, err := f.regularLawMinor(ctx, linear); block == nil {
		return nil, err
	}
	return &Result{Verdict: Complete, Method: method}, nil
}

// isLinear reports whether m is one variable times constants.
func (f *form) isLinear(m poly.Monomial) bool {
	variables, _ := m.Split(f.Variables)
	return len(variables) == 1 && variables[0].Exp == 1
}
