package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Checker runs one choice of stages on any number of models, one at a time.
type Checker struct {
	options  Options
	plan     []Node
	backEnds *backEnds
	running  atomic.Int32

	mu      sync.Mutex
	current *Report // the one under way, if any
}

// NewChecker checks the options. Close the checker to stop its solvers.
func NewChecker(options Options) (*Checker, error) {
	if err := options.validate(); err != nil {
		return nil, err
	}
	backEnds, err := openBackEnds(options)
	if err != nil {
		return nil, err
	}
	return &Checker{options: options, plan: options.Plan(), backEnds: backEnds}, nil
}

// Close stops the checker's solvers.
func (c *Checker) Close() { c.backEnds.close() }

// Busy reports whether a stage that overran its budget is still computing.
func (c *Checker) Busy() bool { return c.running.Load() > 0 }

// Prepare returns the system as the options Kinetics, Set and AtTime make it, with
// whole exponents fixed at their values.
func (o Options) Prepare(system *ode.System) (*ode.System, error) {
	err := o.validate()
	if err == nil && o.Kinetics == massAction {
		system, err = system.MassAction()
	}
	if err == nil && len(o.Set) > 0 {
		system, err = o.Scan.set(system, o.Set)
	}
	if err != nil {
		return nil, err
	}
	if t, err := rat.Parse(o.AtTime); err == nil {
		system = system.AtTime(t)
	}
	return o.Scan.fixExponents(system), nil
}

// CheckFile reads a model as Load does, and checks it.
func (c *Checker) CheckFile(ctx context.Context, source string, data []byte) *Report {
	system, err := Load(source, data)
	if err != nil {
		return Unreadable(source, err)
	}
	return c.Check(ctx, source, system)
}

// Check runs the stages. One that fails or runs out of time costs only the
// stages that require it. If the options do not fit the model, the report has
// an Error. If ctx ends, the remaining stages have the status Timeout.
func (c *Checker) Check(ctx context.Context, source string, system *ode.System) *Report {
	given := c.withStudyParameters(system)
	whole, err := c.options.Prepare(given)
	if err == nil {
		system, err = c.options.Approximate.truncate(whole)
	}
	if err != nil {
		return Unreadable(source, fmt.Errorf("%s: %w", source, err))
	}
	report := &Report{Schema: schemaVersion, Source: source, Version: Version(), Options: c.options, System: describe(system)}
	if tied := system.TiedFunction(); tied != nil {
		report.System.Notes = append(slices.Clip(system.Notes), ode.Note{Kind: ode.Assumption,
			Text: tied.Brief(80) + " counts as a parameter of its own, so a law that rests on a tie between it and other constants is not found"})
	}
	c.locked(func() { c.current = report })
	defer c.locked(func() { c.current = nil })
	results := map[string]result{}
	for _, stage := range c.plan {
		p := &pass{System: system, Whole: whole, Given: given, Options: c.options.withDefaults(), backEnds: c.backEnds, results: maps.Clone(results), warnings: new(stageWarnings)}
		outcome, blocked := blockedBy(report, stage)
		if !blocked {
			outcome = c.runStage(ctx, stage, p)
		}
		if outcome.Status == OK {
			results[stage.Name()] = outcome.result
		}
		c.locked(func() {
			report.setOutcome(stage, outcome)
			p.warnings.addTo(report)
		})
	}
	return report
}

func (c *Checker) locked(work func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	work()
}

// Salvage returns the report under way, with its unfinished stages skipped for
// the given reason, or nil if there is none. Any goroutine may call it.
func (c *Checker) Salvage(reason string) *Report {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.current == nil {
		return nil
	}
	report := *c.current
	report.outcomes = maps.Clone(report.outcomes)
	for _, stage := range c.plan {
		if report.Outcome(stage).Status == "" {
			report.setOutcome(stage, Outcome{Status: Skipped, Reason: reason})
		}
	}
	return &report
}

