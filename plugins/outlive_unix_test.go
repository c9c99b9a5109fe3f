//go:build unix

package plugins

import (
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// hangingSolver installs a solver whose own child holds a pipe open. The function
// returned waits until it runs, calls end, and fails unless the pipe then closes.
func hangingSolver(t *testing.T) (survives func(end func())) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	fakeZ3(t, "sleep 100 > '"+pipe+"'; true")
	return func(end func()) {
		closed := make(chan error, 1)
		go func() {
			r, err := os.Open(pipe)
			if end(); err == nil {
				_, _ = io.Copy(io.Discard, r)
				err = r.Close()
			}
			closed <- err
		}()
		select {
		case err := <-closed:
			if err != nil {
				t.Fatal(err)
			}
		case <-time.After(30 * time.Second):
			t.Fatal("the solver lives on")
		}
	}
}

func TestNoSolverOutlivesItsQuestion(t *testing.T) {
	check, host := hangingSolver(t), open(t, "z3")
	ctx, cancel := context.WithCancel(t.Context())
	reason := make(chan string, 1)
	go func() { d, _ := host.Decide(ctx, aboveOne); reason <- d.Reason }()
	check(cancel)
	if got := <-reason; got != "z3: interrupted" {
		t.Errorf("reason %q", got)
	}
}

func TestNoSolverOutlivesItsHost(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, os.Kill} {
		check, temporary := hangingSolver(t), t.TempDir()
		host := exec.Command(os.Args[0])
		host.Env = append(os.Environ(), "PLUGINS_TEST_HOST=1", "TMPDIR="+temporary)
		if err := host.Start(); err != nil {
			t.Fatal(err)
		}
		check(func() { _ = host.Process.Signal(signal) })
		_ = host.Wait()
		if left, _ := os.ReadDir(temporary); len(left) > 0 {
			t.Errorf("files are left: %v", left)
		}
	}
}
