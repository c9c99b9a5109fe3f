package pipeline

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Law is a conserved quantity, as the stages that find laws store it.
type Law struct {
	Expr string `json:"expr"`
	// Total is the law at the start, as a formula in the parameters. It is null if
	// an initial value is missing, or the law is not defined there.
	Total *string `json:"total"`
	// Value is Total at the model's values, rounded.
	Value *float64 `json:"value,omitempty"`
	// Unconditional tells whether the law is free of parameters, apart from the
	// compartment sizes that turn concentrations into amounts.
	Unconditional  bool     `json:"unconditional"`
	BrokenByEvents bool     `json:"broken_by_events"`
	Events         []string `json:"events,omitempty"` // those that can change it
}

// maxFormulaNodes bounds a formula that is written out without definitions.
const maxFormulaNodes = 1 << 21

// describeLaws adds to laws what the model's initial values and events say about them.
func describeLaws(ctx context.Context, s *ode.System, found []laws.Law) ([]Law, error) {
	stored, quantities := make([]Law, len(found)), make([]*expr.Expr, len(found))
	if len(found) == 0 {
		return stored, nil
	}
	for i, law := range found {
		if quantities[i] = law.Expr; law.Expr.Size() > maxFormulaNodes {
			return nil, fmt.Errorf("the law %s is %w", law.Expr.Brief(60), poly.ErrTooLarge)
		}
	}
	totals, err := laws.Totals(ctx, s, quantities)
	if err != nil {
		return nil, err
	}
	broken, err := laws.BrokenBy(ctx, s, quantities)
	if err != nil {
		return nil, err
	}
	values := s.Values()
	for i, law := range found {
		stored[i] = Law{Expr: law.Expr.String(), Unconditional: law.Unconditional, BrokenByEvents: len(broken[i]) > 0}
		for _, event := range broken[i] {
			stored[i].Events = append(stored[i].Events, s.Events[event].Name)
		}
		stored[i].setTotal(totals[i], values)
	}
	return stored, ctx.Err()
}

func (l *Law) setTotal(total *expr.Expr, values map[string]float64) {
	if total == nil || total.Size() > maxFormulaNodes {
		return
	}
	value := expr.Float(total, values)
	if !math.IsNaN(value) && !math.IsInf(value, 0) {
		l.Total, l.Value = new(total.String()), &value
	} else if slices.ContainsFunc(expr.Symbols(total), func(name string) bool { _, ok := values[name]; return !ok }) {
		l.Total = new(total.String())
	}
}

// A LawsResult is the result of a stage that finds laws of one kind.
type LawsResult struct {
	Laws []Law `json:"laws"`

	laws []laws.Law
}

type lawFinder = func(context.Context, *ode.System) ([]laws.Law, error)

// findLaws makes a stage's Run of an engine function.
func findLaws(find lawFinder) func(context.Context, *pass) (*LawsResult, error) {
	return findLawsInTime(func(ctx context.Context, s *ode.System) ([]laws.Law, error) {
		found, err := find(ctx, s)
		if err != nil {
			return nil, err
		}
		return found, nil
	})
}

// findLawsInTime is findLaws for a function whose laws stand even if they come with the end of its time.
func findLawsInTime(find lawFinder) func(context.Context, *pass) (*LawsResult, error) {
	return func(ctx context.Context, p *pass) (*LawsResult, error) {
		found, cut := find(ctx, p.System)
		if cut != nil {
			if len(found) == 0 || ctx.Err() == nil {
				return nil, cut
			}
			ctx = context.WithoutCancel(ctx)
		}
		stored, err := describeLaws(ctx, p.System, found)
		if err != nil {
			return nil, err
		}
		return &LawsResult{stored, found}, cut
	}
}
