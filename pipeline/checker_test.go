package pipeline

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/examples/testenv"
)

func checkText(t testing.TB, name, text string, options Options) *Report {
	t.Helper()
	options.Timeout = cmp.Or(options.Timeout, testenv.Patience)
	checker, err := NewChecker(options)
	if err != nil {
		t.Fatal(err)
	}
	defer checker.Close()
	report := checker.CheckFile(t.Context(), name, []byte(text))
	if report.Error != "" {
		t.Fatal(report.Error)
	}
	return report
}

func planted(name string, run func(context.Context) (*int, error), requires ...Node) *Stage[int] {
	return &Stage[int]{stageSpec[int]{Name: name, Requires: requires, Run: func(ctx context.Context, _ *pass) (*int, error) { return run(ctx) }}}
}

func TestAStageCostsOnlyThoseThatRequireIt(t *testing.T) { synctest.Test(t, runPlantedStages) }

func runPlantedStages(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	fine := func(context.Context) (*int, error) { return new(1), nil }
	panics := planted("panics", func(context.Context) (*int, error) { panic("planted") })
	partial := planted("partial", func(ctx context.Context) (*int, error) { <-ctx.Done(); return new(2), ctx.Err() })
	skips := planted("skips", func(context.Context) (*int, error) { return nil, skip("not this model") })
	cases := []struct {
		stage  *Stage[int]
		status Status
		reason string
	}{
		{panics, Failed, "internal fault: planted"},
		{planted("fails", func(context.Context) (*int, error) { return nil, errors.New("broken") }), Failed, "broken"},
		{partial, Timeout, "--timeout"},
		{planted("deaf", func(context.Context) (*int, error) { <-release; return new(3), nil }), Timeout, "--timeout"},
		{skips, Skipped, "not this model"},
		{planted("after a panic", fine, panics), Skipped, "needs the stage panics"},
		{planted("after a timeout", fine, partial), Timeout, "needs the stage partial"},
		{planted("after a skip", fine, skips), Skipped, "not this model"},
	}
	checker, err := NewChecker(Options{Timeout: 200 * time.Millisecond, Solvers: []string{"none"}})
	if err != nil {
		t.Fatal(err)
	}
	defer checker.Close()
	checker.plan = nil
	for _, c := range cases {
		checker.plan = append(checker.plan, c.stage)
	}
	last := planted("last", fine)
	checker.plan = append(checker.plan, last)
	report := checker.Check(t.Context(), "empty", &ode.System{Time: "t"})
	for _, c := range cases {
		if got := report.Outcome(c.stage); got.Status != c.status || !strings.Contains(got.Reason, c.reason) {
			t.Errorf("%s: %s, %q; want %s, %q", c.stage.Name(), got.Status, got.Reason, c.status, c.reason)
		}
	}
	if kept := partial.Result(report); kept == nil || *kept != 2 {
		t.Error("the partial result is lost")
	}
	if report.Outcome(last).Status != OK || !checker.Busy() {
		t.Errorf("the last stage: %+v; busy with the deaf one: %v", report.Outcome(last), checker.Busy())
	}
}

func TestPlansPutEachStageAfterThoseItNeeds(t *testing.T) {
	for _, stage := range Stages() {
		for _, plan := range [][]Node{Options{Stages: []string{stage.Name()}}.Plan(), Options{Stages: []string{allStages}}.Plan()} {
			requires, uses := stage.needs()
			before := plan[:slices.Index(plan, stage)]
			for _, needed := range slices.Concat(requires, uses) {
				if !slices.Contains(before, needed) && (slices.Contains(requires, needed) || slices.Contains(plan, needed)) {
					t.Errorf("%s does not come before %s", needed.Name(), stage.Name())
				}
			}
		}
	}
	var names []string
	for _, stage := range (Options{}).Plan() {
		names = append(names, stage.Name())
	}
	if got := strings.Join(names, " "); got != "equilibria positivity smatrix linear semipositive monomial loglinear completeness binomiality multistationarity" {
		t.Errorf("the default stages are %s", got)
	}
}

func TestASolverThatTheClockStopsMakesATimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		asking := func(name string, wait time.Duration) Node {
			return &Stage[int]{stageSpec[int]{Name: name, Run: func(ctx context.Context, p *pass) (*int, error) {
				question, cancel := stageSolver{pass: p}.Allow(ctx, func(budget time.Duration) time.Duration { return budget / 10 })
				defer cancel()
				select {
				case <-question.Done():
				case <-time.After(wait):
				}
				return new(1), ctx.Err()
			}}}
		}
		checker, err := NewChecker(Options{Timeout: time.Second})
		if err != nil {
			t.Fatal(err)
		}
		defer checker.Close()
		// On a busy machine a share of a tenth can take half of the wall time, or more than all.
		busy, starved := asking("busy", time.Second/2), asking("starved", time.Hour)
		checker.plan = []Node{busy, starved}
		report := checker.Check(t.Context(), "empty", &ode.System{Time: "t"})
		if a, b := report.Outcome(busy), report.Outcome(starved); a.Status != OK || b.Status != Timeout || b.result == nil {
			t.Errorf("busy: %+v; starved: %+v", a, b)
		}
	})
}
