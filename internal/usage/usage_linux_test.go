package usage

import (
	"os/exec"
	"syscall"
	"testing"
	"time"
)

// The kernel's account of a finished process is the second opinion. With more
// spinners than a small machine has cores, wall time would be far from it.
func TestAClockCountsTheProcessorTimeOfDescendants(t *testing.T) {
	const allowed = 200 * time.Millisecond
	for range 6 {
		start(t, "while :; do :; done")
	}
	// The spinner is a grandchild, which its parent waits for when it is told to end.
	cmd := start(t, `trap 'kill $!; wait; exit' TERM; (while :; do :; done) & wait`)
	clock := StartClock(cmd.Process.Pid)
	var counted time.Duration
	for counted < allowed {
		time.Sleep(20 * time.Millisecond)
		counted += clock.Lap()
	}
	if err := cmd.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait()
	if used := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(); used < allowed*3/4 {
		t.Errorf("the clock counted %v, but the processes got only %v", counted, used)
	}
}

func TestAClockRunsOnWhileAProcessSleeps(t *testing.T) {
	clock := StartClock(start(t, "exec sleep 1000").Process.Pid)
	var counted time.Duration
	for range 1000 {
		time.Sleep(20 * time.Millisecond)
		if counted += clock.Lap(); counted > 100*time.Millisecond {
			return
		}
	}
	t.Errorf("a program that hangs was charged only %v", counted)
}

func start(t *testing.T, script string) *exec.Cmd {
	cmd := exec.Command("/bin/sh", "-c", script)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if cmd.ProcessState == nil {
			_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
			_ = cmd.Wait()
		}
	})
	return cmd
}
