// Package child runs outside programs so that none is left behind. A program
// and its descendants end when the context does, when the program itself has
// been waited for, and when this process dies, even by SIGKILL.
//
// On Unix the descendants are the program's process group: one that starts a
// session of its own escapes, unless it too was started through this package.
// The group is not the terminal's, so Ctrl-C reaches it only by way of the
// context or the death of this process.
package child

import (
	"context"
	"os/exec"
	"sync"
	"time"
)

// drainTime bounds the wait for output pipes that a descendant holds open
// after the program has ended.
const drainTime = 2 * time.Second

// A Process is a running program together with its descendants.
type Process struct {
	ctx    context.Context
	cmd    *exec.Cmd
	kill   func()
	detach func() bool
}

// Start starts cmd, which should come from [exec.Command]. It sets the
// command's SysProcAttr and WaitDelay. The caller must call [Process.Wait] in
// place of the command's own Wait.
func Start(ctx context.Context, cmd *exec.Cmd) (*Process, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	cmd.WaitDelay = drainTime
	kill, err := startGroup(cmd)
	if err != nil {
		return nil, err
	}
	p := &Process{ctx: ctx, cmd: cmd, kill: sync.OnceFunc(kill)}
	p.detach = context.AfterFunc(ctx, p.kill)
	return p, nil
}

// Kill ends the program and its descendants at once. It may be called at any
// time, from any goroutine, and more than once.
func (p *Process) Kill() { p.kill() }

// Wait waits for the program and then kills whatever it left running. Its
// error is that of [exec.Cmd.Wait], or the context's if that ended the program.
func (p *Process) Wait() error {
	err := p.cmd.Wait()
	p.detach()
	p.kill()
	if err != nil && p.ctx.Err() != nil {
		return p.ctx.Err()
	}
	return err
}
