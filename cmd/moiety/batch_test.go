package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/moiety-crn/moiety/examples/testenv"
)

// A workspace is a folder in which a test runs moiety.
type workspace struct {
	*testing.T
	dir string
}

// newWorkspace has the folder "models", with chains of several lengths under awkward names.
func newWorkspace(t *testing.T) workspace {
	w := workspace{t, t.TempDir()}
	var chain strings.Builder
	for i, name := range []string{"plain", "two words", "it's $(x)", "größer", "last"} {
		fmt.Fprintf(&chain, "X%d + E <-> X%d + E\n", i, i+1)
		w.write("models/"+name+".crn", chain.String())
	}
	return w
}

func (w workspace) path(name string) string { return filepath.Join(w.dir, name) }

func (w workspace) write(name, content string) {
	if os.MkdirAll(filepath.Dir(w.path(name)), 0o777) != nil || os.WriteFile(w.path(name), []byte(content), 0o666) != nil {
		w.Fatal("cannot write", name)
	}
}

func (w workspace) command(args ...string) *exec.Cmd {
	cmd := exec.Command("moiety", args...)
	cmd.Dir = w.dir
	return cmd
}

// expect runs moiety, and returns all that it printed.
func (w workspace) expect(status int, args ...string) string {
	w.Helper()
	cmd := w.command(args...)
	output, _ := cmd.CombinedOutput()
	if got := cmd.ProcessState.ExitCode(); got != status {
		w.Fatalf("moiety %v: status %d, want %d\n%s", args, got, status, output)
	}
	return string(output)
}

var timing = regexp.MustCompile(`"seconds": [-+.e\d]+`)

// reports returns the JSON files of a folder by name, without their timings.
func (w workspace) reports(dir string) map[string]string {
	files, _ := filepath.Glob(filepath.Join(w.path(dir), "*.json"))
	texts := map[string]string{}
	for _, file := range files {
		data, _ := os.ReadFile(file)
		texts[filepath.Base(file)] = timing.ReplaceAllString(string(data), "")
	}
	return texts
}

func (w workspace) expectSameReports(dir, otherDir string) {
	w.Helper()
	if diff := cmp.Diff(w.reports(dir), w.reports(otherDir)); diff != "" || len(w.reports(dir)) == 0 {
		w.Errorf("%s and %s differ, or are empty:\n%s", dir, otherDir, diff)
	}
}

func TestShardsGiveThePlainResults(t *testing.T) {
	w := newWorkspace(t)
	w.expect(0, "batch", "models", "-o", "plain")
	for _, shard := range []string{"1/3", "2/3", "3/3"} {
		w.expect(0, "batch", "models", "-o", "sharded", "--shard", shard)
	}
	w.expectSameReports("plain", "sharded")
}

func TestSlurmGivesThePlainResultsAndRedoesOnlyWhatIsMissing(t *testing.T) {
	if os.Getenv("MOIETY_TEST_SLURM") == "" {
		testenv.Missing(t, "a Slurm to submit to (see .ci/with-slurm)")
	}
	w := newWorkspace(t)
	w.expect(0, "batch", "models", "-o", "plain", "--solver", "none")
	submit := func(want string) {
		t.Helper()
		got := w.expect(0, "batch", "models", "-o", "the site", "--solver", "none", "--slurm", "--shards", "2", "--sbatch=--wait")
		if _, err := os.Stat(w.path("the site/index.html")); err != nil || !strings.Contains(got, want) {
			t.Fatalf("want %q and an index (%v), got:\n%s", want, err, got)
		}
		w.expectSameReports("plain", "the site")
	}
	submit("runs 2 of 2 shards")
	if os.Remove(w.path("the site/last.json")) != nil || os.Remove(w.path("the site/index.html")) != nil {
		t.Fatal("cannot remove results")
	}
	submit("runs 1 of 2 shards")
	if got := w.expect(2, "batch", "models", "-o", "other", "--slurm", "--sbatch=--partition=none"); !strings.Contains(got, "partition") {
		t.Errorf("sbatch's complaint is missing from:\n%s", got)
	}
}

func TestAModelBeyondTheMemoryLimitCostsOnlyItself(t *testing.T) {
	w := newWorkspace(t)
	var huge strings.Builder
	for i := range 150_000 {
		fmt.Fprintf(&huge, "A%d + B <-> C%d\n", i, i)
	}
	w.write("models/huge.crn", huge.String())
	_ = w.command("batch", "models", "-o", "out", "--format", "json", "--stages", "linear", "--memory", "64M", "--jobs", "1").Run()
	reports := w.reports("out")
	if !strings.Contains(reports["huge.json"], "needs more than 64 MiB") || !strings.Contains(reports["last.json"], `"status": "ok"`) {
		t.Errorf("huge: %.300s\nlast: %s", reports["huge.json"], reports["last.json"])
	}
}

func TestCheckEndsAtItsMemoryLimit(t *testing.T) {
	w := workspace{t, t.TempDir()}
	var huge strings.Builder
	for i := range 150_000 {
		fmt.Fprintf(&huge, "A%d + B <-> C%d\n", i, i)
	}
	w.write("huge.crn", huge.String())
	w.write("small.crn", "A <-> B")
	if got := w.expect(exitMisuse, "check", "huge.crn", "--memory", "64M"); !strings.Contains(got, "needs more than 64 MiB") {
		t.Errorf("%.300s", got)
	}
	if got := w.expect(0, "check", "small.crn", "--stages", "linear", "--memory", "1G"); !strings.Contains(got, "A + B") {
		t.Error(got)
	}
}
