package complete

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Verify checks the evidence of a result of IsComplete or IsIndependent, with
// no search and no solver. It returns nil if the evidence proves the verdict.
// An Unknown verdict claims nothing, and one BySolver has only the solver's
// name to show; for both the error is nil too.
func Verify(ctx context.Context, sys *ode.System, laws []*expr.Expr, r *Result) error {
	f, err := newForm(ctx, sys, laws)
	if err != nil {
		return err
	}
	l := &ladder{form: f}
	type claim struct {
		Verdict
		Method
	}
	if r.Witness != nil && r.Method != ByWitness {
		return fmt.Errorf("a witness does not go with the method %q", r.Method)
	}
	switch c := (claim{r.Verdict, r.Method}); {
	case c == claim{Unknown, NoMethod}:
		return nil
	case r.Method == BySolver && r.Solver != "" && slices.Contains([]Verdict{Complete, Incomplete, Independent, Dependent, Vacuous}, r.Verdict):
		return nil
	case c == claim{Vacuous, ByFarkas} && r.Growth != nil:
		return f.checkGrowth(r.Growth)
	case c == claim{Incomplete, ByWitness}:
		return witnessError(f.checkDegenerate(ctx, r.Witness))
	case c == claim{Dependent, ByWitness}:
		return witnessError(f.checkDependent(ctx, r.Witness))
	case c == claim{Incomplete, ByBox} && r.Box != nil:
		return newSearch(f).checkBox(ctx, r.Box)
	case c == claim{Complete, ByDeterminant} && r.Determinant != nil:
		return l.checkDeterminant(ctx, r.Determinant, l.byDeterminant(glance), l.byDeterminant(earnest))
	case c == claim{Independent, ByDeterminant} && r.Determinant != nil:
		return l.checkDeterminant(ctx, r.Determinant, l.byLawMinor)
	}
	return fmt.Errorf("the verdict %q has no evidence of the kind %q", r.Verdict, r.Method)
}

func witnessError(err error) error {
	if err != nil {
		return fmt.Errorf("the witness is none: %w", err)
	}
	return nil
}

func (f *form) checkGrowth(g *Growth) error {
	growth, err := expr.Parse(g.Equals)
	if err != nil {
		return err
	}
	parts := []*expr.Expr{expr.Neg(growth)}
	factors := []*expr.Expr{growth}
	for _, name := range slices.Sorted(maps.Keys(g.Multipliers)) {
		i := slices.Index(f.sys.VariableNames(), name)
		multiplier, err := expr.Parse(g.Multipliers[name])
		if err != nil || i < 0 {
			return fmt.Errorf("the multiplier of %q cannot be read, or belongs to no variable", name)
		}
		parts, factors = append(parts, expr.Mul(multiplier, f.sys.Variables[i].RHS)), append(factors, multiplier)
	}
	divisors, err := f.divisors(factors)
	if err != nil {
		return err
	}
	equal, terms := f.table.IsZero(f.table.Expand(expr.Add(parts...))), f.expand(growth)
	f.describeSymbols()
	switch {
	case f.table.Err() != nil:
		return f.table.Err()
	case !equal:
		return errors.New("the right-hand sides, times their multipliers, do not add up to the formula given")
	case f.sign(terms) <= 0:
		return errors.New("the formula that is to be positive has a term that need not be")
	}
	for _, divisor := range divisors {
		if f.mayVanish(divisor[0].Mono) {
			return errors.New("the certificate divides by what can be zero")
		}
	}
	return nil
}

// checkDeterminant expands the determinant again, which involves no search.
func (l *ladder) checkDeterminant(ctx context.Context, stored *Determinant, rungs ...rung) error {
	again, err := l.climb(ctx, rungs...)
	switch {
	case err != nil:
		return err
	case again.Determinant == nil:
		return errors.New("the determinant cannot be shown to have one sign")
	case !slices.EqualFunc(again.Determinant.Blocks, stored.Blocks, l.sameBlock):
		return errors.New("the determinant has one sign, but is not the one given")
	}
	return nil
}

func (f *form) sameBlock(a, b Block) bool {
	if !slices.Equal(a.Variables, b.Variables) || a.Expr == "" || b.Expr == "" {
		return slices.Equal(a.Variables, b.Variables) && a.Expr == b.Expr
	}
	x, errX := expr.Parse(a.Expr)
	y, errY := expr.Parse(b.Expr)
	return errX == nil && errY == nil && f.table.IsZero(f.table.Expand(expr.Sub(x, y)))
}
