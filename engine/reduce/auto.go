package reduce

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// autoWork bounds the search, in units of about 3 ns.
const autoWork = 1e9

// algebraWork is about that of building a reduced model, for each of its variables.
const algebraWork = 1e5

// Auto eliminates variables by the linear laws, and then removes as many fast ones
// as it can within the tolerance. It tries the variables that stay nearest to their
// quasi-steady state along the model's own solution, one after another, and keeps
// each with which the simulated error of the reduced model is still small enough.
func Auto(ctx context.Context, s *ode.System, o Settings) (*Approximation, error) {
	base, err := Eliminate(ctx, s, Options{Keep: o.Keep})
	if err != nil {
		return nil, err
	}
	base = withoutNoLaw(base)
	ref, err := newReference(ctx, s, o.Until)
	if len(s.Events) > 0 && err == nil {
		err = fmt.Errorf("a simulation would leave out the event %s; try --fast or --limit", s.Events[0].Name)
	}
	if errors.Is(err, errNoValue) || ctx.Err() != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("--auto: %w", err))
	} else if err != nil {
		base.Notes = append(base.Notes, ode.Note{Kind: ode.Warning, Text: fmt.Sprintf("only laws are used, and no fast variable is removed: %v", err)})
		return &Approximation{System: base}, nil
	}
	// Little may pass as the initial layer, or a slow variable could be removed for moving only early.
	ref.mostLayer, ref.trialWork = 0.01, min(simulationWork, 20*ref.solver.Work+1e7)
	// A law that shares variables with others, as that of a substrate does with those of its
	// enzymes, couples their fast equations. They may be solvable only if it is left for last.
	apart, err := eliminate(ctx, s, Options{Keep: o.Keep}, disjoint)
	if err != nil {
		return nil, err
	}
	bases := []*ode.System{base}
	if len(apart.Variables) > len(base.Variables) {
		bases = append(bases, withoutNoLaw(apart))
	}
	var best *Approximation
	fewest, work := len(base.Variables), int64(autoWork)
	for k, start := range bases {
		search := &search{ctx: ctx, whole: s, base: start, settings: o, reference: ref, mostWork: work / int64(len(bases)-k)}
		a, err := search.best()
		if err != nil {
			return nil, err
		}
		if work -= search.work; a != nil && len(a.System.Variables) < fewest {
			best, fewest = a, len(a.System.Variables)
		}
	}
	if best != nil {
		return best, ctx.Err()
	}
	base.Notes = append(base.Notes, ode.Note{Kind: ode.Remark, Text: fmt.Sprintf(
		"no fast variable was found that can be removed within the tolerance of %.3g%% until time %.3g", 100*o.tolerance(), ref.until)})
	a := &Approximation{System: base}
	if run := ref.try(ctx, base, 0, 0); run.failure == nil && run.worst <= o.tolerance() {
		a.Comparison = ref.compare(run)
	}
	return a, ctx.Err()
}

func withoutNoLaw(s *ode.System) *ode.System {
	s.Notes = slices.DeleteFunc(s.Notes, func(n ode.Note) bool { return n.Text == noLaw })
	return s
}

// disjoint returns laws that share no variable, the shortest first.
func disjoint(r *reducer, laws []Drift) []Drift {
	slices.SortStableFunc(laws, func(a, b Drift) int { return len(r.slopes(a.Law)) - len(r.slopes(b.Law)) })
	var taken []string
	return slices.DeleteFunc(laws, func(d Drift) bool {
		names := slices.DeleteFunc(expr.Symbols(d.Law), func(name string) bool { return !r.isVariable(name) })
		if slices.ContainsFunc(names, func(name string) bool { return slices.Contains(taken, name) }) {
			return true
		}
		taken = append(taken, names...)
		return false
	})
}
