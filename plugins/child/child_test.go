package child_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/plugins/child"
)

const roleVariable = "CHILD_TEST_ROLE"

// TestMain lets the test binary play the outside programs.
func TestMain(m *testing.M) {
	switch os.Getenv(roleVariable) {
	case "":
		os.Exit(m.Run())
	case "echo":
		_, _ = io.Copy(os.Stdout, os.Stdin)
		fmt.Fprint(os.Stderr, "done")
		os.Exit(3)
	case "flood":
		for {
			fmt.Print(strings.Repeat("x", 999))
		}
	case "sleeper":
		fmt.Println("ready")
		time.Sleep(time.Minute)
	case "wrapper": // like a script around a solver
		_ = inherit(play("sleeper")).Run()
	case "deserter":
		_ = inherit(play("sleeper")).Start()
		_, _ = io.Copy(io.Discard, os.Stdin)
	case "host":
		if p, err := child.Start(context.Background(), inherit(play("wrapper"))); err == nil {
			_ = p.Wait()
		}
	}
}

func play(role string) *exec.Cmd {
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), roleVariable+"="+role)
	return cmd
}

func inherit(cmd *exec.Cmd) *exec.Cmd {
	cmd.Stdout = os.Stdout
	return cmd
}

// watch starts cmd with a pipe that all its descendants inherit, and waits for
// the sleeper. The function returned fails unless every one of them is gone.
func watch(t *testing.T, cmd *exec.Cmd, start func() error) (allGone func()) {
	t.Helper()
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	cmd.Stdout = w
	if err := errors.Join(start(), w.Close()); err != nil {
		t.Fatal(err)
	}
	if line, err := bufio.NewReader(r).ReadString('\n'); err != nil {
		t.Fatalf("the sleeper said %q: %v", line, err)
	}
	return func() {
		t.Helper()
		closed := make(chan struct{})
		go func() { _, _ = io.Copy(io.Discard, r); close(closed) }()
		select {
		case <-closed:
		case <-time.After(30 * time.Second):
			t.Fatal("a descendant is still running")
		}
	}
}

func TestCancellationKillsDescendants(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cmd := play("wrapper")
	var p *child.Process
	allGone := watch(t, cmd, func() (err error) { p, err = child.Start(ctx, cmd); return err })
	cancel()
	allGone()
	if err := p.Wait(); !errors.Is(err, context.Canceled) {
		t.Errorf("Wait = %v, want the context's error", err)
	}
}

func TestWaitKillsWhatIsLeft(t *testing.T) {
	cmd := play("deserter")
	stdin, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	var p *child.Process
	allGone := watch(t, cmd, func() (err error) { p, err = child.Start(t.Context(), cmd); return err })
	if err := errors.Join(stdin.Close(), p.Wait()); err != nil {
		t.Error(err)
	}
	allGone()
}

func TestNothingOutlivesAKilledParent(t *testing.T) {
	host := play("host")
	allGone := watch(t, host, host.Start)
	if err := host.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	_ = host.Wait()
	allGone()
}

func TestRun(t *testing.T) {
	out, err := child.Run(t.Context(), play("echo"), "hello", 5)
	var exit *exec.ExitError
	if out != (child.Output{Stdout: "hello", Stderr: "done"}) || !errors.As(err, &exit) || exit.ExitCode() != 3 {
		t.Errorf("echo: %+v, %v", out, err)
	}
	out, err = child.Run(t.Context(), play("flood"), "", 5000)
	if len(out.Stdout) != 5000 || !errors.Is(err, child.ErrTooMuchOutput) {
		t.Errorf("flood: %d bytes, %v", len(out.Stdout), err)
	}
	if _, err = child.Run(t.Context(), exec.Command("moiety-no-such-program"), "", 1); !errors.Is(err, exec.ErrNotFound) {
		t.Errorf("missing program: %v", err)
	}
}
