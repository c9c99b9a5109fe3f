// Package conformance tries a plugin on questions whose answers are known. The
// bundled plugins are held to the same suite; "moiety plugins --test" runs it.
//
// A plugin may leave any question unanswered. It conforms if it is never wrong,
// answers something for each ability that it states, and goes on working after
// a question is cancelled.
package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/moiety-crn/moiety/plugins"
	"github.com/moiety-crn/moiety/plugins/internal/wire"
)

// An Outcome is how a plugin fared in one check.
type Outcome string

// The outcomes. Only Failed means that a plugin does not conform.
const (
	Passed     Outcome = "passed"
	Unanswered Outcome = "unanswered"
	Failed     Outcome = "failed"
)

// A Result is the outcome of one check.
type Result struct {
	Check   string  `json:"check"`
	Outcome Outcome `json:"outcome"`
	Detail  string  `json:"detail,omitempty"`
}

// A check returns nil, a noAnswer, or what was wrong.
type check struct {
	ability plugins.Ability
	name    string
	run     func(context.Context, *plugins.Host) error
}

type noAnswer string

func (reason noAnswer) Error() string { return string(reason) }

// Run tries the named plugin, which is found as by [plugins.Open], and allows
// it the budget for each question. An error means that it could not be tried.
func Run(ctx context.Context, name string, budget time.Duration) ([]Result, error) {
	host, err := plugins.Open(name)
	if err != nil {
		return nil, err
	}
	defer host.Close()
	statuses := host.List(ctx)
	switch {
	case len(statuses) == 0:
		return nil, fmt.Errorf("%q is no plugin", name)
	case !statuses[0].Ready:
		return nil, fmt.Errorf("%s cannot run: %s", name, statuses[0].Problem)
	case len(statuses[0].Abilities) == 0:
		return []Result{{"abilities", Failed, "it states none"}}, nil
	}
	var results []Result
	for _, ability := range statuses[0].Abilities {
		results = append(results, tryAbility(ctx, host, ability, budget)...)
	}
	return results, ctx.Err()
}

func tryAbility(ctx context.Context, host *plugins.Host, ability plugins.Ability, budget time.Duration) (results []Result) {
	var answered []check
	for _, c := range slices.Concat(decisions(), eliminations(), bases()) {
		if c.ability == ability {
			result := c.try(ctx, host, budget)
			if results = append(results, result); result.Outcome == Passed {
				answered = append(answered, c)
			}
		}
	}
	if len(answered) == 0 {
		return append(results, Result{string(ability), Failed, "it states this ability, but got nothing right"})
	}
	brief, cancel := context.WithTimeout(ctx, 200*time.Millisecond)
	defer cancel()
	askHardQuestion(brief, host, ability)
	again := answered[0]
	again.name = "again after a cancelled question"
	result := again.try(ctx, host, budget)
	if result.Outcome == Unanswered {
		result.Outcome = Failed
	}
	return append(results, result)
}

func (c check) try(ctx context.Context, host *plugins.Host, budget time.Duration) Result {
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	name := string(c.ability) + ": " + c.name
	err := c.run(ctx, host)
	if err == nil {
		return Result{name, Passed, ""}
	}
	if _, ok := errors.AsType[noAnswer](err); ok && !strings.Contains(err.Error(), wire.Refused) {
		return Result{name, Unanswered, err.Error()}
	}
	return Result{name, Failed, err.Error()}
}