// blockedBy returns the outcome of a stage that lacks a result it requires.
func blockedBy(report *Report, stage Node) (Outcome, bool) {
	requires, _ := stage.needs()
	for _, required := range requires {
		switch outcome := report.Outcome(required); outcome.Status {
		case OK:
		case Skipped:
			return Outcome{Status: Skipped, Reason: outcome.Reason}, true
		case Timeout:
			return Outcome{Status: Timeout, Reason: "needs the stage " + required.Name() + ", which ran out of time"}, true
		default:
			return Outcome{Status: Skipped, Reason: "needs the stage " + required.Name() + ", which failed"}, true
		}
	}
	return Outcome{}, false
}

// grace is how long a stage may take to notice its deadline before it is left behind.
const grace = 800 * time.Millisecond

func (c *Checker) runStage(ctx context.Context, stage Node, p *pass) Outcome {
	start := time.Now()
	ctx, cancel := context.WithTimeout(ctx, p.Options.Timeout)
	defer cancel()
	done := make(chan Outcome, 1)
	c.running.Add(1)
	go func() {
		var r result
		err := guarded(func() (err error) {
			if err = ctx.Err(); err == nil {
				r, err = stage.run(ctx, p)
			}
			if err == nil && p.cutShort.Load() {
				err = cmp.Or(ctx.Err(), context.DeadlineExceeded)
			}
			if errors.Is(err, poly.ErrTooLarge) {
				err = fmt.Errorf("%w%s", err, p.sizeAdvice())
			}
			return err
		})
		c.running.Add(-1)
		done <- outcomeOf(r, err, p.Options.Timeout)
	}()
	var outcome Outcome
	select {
	case outcome = <-done:
	case <-ctx.Done():
		select {
		case outcome = <-done:
		case <-time.After(grace):
			outcome = outcomeOf(nil, ctx.Err(), p.Options.Timeout)
		}
	}
	outcome.Seconds = time.Since(start).Round(time.Microsecond).Seconds()
	return outcome
}

func outcomeOf(r result, err error, budget time.Duration) Outcome {
	var stop *obstacle
	switch {
	case err == nil && r == nil:
		return Outcome{Status: Failed, Reason: "internal fault: the stage gave no result"}
	case err == nil:
		return Outcome{Status: OK, result: r}
	case errors.As(err, &stop):
		return Outcome{Status: Skipped, Reason: stop.reason, misuse: stop.misuse, result: keptAfterSkip(r)}
	case errors.Is(err, context.DeadlineExceeded):
		return Outcome{Status: Timeout, Reason: fmt.Sprintf("not finished within %v; try a longer --timeout", budget), result: r}
	case errors.Is(err, context.Canceled):
		return Outcome{Status: Timeout, Reason: "interrupted", result: r}
	case errors.Is(err, ode.ErrNotApplicable), errors.Is(err, poly.ErrTooLarge):
		return Outcome{Status: Skipped, Reason: err.Error(), result: keptAfterSkip(r)}
	}
	return Outcome{Status: Failed, Reason: err.Error()}
}

// keptAfterSkip returns what a stage had found when it met a limit on size, if that stands alone.
func keptAfterSkip(r result) result {
	if partial, ok := r.(interface{ outlivesSkip() bool }); ok && partial.outlivesSkip() {
		return r
	}
	return nil
}

// A fault is a panic, turned into an error that says where it arose.
type fault string

func (f fault) Error() string { return "internal fault: " + string(f) }

func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fault(fmt.Sprintf("%v%s", cause, panicPlace(string(debug.Stack()))))
		}
	}()
	return work()
}

// panicPlace picks from a stack trace the first functions of this module below the panic.
func panicPlace(stack string) string {
	const module = "github.com/moiety-crn/moiety/"
	_, stack, _ = strings.Cut(stack, "\npanic(")
	var places []string
	for line := range strings.Lines(stack) {
		if function, ok := strings.CutPrefix(line, module); ok && len(places) < 3 {
			places = append(places, " in "+function[:max(strings.LastIndexByte(function, '('), 0)])
		}
	}
	return strings.Join(places, ",")
}
