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
	"github.com/moiety-crn/moiety/engine/reduce"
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
	return func(ctx context.Context, p *pass) (*LawsResult, error) {
		found, err := find(ctx, p.System)
		if err != nil {
			return nil, err
		}
		stored, err := describeLaws(ctx, p.System, found)
		if err != nil {
			return nil, err
		}
		return &LawsResult{stored, found}, nil
	}
}

// verifyAgainst makes a stage's Verify. No certificate shows that there are no
// more laws, so for that alone it runs the search again.
func verifyAgainst(find lawFinder) func(context.Context, *audit, *LawsResult) error {
	return func(ctx context.Context, a *audit, r *LawsResult) error {
		if err := verifyLaws(ctx, a, r.Laws); err != nil {
			return err
		}
		found, err := find(ctx, a.System)
		if err != nil {
			return err
		}
		return compareLaws(ctx, a, r.Laws, found)
	}
}

// compareLaws holds stored laws, which verifyLaws has passed, against those found afresh.
func compareLaws(ctx context.Context, a *audit, stored []Law, found []laws.Law) error {
	if len(stored) != len(found) {
		return fmt.Errorf("a new search finds %d laws, not %d", len(found), len(stored))
	}
	all, isStored, unconditional := make([]*expr.Expr, 2*len(stored)), map[*expr.Expr]bool{}, map[string]bool{}
	for i, law := range found {
		all[len(stored)+i], unconditional[law.Expr.String()] = law.Expr, law.Unconditional
	}
	seen := map[string]bool{}
	for i, law := range stored {
		e, err := a.parse(law.Expr)
		if err != nil {
			return err
		}
		if seen[law.Expr] {
			return fmt.Errorf("%s is given twice", e.Brief(80))
		}
		if mark, same := unconditional[law.Expr]; same && mark != law.Unconditional {
			return fmt.Errorf("the mark unconditional of %s is wrong", e.Brief(80))
		}
		all[i], isStored[e], seen[law.Expr] = e, true, true
	}
	independent, err := reduce.Drifts(ctx, a.System, all)
	if err != nil {
		return err
	}
	for _, d := range independent {
		if !isStored[d.Law] {
			return fmt.Errorf("the law %s is missing", d.Law.Brief(80))
		}
	}
	a.confirmed("a new search finds as many laws (%d), and none that is independent of these", len(found))
	return nil
}

// verifyLaws checks that stored laws are conserved, and their totals and marks.
func verifyLaws(ctx context.Context, a *audit, stored []Law) error {
	found, quantities := make([]laws.Law, len(stored)), make([]*expr.Expr, len(stored))
	for i, law := range stored {
		e, err := a.parse(law.Expr)
		if err != nil {
			return err
		}
		found[i].Expr, quantities[i] = e, e
	}
	if err := laws.Check(ctx, a.System, quantities); err != nil {
		return err
	}
	again, err := describeLaws(ctx, a.System, found)
	if err != nil {
		return err
	}
	values := a.System.Values()
	for i, law := range stored {
		if law.BrokenByEvents != again[i].BrokenByEvents {
			return fmt.Errorf("the mark broken_by_events of %s is wrong", quantities[i].Brief(80))
		}
		if err := law.checkTotal(a, again[i].Value, values); err != nil {
			return fmt.Errorf("%s: %w", quantities[i].Brief(80), err)
		}
	}
	if len(stored) > 0 {
		a.confirmed("each law is exactly conserved (%d in all), with its total and its mark for events", len(stored))
	}
	return nil
}

// checkTotal compares the stored total and value with the law's value at the start.
func (l *Law) checkTotal(a *audit, want *float64, values map[string]float64) error {
	if l.Total == nil || want == nil {
		return nil
	}
	total, err := a.parse(*l.Total)
	if err != nil {
		return err
	}
	for _, got := range []*float64{new(expr.Float(total, values)), l.Value} {
		if got != nil && math.Abs(*got-*want) > 1e-9*math.Abs(*want) {
			return fmt.Errorf("the total is %g, not %g", *want, *got)
		}
	}
	return nil
}
