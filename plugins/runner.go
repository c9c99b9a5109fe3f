package plugins

import (
	"context"
	"io"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/moiety-crn/moiety/plugins/child"
	"github.com/moiety-crn/moiety/plugins/internal/program"
)

// childRunner lets go-plugin start a plugin through package child, because by
// itself it leaves the plugin running when the host dies.
type childRunner struct {
	life           context.Context // its end kills the plugin
	cmd            *exec.Cmd
	process        *child.Process
	stdout, stderr io.ReadCloser
}

func (r *childRunner) Start(context.Context) (err error) {
	if r.stdout, err = r.cmd.StdoutPipe(); err != nil {
		return err
	}
	if r.stderr, err = r.cmd.StderrPipe(); err != nil {
		return err
	}
	r.process, err = child.Start(r.life, r.cmd)
	return err
}

func (r *childRunner) Wait(context.Context) error { return r.process.Wait() }

// Kill closes the pipes once the last words have had time to be read. go-plugin
// would otherwise wait for as long as a descendant that escaped holds them.
func (r *childRunner) Kill(context.Context) error {
	if r.process != nil {
		r.process.Kill()
		time.AfterFunc(settleLimit, func() { _, _ = r.stdout.Close(), r.stderr.Close() })
	}
	return nil
}

func (r *childRunner) ID() string {
	if r.process == nil {
		return ""
	}
	return strconv.Itoa(r.cmd.Process.Pid)
}

func (r *childRunner) Name() string                  { return r.cmd.Path }
func (r *childRunner) Stdout() io.ReadCloser         { return r.stdout }
func (r *childRunner) Stderr() io.ReadCloser         { return r.stderr }
func (*childRunner) Diagnose(context.Context) string { return "" }

func (*childRunner) PluginToHost(network, address string) (string, string, error) {
	return network, address, nil
}

func (*childRunner) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}

// firstWords keeps the start of a plugin's standard error, which is where a
// crash gives its cause.
type firstWords struct {
	mu   sync.Mutex
	text strings.Builder
}

func (w *firstWords) Write(p []byte) (int, error) {
	const limit = 1024
	w.mu.Lock()
	defer w.mu.Unlock()
	w.text.Write(p[:min(len(p), limit-w.text.Len())])
	return len(p), nil
}

// suffix returns the words as the end of a message.
func (w *firstWords) suffix() string {
	w.mu.Lock()
	defer w.mu.Unlock()
	paragraph, _, _ := strings.Cut(w.text.String(), "\n\n")
	if said := program.Excerpt(paragraph); said != "" {
		return ": " + said
	}
	return ""
}
