package program

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"time"

	"github.com/moiety-crn/moiety/plugins/child"
)

// A Dialogue keeps a program running from one quick question to the next, for
// a solver whose start costs far more than they do. It takes one at a time.
type Dialogue struct {
	Program Program
	Args    []string
	End     string // the line that each question has the program print last

	process *child.Process
	input   io.Writer
	output  *os.File // both of its streams
}

// quickQuestion is the longest that a question may take for the program to be
// kept. After a longer one its start hardly counts, and it may hold much memory.
const quickQuestion = time.Second

// Ask returns all that the program prints in answer to the question.
func (d *Dialogue) Ask(ctx context.Context, question string) (string, error) {
	if d.process == nil {
		if err := d.start(); err != nil {
			return "", err
		}
	}
	process, input, output, start := d.process, d.input, d.output, time.Now()
	detach := context.AfterFunc(ctx, func() { process.Kill(); _ = output.Close() })
	go func() { _, _ = io.WriteString(input, question) }() // A failure shows in the answer.
	answer, err := d.read()
	if errors.Is(err, io.EOF) {
		err = judge(child.Output{Stdout: answer, Stderr: answer}, process.Wait())
		d.process = nil
	}
	if interrupted := !detach(); interrupted {
		err = ctx.Err()
	}
	if d.process != nil && (err != nil || time.Since(start) > quickQuestion) {
		process.Kill()
		_ = process.Wait()
		d.process = nil
	}
	if d.process == nil {
		_ = output.Close()
	}
	return answer, err
}

func (d *Dialogue) start() error {
	cmd, err := d.Program.command(d.Args)
	if err != nil {
		return err
	}
	if d.input, err = cmd.StdinPipe(); err != nil {
		return err
	}
	output, w, err := os.Pipe()
	if err != nil {
		return err
	}
	defer func() { _ = w.Close() }()
	d.output, cmd.Stdout, cmd.Stderr = output, w, w
	if d.process, err = child.Start(context.Background(), cmd); err != nil {
		_ = output.Close()
	}
	return err
}

// read returns what comes before the end line, or io.EOF if the program ends first.
func (d *Dialogue) read() (string, error) {
	limited := &io.LimitedReader{R: d.output, N: maxOutput}
	lines := bufio.NewReader(limited)
	var answer strings.Builder
	for {
		line, err := lines.ReadString('\n')
		if strings.TrimSpace(line) == d.End {
			return answer.String(), nil
		}
		answer.WriteString(line)
		if limited.N == 0 {
			return "", child.ErrTooMuchOutput
		} else if err != nil {
			return answer.String(), err
		}
	}
}
