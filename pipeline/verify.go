package pipeline

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Standing says how far Verify can vouch for a claim.
type Standing string

// The standings.
const (
	Confirmed Standing = "confirmed"
	Trusted   Standing = "solver's word"
	Unchecked Standing = "not checked"
	Refuted   Standing = "FALSE"
)

// A Finding is Verify's word on one claim of a report.
type Finding struct {
	Stage    string
	Standing Standing
	Text     string
}

// Verify checks a report's laws and certificates against the equations that it
// stores, without the searches that found them, within budget for each stage.
// It returns an error if the equations cannot be read, or ctx ends.
func Verify(ctx context.Context, report *Report, budget time.Duration) ([]Finding, error) {
	if report.System == nil {
		return nil, nil
	}
	formulas := newFormulaReader(report.System)
	system, err := formulas.system(report.System)
	if err != nil {
		return nil, err
	}
	a := &audit{System: system, Report: report, formulas: formulas}
	a.run(ctx, budget, func(ctx context.Context) error { return verifySystem(ctx, a) })
	for _, stage := range Stages() {
		if r := report.Outcome(stage).result; r != nil {
			a.stage = stage
			a.run(ctx, budget, func(ctx context.Context) error {
				if err := stage.verify(ctx, a, r); err != nil {
					return err
				}
				return verifyStrength(ctx, a, r)
			})
		}
	}
	return a.findings, ctx.Err()
}

// An audit is what the Verify function of one stage sees.
type audit struct {
	System *ode.System
	Report *Report

	stage    Node // nil while the system itself is checked
	formulas *formulaReader
	findings []Finding
}

func (a *audit) run(ctx context.Context, budget time.Duration, check func(context.Context) error) {
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	switch err := guarded(func() error { return check(ctx) }); {
	case err == nil:
	case errors.Is(err, context.DeadlineExceeded):
		a.unchecked("the check was not finished within %v; try a longer --timeout", budget)
	case errors.Is(err, poly.ErrTooLarge):
		a.unchecked("%v", err)
	default:
		a.note(Refuted, "%v", err)
	}
}

// parse reads a formula of the report, with the system's definitions substituted.
func (a *audit) parse(text string) (*expr.Expr, error) { return a.formulas.parse(text) }

// confirmed records a claim that was checked afresh.
func (a *audit) confirmed(format string, args ...any) { a.note(Confirmed, format, args...) }

// trusted records a claim that rests on an outside solver's word.
func (a *audit) trusted(format string, args ...any) { a.note(Trusted, format, args...) }

// unchecked records a claim that has no certificate.
func (a *audit) unchecked(format string, args ...any) { a.note(Unchecked, format, args...) }

func (a *audit) note(standing Standing, format string, args ...any) {
	name := "system"
	if a.stage != nil {
		name = a.stage.Name()
	}
	a.findings = append(a.findings, Finding{Stage: name, Standing: standing, Text: fmt.Sprintf(format, args...)})
}
