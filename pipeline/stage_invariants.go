package pipeline

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady"
)

// Invariants finds the relations that hold among the measured variables at every steady state.
var Invariants = define(stageSpec[InvariantsResult]{
	Name:    "invariants",
	Doc:     "find steady-state relations among the species given to --measure",
	Default: func(o Options) bool { return len(o.Measure) > 0 },
	Run:     onGenericSteadyStates(findInvariants),
	Verify:  verifyInvariants,
	Properties: map[string]func(*InvariantsResult) bool{
		"has-invariant": func(r *InvariantsResult) bool { return len(r.Positive) > 0 && r.Positive[0] != "1" },
	},
})

// InvariantsResult is the result of the stage Invariants: a stored steady.Invariants.
type InvariantsResult struct {
	Measured []string `json:"measured"`
	// Invariants hold at all steady states, and Positive at the positive ones. The
	// second is nil if the stage ran out of time. Each is 1 if there is no such state.
	Invariants []string `json:"invariants"`
	Positive   []string `json:"positive"`
	Proof      string   `json:"proof"` // "exact", or "probabilistic" if a list is empty
	Removed    int      `json:"intermediates_removed"`
	// Definitions name parts of this result's formulas, each after those it uses.
	Definitions []expr.Definition `json:"definitions,omitempty"`
}

func findInvariants(ctx context.Context, p *pass) (*InvariantsResult, error) {
	if len(p.Options.Measure) == 0 {
		return nil, refuse("needs the species that can be measured; name them with --measure")
	}
	measured, err := variableIndices(p.System, p.Options.Measure)
	if err != nil {
		return nil, refuse("--measure: %v", err)
	}
	found, err := steady.FindInvariants(ctx, p.System, steady.Measurement{Variables: measured})
	if err != nil {
		return nil, err
	}
	var w formulaWriter
	result := &InvariantsResult{Invariants: w.list(found.Generators), Proof: proofName(len(found.Generators) > 0), Removed: found.Removed}
	for _, v := range measured {
		result.Measured = append(result.Measured, p.System.Variables[v].Name)
	}
	if found, err = steady.FindInvariants(ctx, p.System, steady.Measurement{Variables: measured, Positive: true}); err == nil {
		result.Positive = w.list(found.Generators)
	}
	result.Definitions = w.abbreviate(p.System, "coefficient")
	return result, err
}

// variableIndices finds variables by their ids, or else by labels that only one has.
func variableIndices(s *ode.System, names []string) (indices []int, err error) {
	ids := s.VariableNames()
	for _, name := range names {
		labelled := func(v ode.Variable) bool { return v.Label == name && name != "" }
		v := slices.Index(ids, name)
		if v < 0 {
			if v = slices.IndexFunc(s.Variables, labelled); v < 0 {
				return nil, fmt.Errorf("%q is no variable of the model%s", name, expr.DidYouMean(name, ids))
			} else if slices.ContainsFunc(s.Variables[v+1:], labelled) {
				return nil, fmt.Errorf("several variables are called %q; give an id, such as %s", name, ids[v])
			}
		}
		indices = append(indices, v)
	}
	slices.Sort(indices)
	return slices.Compact(indices), nil
}

func verifyInvariants(ctx context.Context, a *audit, r *InvariantsResult) error {
	measured, err := variableIndices(a.System, r.Measured)
	if err != nil {
		return err
	}
	read := readerWith(r.Definitions)
	check := func(texts []string, positive bool, where string) error {
		claimed := steady.Invariants{Generators: read.list("invariant", texts), Removed: r.Removed}
		if read.err != nil {
			return read.err
		}
		return a.checked(claimed.Check(ctx, a.System, steady.Measurement{Variables: measured, Positive: positive}),
			"the invariants of "+where+" are those found at new random parameters modulo a prime")
	}
	if err := check(r.Invariants, false, "all steady states"); err != nil || r.Positive == nil && a.Report.Outcome(a.stage).Status == Timeout {
		return err
	}
	return check(r.Positive, true, "the positive steady states")
}
