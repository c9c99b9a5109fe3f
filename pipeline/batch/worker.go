package batch

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/moiety-crn/moiety/plugins/child"
)

// A worker is the parent's end of a process that runs Serve.
type worker struct {
	process  *child.Process
	stdin    io.Closer
	requests *json.Encoder
	replies  *json.Decoder
	stderr   firstLine
}

func startWorker(ctx context.Context, command []string, threads int, s store) (*worker, error) {
	w := new(worker)
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(threads))
	cmd.Stderr = &w.stderr
	stdin, errIn := cmd.StdinPipe()
	stdout, errOut := cmd.StdoutPipe()
	err := cmp.Or(errIn, errOut)
	if err == nil {
		w.process, err = child.Start(ctx, cmd)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot start a worker: %w", err)
	}
	w.stdin, w.requests, w.replies = stdin, json.NewEncoder(stdin), json.NewDecoder(stdout)
	_ = w.requests.Encode(s) // if the worker is dead already, ask says so
	return w, nil
}

// ask has the worker check one input. After an error the worker is gone.
func (w *worker) ask(in input) (reply, error) {
	var answer reply
	if w.requests.Encode(in) == nil && w.replies.Decode(&answer) == nil {
		return answer, nil
	}
	ending := w.stop()
	return reply{}, fmt.Errorf("the worker process died (%s)", cmp.Or(string(w.stderr.text), fmt.Sprint(ending)))
}

// stop gives the worker a moment to end its solvers, and then kills it.
func (w *worker) stop() error {
	_ = w.stdin.Close()
	defer time.AfterFunc(3*time.Second, w.process.Kill).Stop()
	return w.process.Wait()
}

// firstLine keeps the start of a crash message, which names its cause.
type firstLine struct {
	text []byte
	full bool
}

func (f *firstLine) Write(data []byte) (int, error) {
	if !f.full {
		line, _, ended := strings.Cut(string(data), "\n")
		f.text = append(f.text, line[:min(len(line), 200)]...)
		f.full = ended || len(f.text) >= 200
	}
	return len(data), nil
}
