package complete

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/poly"
)

// byDeficiency applies the Deficiency Zero Theorem. In a weakly reversible
// mass-action network of deficiency zero, every positive steady state is complex
// balanced, and its Jacobian is regular on the span of the reactions (Feinberg,
// "The existence and uniqueness of steady states for a class of chemical reaction
// networks"). So the laws are complete if the linear ones cut out just that span.
func (l *ladder) byDeficiency(ctx context.Context) (*Result, error) {
	f := l.form
	if len(f.Columns) > f.Variables || len(l.model.Region.Real) > 0 {
		return nil, nil
	}
	reactions, err := network.Recover(ctx, l.model.System)
	if err != nil {
		return nil, ctx.Err()
	}
	structure, err := reactions.Structure(ctx)
	if err != nil || structure.Deficiency != 0 || !structure.WeaklyReversible {
		return nil, err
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
	return &Result{Verdict: Complete, Method: ByDeficiency}, nil
}

// isLinear reports whether m is one variable times constants.
func (f *form) isLinear(m poly.Monomial) bool {
	variables, _ := m.Split(f.Variables)
	return len(variables) == 1 && variables[0].Exp == 1
}
