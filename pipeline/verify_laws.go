package pipeline

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/reduce"
)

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
		summands := sortedSummands(e)
		if seen[summands] {
			return fmt.Errorf("%s is given twice", e.Brief(80))
		}
		mark, same := unconditional[law.Expr]
		if !same {
			if err := verifyKind(ctx, a, e, found); err != nil {
				return err
			}
			bySizes, outright := looksUnconditional(a.System, e)
			mark = outright || bySizes && law.Unconditional
		}
		if mark != law.Unconditional {
			return fmt.Errorf("the mark unconditional of %s is wrong", e.Brief(80))
		}
		all[i], isStored[e], seen[summands] = e, true, true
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

// sortedSummands writes a sum regardless of its order.
func sortedSummands(e *expr.Expr) string {
	if e.Kind() != expr.KindSum {
		return e.String()
	}
	var texts []string
	for _, term := range e.Args() {
		texts = append(texts, term.String())
	}
	slices.Sort(texts)
	return strings.Join(texts, " + ")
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
		if len(law.Events) > 0 && !slices.Equal(law.Events, again[i].Events) {
			return fmt.Errorf("the events that break %s are %q", quantities[i].Brief(80), again[i].Events)
		}
		if err := law.checkTotal(a, again[i], values); err != nil {
			return fmt.Errorf("%s: %w", quantities[i].Brief(80), err)
		}
	}
	if len(stored) > 0 {
		a.confirmed("each law is exactly conserved (%d in all), with its total and its mark for events", len(stored))
	}
	return nil
}

// checkTotal compares the stored total and value with those of the law at the start.
func (l *Law) checkTotal(a *audit, want Law, values map[string]float64) error {
	if l.Value != nil && want.Value != nil && !isClose(*l.Value, *want.Value) {
		return fmt.Errorf("the total is %g, not %g", *want.Value, *l.Value)
	}
	if want.Total == nil && (l.Total != nil || l.Value != nil) || want.Value == nil && l.Value != nil {
		return errors.New("the model gives it no such total")
	}
	if l.Total == nil || *l.Total == *want.Total {
		return nil
	}
	got, errGot := a.parse(*l.Total)
	due, errDue := a.parse(*want.Total)
	if err := errors.Join(errGot, errDue); err != nil {
		return err
	}
	// A parameter without a value gets one that no formula favours.
	values = maps.Clone(values)
	for i, name := range expr.Symbols(got, due) {
		if _, given := values[name]; !given {
			values[name] = math.Sqrt(math.Pi + float64(i))
		}
	}
	if !isClose(expr.Float(got, values), expr.Float(due, values)) {
		return fmt.Errorf("the total is %s, not %s", due.Brief(60), got.Brief(60))
	}
	return nil
}

func isClose(got, want float64) bool { return math.Abs(got-want) <= 1e-9*math.Abs(want) }

// verifyKind checks that a stored law, which a new search does not write in the
// same way, is of the kind that its stage finds. Any function of laws is conserved too.
func verifyKind(ctx context.Context, a *audit, law *expr.Expr, found []laws.Law) error {
	varies := expr.Mentions(func(name string) bool { return slices.Contains(a.System.VariableNames(), name) })
	isVariable := func(e *expr.Expr) bool { return e.Kind() == expr.KindSymbol }
	isLogarithm := func(e *expr.Expr) bool {
		return e.Kind() == expr.KindCall && e.Name() == "ln" && isVariable(e.Args()[0])
	}
	var fits bool
	switch a.stage.Name() {
	case "linear":
		fits = isCombination(law, varies, isVariable)
	case "loglinear":
		fits = isCombination(law, varies, func(e *expr.Expr) bool { return isVariable(e) || isLogarithm(e) })
	case "monomial":
		_, factors := law.Factors()
		fits = !slices.ContainsFunc(factors, func(e *expr.Expr) bool { base, _, _ := e.WholePower(); return !isVariable(base) })
	case "semipositive":
		return verifyMoiety(ctx, a.System, law, found)
	default:
		return nil
	}
	if !fits {
		return fmt.Errorf("%s is no %s law", law.Brief(80), a.stage.Name())
	}
	return nil
}

// isCombination reports whether e is a sum of atoms, with coefficients that do not vary.
func isCombination(e *expr.Expr, varies, isAtom func(*expr.Expr) bool) bool {
	switch e.Kind() {
	case expr.KindSum:
		return !slices.ContainsFunc(e.Args(), func(term *expr.Expr) bool { return !isCombination(term, varies, isAtom) })
	case expr.KindProduct:
		varying := slices.DeleteFunc(slices.Clone(e.Args()), func(factor *expr.Expr) bool { return !varies(factor) })
		return len(varying) == 1 && isCombination(varying[0], varies, isAtom)
	}
	return varies(e) && isAtom(e)
}

// verifyMoiety uses that the minimal semi-positive laws are unique, but for
// their scale, which the search fixes.
func verifyMoiety(ctx context.Context, s *ode.System, law *expr.Expr, moieties []laws.Law) error {
	ring, names := s.Ring(), slices.Sorted(slices.Values(expr.Symbols(law)))
	for _, moiety := range moieties {
		if !slices.Equal(names, slices.Sorted(slices.Values(expr.Symbols(moiety.Expr)))) {
			continue
		}
		if difference, err := ring.Fraction(ctx, expr.Sub(law, moiety.Expr)); err != nil || difference.IsZero() {
			return err
		}
	}
	return fmt.Errorf("%s is no minimal semi-positive law", law.Brief(80))
}

// looksUnconditional reports whether a law has no parameter but those in the sizes of compartments.
func looksUnconditional(s *ode.System, law *expr.Expr) (bySizes, outright bool) {
	var sizes []*expr.Expr
	for _, v := range s.Variables {
		sizes = append(sizes, v.Size)
	}
	parameters := slices.DeleteFunc(expr.Symbols(law), func(name string) bool { return slices.Contains(s.VariableNames(), name) })
	inSizes := expr.Symbols(sizes...)
	return !slices.ContainsFunc(parameters, func(name string) bool { return !slices.Contains(inSizes, name) }), len(parameters) == 0
}
