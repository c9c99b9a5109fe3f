package plugins

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/moiety-crn/moiety/internal/usage"
)

// How a race is run. Most questions are easy, and cores are few, so the first
// back end starts alone and keeps the whole budget. After its head start the
// others take turns in the remaining lanes. Back ends that the user named all
// start at once, and are given longer to contradict the winner. The budget, the
// head start and the turns are counted by a usage.Clock.
const (
	lapTime          = 25 * time.Millisecond
	longestHeadStart = time.Second
	usualBudget      = time.Minute // stands in where there is no deadline
	usualGrace       = 50 * time.Millisecond
	namedGrace       = time.Second
	// A back end that is late this often in a row is no longer waited for.
	maxLate = 3
)

// An outcome is what one back end made of a question.
type outcome[T any] struct {
	place  int // in the order of preference
	solver string
	value  T
	err    error
}

type race[T any] struct {
	field    []*backend
	named    bool
	grace    time.Duration
	can      skill
	question func(context.Context, *session) (T, error)

	budget   usage.Allowance
	spent    time.Duration // of the budget
	started  int
	leader   int // the place of the runner with the whole budget, if running
	running  map[int]*entrant
	finished chan outcome[T]
	outcomes []outcome[T]
}

// An entrant is a back end at work on the question.
type entrant struct {
	clock atomic.Pointer[usage.Clock] // nil while the plugin starts
	turn  time.Duration               // what is left of it
	stop  context.CancelCauseFunc
}

// ask races the back ends that have the skill. It returns the answers, in the
// order of preference, or else the reason why there is none.
func ask[T any](ctx context.Context, h *Host, can skill, question func(context.Context, *session) (T, error)) ([]outcome[T], string) {
	r := &race[T]{named: h.named, grace: h.grace, can: can, question: question, running: map[int]*entrant{}, finished: make(chan outcome[T])}
	r.budget = budgetOf(ctx)
	for _, b := range h.backends() {
		if b.may(can) {
			r.field = append(r.field, b)
		}
	}
	raceCtx, stop := context.WithCancel(ctx)
	defer stop()
	if r.runToFirstAnswer(raceCtx) {
		r.awaitSecondOpinions(raceCtx)
	}
	stop()
	for len(r.running) > 0 {
		r.record(<-r.finished)
	}
	slices.SortFunc(r.outcomes, func(a, b outcome[T]) int { return a.place - b.place })
	reason := r.reason(ctx)
	return slices.DeleteFunc(r.outcomes, func(o outcome[T]) bool { return o.err != nil }), reason
}

func (r *race[T]) runToFirstAnswer(ctx context.Context) bool {
	lanes := 1
	if r.named {
		lanes = len(r.field)
	}
	laps := time.NewTicker(lapTime)
	defer laps.Stop()
	for ctx.Err() == nil {
		for r.started < len(r.field) && len(r.running) < lanes {
			r.startNext(ctx, lanes)
		}
		if len(r.running) == 0 {
			break
		}
		select {
		case o := <-r.finished:
			if r.record(o); o.err == nil {
				return true
			}
		case <-laps.C:
			r.countLap()
			if r.spent >= min(r.budget.Time/5, longestHeadStart) {
				lanes = max(lanes, 2, runtime.GOMAXPROCS(0)/2)
			}
		}
	}
	return false
}

// countLap ends the turns that are over, and the race once its budget is spent.
func (r *race[T]) countLap() {
	var longest time.Duration
	for _, e := range r.running {
		if clock := e.clock.Load(); clock != nil {
			lap := clock.Lap()
			longest, e.turn = max(longest, lap), e.turn-lap
		}
		if e.turn < 0 {
			e.stop(context.DeadlineExceeded)
		}
	}
	r.spent += longest
	if r.spent >= r.budget.Time {
		r.budget.Expire()
	}
}

func (r *race[T]) startNext(ctx context.Context, lanes int) {
	ctx, stop := context.WithCancelCause(ctx)
	place, e := r.started, &entrant{turn: math.MaxInt64, stop: stop}
	if waiting := len(r.field) - place; r.running[r.leader] == nil {
		r.leader = place
	} else if turns := (waiting + lanes - 2) / (lanes - 1); turns > 1 {
		e.turn = (r.budget.Time - r.spent) / time.Duration(turns)
	}
	r.started++
	r.running[place] = e
	go func() {
		defer stop(nil)
		o := outcome[T]{place: place}
		o.solver, o.err = r.field[place].ask(ctx, r.can, func(s *session) (err error) {
			e.clock.Store(usage.StartClock(s.runner.cmd.Process.Pid))
			o.value, err = r.question(ctx, s)
			return err
		})
		if o.err != nil && ctx.Err() != nil {
			o.err = context.Cause(ctx)
		}
		r.finished <- o
	}()
}

func (r *race[T]) record(o outcome[T]) {
	delete(r.running, o.place)
	r.outcomes = append(r.outcomes, o)
	if o.err == nil {
		r.field[o.place].late.Store(0)
	}
}

func (r *race[T]) awaitSecondOpinions(ctx context.Context) {
	grace := usualGrace
	if r.named {
		grace = namedGrace
	}
	over := time.After(min(cmp.Or(r.grace, grace), timeLeft(ctx)/4))
	for r.awaitsAny() {
		select {
		case o := <-r.finished:
			r.record(o)
		case <-over:
			for place := range r.running {
				r.field[place].late.Add(1)
			}
			return
		}
	}
}

func (r *race[T]) awaitsAny() bool {
	for place := range r.running {
		if r.field[place].late.Load() < maxLate {
			return true
		}
	}
	return false
}

func (r *race[T]) reason(ctx context.Context) string {
	var reasons []string
	for _, o := range r.outcomes {
		if o.err != nil && !errors.Is(o.err, errUnable) {
			reasons = append(reasons, r.field[o.place].name+": "+inWords(o.err))
		}
	}
	switch {
	case len(reasons) > 0:
		return strings.Join(reasons, "; ")
	case ctx.Err() != nil:
		return inWords(context.Cause(ctx))
	}
	return "no back end in use can answer this kind of question; see moiety plugins"
}

func inWords(err error) string {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return "out of time"
	case errors.Is(err, context.Canceled):
		return "interrupted"
	}
	return err.Error()
}

// budgetOf returns the allowance of a context, or else the time to its deadline.
func budgetOf(ctx context.Context) usage.Allowance {
	if allowance, ok := usage.AllowanceOf(ctx); ok {
		return allowance
	}
	return usage.Allowance{Time: timeLeft(ctx), Expire: func() {}}
}

func timeLeft(ctx context.Context) time.Duration {
	if deadline, ok := ctx.Deadline(); ok {
		return time.Until(deadline)
	}
	return usualBudget
}
