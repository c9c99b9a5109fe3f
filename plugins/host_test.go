package plugins

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/internal/usage"
)

func wantYes(t *testing.T, host *Host) {
	t.Helper()
	d, err := host.Decide(within(t, time.Minute), aboveOne)
	if err != nil || d.Solver != "yes 1.0" || len(d.Model) != 6 || !d.Model[5].Equal(rat.New(3, 2)) {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestRace(t *testing.T) {
	install(t, "crash", "deaf", "word", "wrong", "yes")
	wantYes(t, open(t, "crash", "deaf", "wrong", "yes"))
	wantYes(t, warm(t, "word", "yes")) // a model is better than a word

	// Unnamed, they take turns beside a leader that hangs.
	withoutSolvers(t)
	install(t, "deaf", "panic", "wrong", "yes")
	wantYes(t, open(t))
}

func TestPluginsStartLateAndAreKept(t *testing.T) {
	withoutSolvers(t)
	install(t, "pid")
	host := open(t)
	if d, _ := host.Decide(t.Context(), logic.Bool(false)); d.Verdict != logic.Unsat || find(host.backends(), "pid").description != nil {
		t.Errorf("a constant gave %+v, or started the plugin", d)
	}
	process := func() string { d, _ := host.Decide(t.Context(), aboveOne); return d.Reason }
	first, second := process(), process()
	host.Close()
	if third := process(); !strings.Contains(first, "process") || first != second || first == third {
		t.Errorf("asked %q, %q, and after Close %q", first, second, third)
	}
}

func TestConcurrentQuestions(t *testing.T) {
	install(t, "yes")
	host := open(t, "yes")
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() { wantYes(t, host) })
	}
	all.Wait()
}

func TestLargeQuestionInALongTemporaryFolder(t *testing.T) {
	install(t, "word")
	folder := filepath.Join(t.TempDir(), strings.Repeat("long", 30))
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("TMPDIR", folder)
	f := logic.Compare(poly.Var(0).Sub(poly.Const(rat.Int(10).Pow(1000))), logic.Gt)
	if d, err := open(t, "word").Decide(t.Context(), logic.Or(slices.Repeat([]logic.Formula{f}, 5000)...)); d.Verdict != logic.Sat {
		t.Errorf("5 MB: %+v, %v", d, err)
	}
}

func TestDiscovery(t *testing.T) {
	withoutSolvers(t)
	here, onPath := install(t, "here"), install(t, "far", "near", "none")
	folder := install(t, "near", "z3")
	if err := os.WriteFile(filepath.Join(folder, "moiety-plugin-text"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	t.Chdir(here)
	t.Setenv("PATH", ".::"+onPath)
	t.Setenv("MOIETY_PLUGIN_PATH", ".:../"+filepath.Base(here)+":"+folder)
	var found []string
	for _, b := range discover() {
		found = append(found, b.name+filepath.Dir(b.path))
	}
	if want := []string{"z3.", "near" + folder, "far" + onPath, "qepcad.", "redlog.", "cvc5.", "singular."}; !slices.Equal(found, want) {
		t.Errorf("found %v, want %v", found, want)
	}
	for names, want := range map[string]string{"here": `no solver is named "here"`, "qepcat": "did you mean qepcad", "z3 none": "cannot be combined"} {
		if _, err := Open(strings.Fields(names)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Open(%s): %v", names, err)
		}
	}
}

func TestOnlyANamedBackEndComputesBases(t *testing.T) {
	if open(t).Groebner(t.Context()) != nil || open(t, "z3").Groebner(t.Context()) != nil {
		t.Error("the built-in engine is not the default")
	}
}

func TestStandardForm(t *testing.T) {
	less := func(v, w int) logic.Formula {
		return logic.Compare(poly.Var(w).Sub(poly.Var(v)).Scale(rat.New(2, 3)), logic.Gt)
	}
	f := logic.And(less(4, 9), logic.ForAll([]int{4}, logic.Exists([]int{9}, less(4, 9))), logic.Exists([]int{4}, less(9, 4)))
	for open, want := range map[bool]string{
		false: "x0 < x1 and (for all x2: exists x3: x2 < x3) and (exists x4: x1 < x4)",
		true:  "x0 < x1 and (for all x3: exists x4: x3 < x4) and x1 < x2",
	} {
		if got := standard(f, open).String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// The context has no deadline, so only the allowance can end these questions.
func TestAnAllowanceEndsAQuestion(t *testing.T) {
	install(t, "slow")
	fakeZ3(t, "while :; do :; done")
	for _, name := range []string{"slow", "z3"} {
		ctx, cancel := usage.WithAllowance(t.Context(), 100*time.Millisecond)
		d, err := open(t, name).Decide(ctx, aboveOne)
		if err != nil || d.Verdict != logic.Unknown || d.Reason != name+": out of time" || ctx.Err() == nil {
			t.Errorf("%s: got %+v, %v", name, d, err)
		}
		cancel()
	}
}
