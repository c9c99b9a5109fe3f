package conformance_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/plugins/conformance"
)

// conforms fails unless the plugin gets every check right, except those that
// it may leave unanswered.
func conforms(t *testing.T, name string, budget time.Duration, mayLeave func(check string) bool) {
	t.Helper()
	failed := func(r conformance.Result) bool {
		return r.Outcome == conformance.Failed || r.Outcome == conformance.Unanswered && !mayLeave(r.Check)
	}
	results, err := conformance.Run(t.Context(), name, budget)
	if budget < time.Minute && slices.ContainsFunc(results, failed) { // the machine may be slow
		results, err = conformance.Run(t.Context(), name, time.Minute)
	}
	if err != nil || len(results) < 10 {
		t.Fatalf("%d results: %v", len(results), err)
	}
	for _, r := range results {
		if failed(r) {
			t.Errorf("%+v", r)
		}
	}
}

func nothing(string) bool { return false }

func TestBundled(t *testing.T) {
	for name, program := range map[string]string{"z3": "z3", "qepcad": "qepcad", "singular": "Singular"} {
		t.Run(name, func(t *testing.T) {
			testenv.Program(t, program)
			conforms(t, name, time.Minute, nothing)
		})
	}
}

// Built without libpoly, cvc5 searches for the root of 2 until it is stopped.
func TestCVC5(t *testing.T) {
	testenv.Program(t, "cvc5")
	conforms(t, "cvc5", 4*time.Second, func(check string) bool { return strings.Contains(check, "irrational") })
}

// Debian has no REDUCE package, but its MathPiper holds one with Redlog.
func TestRedlog(t *testing.T) {
	const jar = "/usr/share/java/mathpiper.jar"
	if _, err := exec.LookPath("redcsl"); err != nil && os.Getenv("MOIETY_REDLOG") == "" {
		if _, err := os.Stat(jar); err != nil {
			testenv.Missing(t, "redcsl or MathPiper")
		}
		testenv.Program(t, "java")
		t.Setenv("MOIETY_REDLOG", "java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -cp "+jar+" org.mathpiper.mpreduce.Jlisp -w")
	}
	conforms(t, "redlog", time.Minute, nothing)
}

func TestExampleOfTheManual(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "plugins.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, code, _ := strings.Cut(string(page), "```go")
	code, _, _ = strings.Cut(code, "```")
	folder := t.TempDir()
	source, binary := filepath.Join(folder, "main.go"), filepath.Join(folder, "moiety-plugin-grid")
	if runtime.GOOS == "windows" {
		binary += ".exe"
	}
	if err := os.WriteFile(source, []byte(code), 0o600); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command(testenv.Program(t, "go"), "build", "-o", binary, source).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	t.Setenv("MOIETY_PLUGIN_PATH", folder)
	conforms(t, "grid", time.Minute, func(check string) bool { return check != "model: whole numbers" })
}

func TestASolverThatLiesFails(t *testing.T) {
	t.Setenv("MOIETY_Z3", testenv.Program(t, "sh")+` -c "echo unsat"`)
	results, err := conformance.Run(t.Context(), "z3", time.Minute)
	lie := conformance.Result{Check: "decide: an irrational solution", Outcome: conformance.Failed, Detail: "it says unsat for x0^2 = 2"}
	if err != nil || !slices.Contains(results, lie) {
		t.Errorf("%+v, %v", results, err)
	}
}
