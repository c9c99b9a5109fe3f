package plugins

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
)

func wantUnknown(t *testing.T, host *Host, reason string) {
	t.Helper()
	budget := time.Minute
	if strings.Contains(reason, "out of time") {
		budget = 300 * time.Millisecond
	}
	// The second question meets whatever the first left behind.
	for range 2 {
		d, err := host.Decide(within(t, budget), aboveOne)
		if err != nil || d.Verdict != logic.Unknown || !strings.Contains(d.Reason, reason) {
			t.Errorf("got %+v, %v; want unknown with %q", d, err, reason)
		}
	}
}

func TestFaultyPlugins(t *testing.T) {
	for name, reason := range map[string]string{
		"wrong":      "wrong: answer refused: the model does not satisfy the formula",
		"slow":       "slow: out of time",
		"deaf":       "deaf: out of time",
		"mute":       "mute: out of time",
		"crash":      "crash: the plugin crashed",
		"panic":      "the plugin panicked: oops",
		"chatty":     "did not start (Unrecognized remote plugin message: hello)",
		"stillborn":  "libsolver.so is missing",
		"future":     "API version",
		"unlicensed": "unlicensed: no licence",
	} {
		t.Run(name, func(t *testing.T) {
			install(t, name)
			wantUnknown(t, open(t, name), reason)
		})
	}
}

// A lateTimer ends well after its deadline, as a context does on a busy machine.
type lateTimer struct {
	context.Context
	deadline time.Time
}

func (c lateTimer) Deadline() (time.Time, bool) { return c.deadline, true }

func withLateTimer(t *testing.T) context.Context {
	return lateTimer{within(t, 600*time.Millisecond), time.Now().Add(200 * time.Millisecond)}
}

// Callers tell a timeout from a solver that gave up by their own context.
func TestAPluginThatSeesTheDeadlineFirstIsOutOfTime(t *testing.T) {
	install(t, "slow", "drowsy")
	for name, host := range map[string]*Host{"slow": warm(t, "slow"), "drowsy": open(t, "drowsy")} {
		ctx := withLateTimer(t)
		if d, err := host.Decide(ctx, aboveOne); err != nil || d.Reason != name+": out of time" || ctx.Err() == nil {
			t.Errorf("%s: got %+v, %v, and the context says %v", name, d, err, ctx.Err())
		}
		if broken := host.backends()[0].broken; broken != nil {
			t.Errorf("%s will not be tried again: %v", name, broken)
		}
	}
	host, ctx := warm(t, "slow"), withLateTimer(t)
	if _, err := host.Groebner(ctx).Basis(ctx, groebner.Ring{Variables: 1}, []poly.Poly{poly.Var(0)}); !errors.Is(err, context.DeadlineExceeded) || ctx.Err() == nil {
		t.Errorf("Basis: %v, and the context says %v", err, ctx.Err())
	}
}

func TestFaultySolvers(t *testing.T) {
	for script, reason := range map[string]string{
		`sleep 60`:                                     "z3: out of time",
		`echo unsat; kill -s KILL $$`:                  "the solver failed (signal: killed)",
		`echo unsat; echo full >&2; exit 3`:            "the solver failed (exit status 3): unsat full",
		`echo '(error "no x")'; echo unsat`:            `the solver says: (error "no x")`,
		`echo unsat; echo Error: no room >&2`:          "the solver says: Error: no room",
		`echo sat; echo unsat`:                         `unreadable answer "sat unsat"`,
		`printf '\033[31mbanana\377'`:                  `unreadable answer "[31mbanana?"`,
		`true`:                                         "the solver printed nothing",
		`echo sat`:                                     "unreadable answer",
		`echo unknown`:                                 "z3: gave up",
		`yes "$(printf %9999s unsat)"`:                 "printed too much",
		`echo 'sat ((define-fun x0 () Real 1.0))'`:     "the model does not satisfy",
		`echo 'sat ((define-fun x0 () Real (/ 1 0)))'`: "unreadable model",
	} {
		t.Run(reason, func(t *testing.T) {
			fakeZ3(t, script)
			wantUnknown(t, open(t, "z3"), reason)
		})
	}
}

func TestMissingSolvers(t *testing.T) {
	withoutSolvers(t)
	wantUnknown(t, open(t), "z3: z3 is not on PATH; qepcad: qepcad is not on PATH; redlog: redcsl is not")
	wantUnknown(t, open(t, None), "no back end in use")
	wantUnknown(t, open(t, "singular"), "no back end in use")
	t.Setenv("MOIETY_Z3", "nowhere -x")
	wantUnknown(t, open(t, "z3"), `MOIETY_Z3: exec: "nowhere"`)
	_, err := open(t, "singular").Groebner(t.Context()).Basis(t.Context(), groebner.Ring{Variables: 1}, nil)
	if err == nil || err.Error() != "singular: Singular is not on PATH" {
		t.Errorf("Basis: %v", err)
	}
}

// warm opens a host whose plugins are running and are waited for, so that a busy
// machine does not make them late.
func warm(t *testing.T, names ...string) *Host {
	host := open(t, names...)
	host.grace = time.Minute
	host.List(t.Context())
	return host
}

func TestDisagreementIsAnError(t *testing.T) {
	install(t, "yes", "no", "word")
	d, err := warm(t, "yes", "no").Decide(t.Context(), aboveOne)
	if !errors.Is(err, logic.ErrDisagreement) || d.Verdict != logic.Unknown || !strings.HasSuffix(err.Error(), "yes 1.0 says sat, but no 1.0 says unsat") {
		t.Errorf("Decide: %+v, %v", d, err)
	}
	e, err := warm(t, "yes", "word").Eliminate(t.Context(), reciprocalIsPositive)
	if !errors.Is(err, logic.ErrDisagreement) || e.Known {
		t.Errorf("Eliminate: %+v, %v", e, err)
	}
}

// reciprocalIsPositive says that x7 > 0.
var reciprocalIsPositive = logic.Exists([]int{2}, logic.And(
	logic.Compare(poly.Var(2), logic.Gt), logic.Compare(poly.Var(2).Mul(poly.Var(7)).Sub(poly.Int(1)), logic.Eq)))

func TestFalseAnswersAreRefused(t *testing.T) {
	install(t, "yes", "no", "wrong")
	for name, reason := range map[string]string{"no": "wrong at a sample point", "wrong": "not free in the question"} {
		if e, err := open(t, name).Eliminate(t.Context(), reciprocalIsPositive); err != nil || e.Known || !strings.Contains(e.Reason, reason) {
			t.Errorf("%s: %+v, %v", name, e, err)
		}
	}
	_, err := open(t, "no", "yes").Groebner(t.Context()).Basis(t.Context(), groebner.Ring{Variables: 1}, []poly.Poly{poly.Var(0)})
	if err == nil || !strings.Contains(err.Error(), "yes: answer refused") {
		t.Errorf("Basis: %v", err)
	}
}
