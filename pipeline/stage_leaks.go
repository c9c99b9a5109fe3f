package pipeline

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/balance"
	"github.com/moiety-crn/moiety/engine/expr"
)

// Leaks finds the pools that would be moieties but for one or two reactions.
var Leaks = define(stageSpec[LeaksResult]{
	Name:   "leaks",
	Doc:    "find pools that would be conserved but for one or two reactions",
	Run:    findLeaks,
	Verify: verifyLeaks,
	Properties: map[string]func(*LeaksResult) bool{
		"no-suspicious-leak": func(r *LeaksResult) bool {
			return !slices.ContainsFunc(r.Leaks, func(l Leak) bool { return l.Kind == string(balance.Suspicious) })
		},
	},
})

// A LeaksResult has the likeliest mistakes first.
type LeaksResult struct {
	Leaks []Leak `json:"leaks"`
	// Exhaustive is false if a limit kept some reactions, or pairs of them, from being tried.
	Exhaustive bool `json:"exhaustive"`
	// Definitions name parts of this result's rates, each after those it uses.
	Definitions []expr.Definition `json:"definitions,omitempty"`
}

// A Leak is a stored balance.Leak.
type Leak struct {
	Expr     string   `json:"expr"`
	Kind     string   `json:"kind"` // suspicious, possible or turnover
	Changes  []Change `json:"changes"`
	Suspects []string `json:"suspects,omitempty"`
}

func findLeaks(ctx context.Context, p *pass) (*LeaksResult, error) {
	found, exhaustive, err := balance.Leaks(ctx, p.System)
	if err != nil {
		return nil, err
	}
	var w formulaWriter
	r := &LeaksResult{Leaks: make([]Leak, len(found)), Exhaustive: exhaustive}
	for i, leak := range found {
		r.Leaks[i] = Leak{Expr: leak.Pool.String(), Kind: string(leak.Kind), Changes: w.changes(leak.Changes), Suspects: leak.Suspects}
	}
	r.Definitions = w.abbreviate(p.System, "part")
	return r, nil
}

// verifyLeaks checks each leak by itself, and that none is suppressed by a new search.
func verifyLeaks(ctx context.Context, a *audit, r *LeaksResult) error {
	read := readerWith(r.Definitions)
	for _, leak := range r.Leaks {
		pool, err := a.parse(leak.Expr)
		if err != nil {
			return err
		}
		if len(leak.Changes) == 0 {
			return fmt.Errorf("nothing is said to change %s", pool.Brief(80))
		}
		if err := verifyChanges(ctx, a, pool, read, leak.Changes, nil); err != nil {
			return err
		}
	}
	again, _, err := balance.Leaks(ctx, a.System)
	if err != nil {
		return err
	}
	if r.Exhaustive && len(again) > len(r.Leaks) {
		return fmt.Errorf("a new search finds %d leaks, not %d", len(again), len(r.Leaks))
	}
	a.confirmed("each pool is changed by just what is named, at those rates (%d in all)", len(r.Leaks))
	if len(r.Leaks) > 0 {
		a.unchecked("how likely each is a mistake, which is a guess")
	}
	return nil
}
