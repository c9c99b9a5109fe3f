package complete

import (
	"context"
	"fmt"

	"github.com/moiety-crn/moiety/engine/internal/components"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// manyVariables is where the determinant and the search, which are cubic, take a
// tenth of a second, and so give way to the rungs that are about linear.
const manyVariables = 60

func (l *ladder) ifLarge(try rung) rung {
	return func(ctx context.Context) (*Result, error) {
		if l.form.Variables <= manyVariables {
			return nil, nil
		}
		return try(ctx)
	}
}

// byFreeRates builds a witness where each term has its own rate constant, and the
// laws are linear. It takes a direction in which the rates stay balanced, and then a
// state at which that direction changes no total.
func (l *ladder) byFreeRates(ctx context.Context) (*Result, error) {
	const draws, mostChecks = 200, 3
	f := l.form
	rates := f.FreeRates(ctx, f.Source.Laws)
	if rates == nil {
		return nil, nil
	}
	laws, ones := make([]lp.Vector, len(f.Laws)), rates.Ones()
	for i, law := range f.Laws {
		for _, t := range law {
			if !f.isLinear(t.Mono) {
				return nil, nil
			}
			laws[i] = append(laws[i], lp.Entry{Index: int(t.Mono[0].Var), Value: t.Coef.Mul(t.Mono.Eval(ones))})
		}
		laws[i] = sparse.Collect(laws[i])
	}
	checks := 0
	for tangent := range rates.Tangents(ctx, draws) {
		shares := make([]rat.Rat, f.Variables)
		for _, e := range tangent {
			shares[e.Index] = e.Value
		}
		point := rates.Place(ctx, laws, shares)
		if point == nil {
			continue
		}
		if witness := f.ByName(rates.SteadyAt(point)); f.checkDegenerate(ctx, witness) == nil {
			return incomplete(&Evidence{Witness: witness}), nil
		}
		checks++
		if checks == mostChecks {
			break
		}
	}
	return nil, nil
}

// The Jacobian of a model is block-diagonal, with a block for each component. So:
//
//   - if one component has no steady state, the model has none;
//   - if each is complete, so is the model;
//   - a degenerate steady state of one is one of the model, but only together with
//     steady states of the others, at the same values of what they share.

func (l *ladder) byComponents(ctx context.Context) (*Result, error) {
	if l.form.Variables <= components.FewVariables {
		return nil, nil
	}
	if split := components.Find(l.model.linked()); split.Pays() {
		return l.combine(ctx, split)
	}
	return nil, nil
}

func (m Model) linked() components.Model {
	return components.Model{System: m.System, Region: m.Region, Laws: m.Laws}
}

// combine returns nil if the model is better tried in one piece.
func (l *ladder) combine(ctx context.Context, split *components.Split) (*Result, error) {
	whole := &Result{Verdict: Complete, Method: ByComponents}
	var open *Result     // for the first component without a verdict
	var particular []int // those with steady states for some parameter values, if not for all
	degenerate := ""
	for c := range split.Len() {
		m := split.Model(c)
		r, err := l.decideComponent(ctx, m)
		if err != nil {
			return nil, err
		}
		name := m.System.Variables[0].Name
		switch r.Verdict {
		case Vacuous:
			if r.Method != ByFarkas && r.Method != BySolver {
				r.Method = ByComponents
			}
			return r, nil
		case Incomplete:
			if r.Witness != nil && degenerate == "" {
				if witness, err := split.Extend(ctx, c, r.Witness); err != nil {
					return nil, err
				} else if witness != nil && l.form.checkDegenerate(ctx, witness) == nil {
					return incomplete(&Evidence{Witness: witness}), nil
				}
			}
			degenerate = name
		case Unknown:
			if open == nil || r.OutOfTime {
				open, r.Why = r, fmt.Sprintf("in the part of the model that has %s, %s", name, r.Why)
			}
		default:
			whole.Modular, whole.Unreached = whole.Modular || r.Modular, whole.Unreached || r.Unreached
			if r.Method == BySolver {
				whole.Method, whole.Solver = BySolver, r.Solver
			}
			if !r.Method.showsSteadyState() {
				particular = append(particular, c)
			}
		}
	}
	if degenerate != "" {
		l.obstacle("the part of the model that has %s has a degenerate steady state, but no exact one of the whole was found to go with it", degenerate)
		if len(l.form.Columns) <= mostColumnsToSearch {
			return nil, nil
		}
		return l.climb(ctx)
	}
	if open != nil {
		return open, nil
	}
	l.reached = !whole.Unreached && !split.ShareConstants(particular)
	whole.Unreached = false
	return whole, nil
}

func (l *ladder) decideComponent(ctx context.Context, m components.Model) (*Result, error) {
	own, err := newLadder(ctx, Model{System: m.System, Laws: m.Laws, Region: m.Region}, (*form).completeness, l.solver)
	if err != nil {
		return nil, err
	}
	// The theorems on balance go first, as they also spare the search for a steady state.
	result, err := own.byBalance(ctx)
	if result != nil || err != nil {
		return result, err
	}
	result, err = own.climb(ctx, own.completenessRungs()...)
	if err != nil || result.Verdict != Complete {
		return result, err
	}
	return own.unlessVacuous(ctx, result)
}

// showsSteadyState reports whether the method, where it finds the laws complete,
// also shows a steady state for all values of the parameters.
func (m Method) showsSteadyState() bool {
	return m == ByDeficiency || m == ByDetailedBalance || m == ByEnumeration
}
