package pipeline

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/balance"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/reduce"
)

// A LawChange is a law of one model that the other does not have.
type LawChange struct {
	Expr  string `json:"expr"`
	Stage string `json:"stage"`
	// Changes are what the other model adds to its rate of change, and Missing which of its variables that lacks.
	Changes []Change `json:"changes"`
	Missing []string `json:"missing,omitempty"`
	// Follows says that it is a function of the laws before it and those of the
	// other model. The rest count the dimensions that differ.
	Follows bool `json:"follows,omitempty"`
}

// A stagedLaw is a stored law with its formula, and the stage that found it.
type stagedLaw struct {
	formula        *expr.Expr
	stage          string
	brokenByEvents bool
}

func (v *modelVersion) laws(stages []Node) (all []stagedLaw, err error) {
	for _, stage := range stages {
		var stored []Law
		switch r := v.report.Outcome(stage).result.(type) {
		case *LawsResult:
			if stage != Node(Semipositive) || !slices.Contains(stages, Node(Linear)) {
				stored = r.Laws
			}
		case *PolynomialResult:
			for _, law := range r.Laws {
				stored = append(stored, law.Law)
			}
		}
		for _, law := range stored {
			e, err := v.formulas.parse(law.Expr)
			if err != nil {
				return nil, err
			}
			if !slices.ContainsFunc(all, func(other stagedLaw) bool { return expr.Equal(other.formula, e) }) {
				all = append(all, stagedLaw{formula: e, stage: stage.Name(), brokenByEvents: law.BrokenByEvents})
			}
		}
	}
	return all, nil
}

// lostLaws holds each law of one model to the equations of the other. So the
// laws are compared as spaces: another basis of the same space loses nothing.
func lostLaws(ctx context.Context, from, to *modelVersion, stages []Node) (lost []LawChange, err error) {
	own, err := from.laws(stages)
	if err != nil {
		return nil, err
	}
	gone := slices.DeleteFunc(from.system.VariableNames(), func(name string) bool { return slices.Contains(to.system.VariableNames(), name) })
	var drifting []*expr.Expr // for each lost law, its formula; nil if only events break it
	for _, law := range own {
		account, err := to.ledger.Account(law.formula)
		if err != nil && to.ledger.Err() != nil {
			return nil, err
		}
		change := LawChange{Expr: law.formula.String(), Stage: law.stage, Changes: []Change{}}
		change.Missing = slices.DeleteFunc(expr.Symbols(law.formula), func(name string) bool { return !slices.Contains(gone, name) })
		for _, c := range from.news(law.formula, account) {
			if c.Cause != balance.Event || !law.brokenByEvents {
				change.Changes = append(change.Changes, Change{Cause: string(c.Cause), Name: c.Name, Rate: boundedText(c.Rate)})
			}
		}
		switch {
		case len(change.Missing) > 0 || err == nil && !account.Rate.IsZero():
			lost, drifting = append(lost, change), append(drifting, law.formula)
		case len(change.Changes) > 0:
			lost, drifting = append(lost, change), append(drifting, nil)
		}
	}
	if len(lost) < 2 {
		return lost, nil
	}
	others, err := to.laws(stages)
	if err != nil {
		return nil, err
	}
	independent, err := independentOf(ctx, others, drifting, append(gone, to.system.VariableNames()...))
	for i := range lost {
		lost[i].Follows = drifting[i] != nil && !independent[drifting[i]]
	}
	return lost, err
}

// news takes from the changes of a law in another model those that cancel in its
// own. So the reaction that was edited is named, and not its partner.
func (v *modelVersion) news(law *expr.Expr, other balance.Account) []balance.Change {
	if other.Rate == nil || other.Rate.IsZero() {
		return other.Changes
	}
	own, _ := v.ledger.Account(law) // on an error nothing cancels, and all changes are named
	changes := slices.Clone(other.Changes)
	for _, old := range own.Cancelling {
		same := func(c balance.Change) bool { return v.ledger.Difference(c.Rate, old.Rate).IsZero() }
		at := slices.IndexFunc(changes, func(c balance.Change) bool { return c.Cause == old.Cause && c.Name == old.Name })
		if at < 0 {
			at = slices.IndexFunc(changes, same) // under another name
		}
		if at < 0 {
			changes = append(changes, balance.Change{Cause: old.Cause, Name: old.Name, Rate: expr.Neg(old.Rate)})
		} else {
			changes[at].Rate = v.ledger.Difference(changes[at].Rate, old.Rate)
		}
	}
	return slices.DeleteFunc(changes, func(c balance.Change) bool { return c.Rate.IsZero() })
}

// independentOf marks the quantities that are no function of the laws and of those before them.
func independentOf(ctx context.Context, laws []stagedLaw, quantities []*expr.Expr, variables []string) (map[*expr.Expr]bool, error) {
	var all []*expr.Expr
	for _, law := range laws {
		all = append(all, law.formula)
	}
	all = slices.DeleteFunc(append(all, quantities...), func(e *expr.Expr) bool { return e == nil })
	drifts, err := reduce.Drifts(ctx, &ode.System{Variables: constants(variables)}, all)
	independent := map[*expr.Expr]bool{}
	for _, d := range drifts {
		independent[d.Law] = true
	}
	return independent, err
}

// boundedText cuts a formula that is too large to write out. It is then no longer one.
func boundedText(e *expr.Expr) string {
	const mostNodes, shown = 100_000, 2000
	if e.Size() > mostNodes {
		return e.Brief(shown)
	}
	return e.String()
}
