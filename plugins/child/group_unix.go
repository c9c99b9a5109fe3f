//go:build unix

package child

import (
	"os/exec"
	"syscall"
)

// guardScript leads the program's process group. It reads a pipe that only
// this process holds, so it wakes when this process dies, and kills the group.
// That covers what a parent-death signal does not: systems other than Linux,
// and solvers behind a wrapper script.
const guardScript = `trap '' HUP INT TERM; read _; kill -s KILL 0`

// startGroup starts cmd in a new process group, and returns the function that
// kills the group. That function must be called exactly once.
func startGroup(cmd *exec.Cmd) (kill func(), err error) {
	group, release := startGuard()
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: group}
	if err := startTied(cmd); err != nil {
		release()
		return nil, err
	}
	if group == 0 {
		group = cmd.Process.Pid
	}
	return func() {
		// Errors say only that nothing is left to kill.
		_ = syscall.Kill(-group, syscall.SIGKILL)
		_ = cmd.Process.Kill()
		release()
	}, nil
}

// startGuard returns the guard's process group, or 0 on a system with no
// shell. The group's number cannot be reused until release is called.
func startGuard() (group int, release func()) {
	guard := exec.Command("/bin/sh", "-c", guardScript)
	guard.Env, guard.Dir = []string{}, "/"
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := guard.StdinPipe()
	if err != nil || guard.Start() != nil {
		return 0, func() {}
	}
	return guard.Process.Pid, func() {
		_ = lifeline.Close()
		_ = guard.Wait() // It always dies by SIGKILL.
	}
}
