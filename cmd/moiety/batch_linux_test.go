package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A stalledBatch has finished all models but one, which its worker is reading from a pipe.
type stalledBatch struct {
	*exec.Cmd
	output bytes.Buffer
	worker int
}

var batchArgs = []string{"batch", "models", "-o", "out", "--format", "json", "--stages", "linear", "--jobs", "1"}

func (w workspace) stall() *stalledBatch {
	if err := syscall.Mkfifo(w.path("models/slow.crn"), 0o666); err != nil {
		w.Fatal(err)
	}
	b := &stalledBatch{Cmd: w.command(batchArgs...)}
	b.Stdout, b.Stderr = &b.output, &b.output
	if err := b.Start(); err != nil {
		w.Fatal(err)
	}
	pipe, err := os.OpenFile(w.path("models/slow.crn"), os.O_WRONLY, 0) // returns once the worker has opened it
	if err != nil || os.Remove(pipe.Name()) != nil {
		w.Fatal("cannot use the pipe:", err)
	}
	// The batch must be gone before its worker is released, or it writes to a folder that is being removed.
	w.Cleanup(func() { _, _, _ = b.Process.Kill(), b.Wait(), pipe.Close() })
	w.write("models/slow.crn", "A <-> B")
	processes, _ := filepath.Glob("/proc/[0-9]*")
	for _, process := range processes {
		line, _ := os.ReadFile(process + "/cmdline")
		status, _ := os.ReadFile(process + "/status")
		if bytes.Contains(line, []byte(workerCommand)) && bytes.Contains(status, fmt.Appendf(nil, "PPid:\t%d\n", b.Process.Pid)) {
			b.worker, _ = strconv.Atoi(filepath.Base(process))
		}
	}
	if b.worker == 0 {
		w.Fatal("the batch has no worker")
	}
	return b
}

// expectResumes checks that the same command finishes the batch, and rewrites no finished report.
func (w workspace) expectResumes() {
	w.Helper()
	before, err := os.Stat(w.path("out/plain.json"))
	w.expect(0, batchArgs...)
	if after, _ := os.Stat(w.path("out/plain.json")); err != nil || !os.SameFile(before, after) {
		w.Error("a finished report was lost or made again:", err)
	}
	if report := w.reports("out")["slow.json"]; !strings.Contains(report, `"A + B"`) {
		w.Errorf("the missing report is now %q", report)
	}
}

func TestAnInterruptedBatchLeavesNoWorkerAndResumes(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		w := newWorkspace(t)
		b := w.stall()
		_ = b.Process.Signal(signal)
		_ = b.Wait()
		for tries := 0; ; tries++ {
			if line, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", b.worker)); len(line) == 0 {
				break
			} else if tries == 3000 {
				t.Fatalf("the worker outlives %v", signal)
			}
			time.Sleep(10 * time.Millisecond)
		}
		w.expectResumes()
	}
}

func TestAKilledWorkerCostsOneModel(t *testing.T) {
	w := newWorkspace(t)
	b := w.stall()
	draft := fmt.Sprintf("out/.slow.json.%d.draft", b.worker)
	w.write(draft, "{") // as if it were killed while it wrote
	_ = syscall.Kill(b.worker, syscall.SIGKILL)
	_ = b.Wait()
	if _, err := os.Stat(w.path(draft)); err == nil {
		t.Error("its draft is left")
	}
	if b.ProcessState.ExitCode() != exitFault || !strings.Contains(b.output.String(), "slow.crn: the worker process died") {
		t.Errorf("status %d:\n%s", b.ProcessState.ExitCode(), &b.output)
	}
	w.expectResumes()
}

func TestASecondBatchIsKeptOutOfTheFolder(t *testing.T) {
	w := newWorkspace(t)
	w.stall()
	for _, args := range [][]string{batchArgs, append([]string{"batch", "--shard=1/2"}, batchArgs[1:]...)} {
		if got := w.expect(exitMisuse, args...); !strings.Contains(got, "another batch") {
			t.Error(got)
		}
	}
}

func TestAFullDiskIsReportedAndLosesNothing(t *testing.T) {
	w := newWorkspace(t)
	if got := w.expect(exitMisuse, "check", "models/plain.crn", "-o", "/dev/full"); !strings.Contains(got, "cannot write /dev/full: no space left") {
		t.Error(got)
	}
	w.expect(0, batchArgs...)
	finished := w.reports("out")
	// A limit of no bytes on files makes every write fail, as on a full disk.
	limited := exec.Command("sh", "-c", `ulimit -f 0; exec moiety batch models -o out --format json --stages monomial`)
	limited.Dir = w.dir
	if got, _ := limited.CombinedOutput(); !bytes.Contains(got, []byte("cannot write out/")) || limited.ProcessState.ExitCode() != exitMisuse {
		t.Errorf("status %d:\n%s", limited.ProcessState.ExitCode(), got)
	}
	if drafts, _ := filepath.Glob(w.path("out/.*draft")); len(drafts) > 0 || fmt.Sprint(finished) != fmt.Sprint(w.reports("out")) {
		t.Errorf("the reports changed, or drafts are left: %v", drafts)
	}
}

func TestAClosedPipeEndsTheProgramQuietly(t *testing.T) {
	w := newWorkspace(t)
	reader, writer, _ := os.Pipe()
	_ = reader.Close()
	defer func() { _ = writer.Close() }()
	var complaints bytes.Buffer
	cmd := w.command("check", "models/plain.crn")
	cmd.Stdout, cmd.Stderr = writer, &complaints
	if err := cmd.Run(); !strings.Contains(fmt.Sprint(err), "broken pipe") || complaints.Len() > 0 {
		t.Errorf("%v: %s", err, &complaints)
	}
}
