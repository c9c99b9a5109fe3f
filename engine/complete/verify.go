package complete

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/poly"
)

func verify(ctx context.Context, m Model, of func(*form) property, r *Result) error {
	l, err := newLadder(ctx, m, of, nil)
	if err != nil {
		return err
	}
	switch {
	case !slices.Contains([]Verdict{l.property.holds, l.property.fails, Vacuous, Unknown}, r.Verdict):
		return fmt.Errorf("%q is no answer to this question", r.Verdict)
	case r.FailsWhere != nil && r.Verdict != Incomplete:
		return fmt.Errorf("parameters at which completeness fails do not go with the verdict %q", r.Verdict)
	}
	if err := l.checkRanks(ctx, r.Ranks); err != nil {
		return err
	}
	if err := l.checkEvidence(ctx, r); err != nil {
		return err
	}
	// Results of earlier versions list no oddities.
	falseOddity := len(r.Oddities) > 0 && !slices.Equal(r.Oddities, oddities(m.System, r.point()))
	if falseOddity || !slices.Equal(r.Kinks, l.kinks(r)) || !slices.Equal(r.Exponents, l.exponents(r)) {
		return errors.New("the caveats are not those of the evidence")
	}
	return nil
}

func (l *ladder) checkRanks(ctx context.Context, stored []RankCase) error {
	if len(stored) == 0 {
		return nil
	}
	again, err := l.describeRanks(ctx)
	if err == nil && !slices.EqualFunc(again, stored, func(a, b RankCase) bool {
		return a.Rank == b.Rank && a.Doubtful == b.Doubtful && slices.Equal(a.Zero, b.Zero) && slices.Equal(a.NonZero, b.NonZero)
	}) {
		return errors.New("the rank has other cases than those given")
	}
	return err
}

// given returns the methods whose certificates e holds.
func (e Evidence) given() (methods []Method) {
	for k, present := range []bool{e.Growth != nil, e.Determinant != nil, e.Witness != nil, e.Box != nil} {
		if present {
			methods = append(methods, []Method{ByFarkas, ByDeterminant, ByWitness, ByBox}[k])
		}
	}
	return methods
}

func (l *ladder) checkEvidence(ctx context.Context, r *Result) error {
	type claim struct {
		Verdict
		Method
	}
	for _, method := range r.given() {
		if method != r.Method {
			return fmt.Errorf("evidence of the kind %q does not go with the method %q", method, r.Method)
		}
	}
	switch c := (claim{r.Verdict, r.Method}); {
	case c == claim{Unknown, NoMethod}:
		return nil
	case r.Method == BySolver && r.Solver != "" && r.Verdict != Unknown:
		return nil
	case c == claim{Vacuous, ByFarkas} && r.Growth != nil:
		return l.form.CheckGrowth((*equilibrium.Growth)(r.Growth))
	case c == claim{l.property.fails, ByWitness}:
		return witnessError(l.property.refutedBy(ctx, r.Witness))
	case c == claim{l.property.holds, ByRank}:
		full, err := l.rankIsFull(ctx)
		if err != nil && !errors.Is(err, poly.ErrTooLarge) || full {
			return err
		}
		return errors.New("the rank cannot be shown to be full by cases")
	case l.property.holds == Complete && (r.Method == ByDeficiency || r.Method == ByDetailedBalance):
		return repeat(ctx, l.byBalance, r)
	case l.property.holds == Complete && r.Method == ByEnumeration:
		return repeat(ctx, l.byEnumeration, r)
	case l.property.holds == Complete && r.Method == ByComponents:
		return repeat(ctx, l.byComponents, r)
	case c == claim{Incomplete, ByBox} && r.Box != nil:
		return l.form.checkBox(ctx, r.Box)
	case c == claim{Complete, ByDeterminant} && r.Determinant != nil:
		return l.checkDeterminant(ctx, r.Determinant, l.byDeterminant(glance), l.byDeterminant(earnest), l.byLumping)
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

// checkDeterminant expands the determinant again, which involves no search.
func (l *ladder) checkDeterminant(ctx context.Context, stored *Determinant, rungs ...rung) error {
	again, err := l.climb(ctx, rungs...)
	switch {
	case err != nil:
		return err
	case again.Determinant == nil:
		return errors.New("the determinant cannot be shown to have one sign")
	case again.Determinant.Pieces != stored.Pieces, again.Determinant.Lumped != stored.Lumped,
		!slices.EqualFunc(again.Determinant.Blocks, stored.Blocks, l.form.sameBlock):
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
	return errX == nil && errY == nil && f.Table.IsZero(f.Table.Expand(expr.Sub(x, y)))
}

// repeat applies a method that has no certificate again.
func repeat(ctx context.Context, method rung, r *Result) error {
	again, err := method(ctx)
	if err == nil && (again == nil || again.Verdict != r.Verdict || again.Method != r.Method || again.Modular && !r.Modular) {
		return fmt.Errorf("the method %q does not give the verdict %q", r.Method, r.Verdict)
	}
	return err
}
