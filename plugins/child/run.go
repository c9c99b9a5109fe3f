package child

import (
	"context"
	"errors"
	"io"
	"os/exec"
	"strings"
)

// ErrTooMuchOutput reports a program that was killed for printing more than
// its limit.
var ErrTooMuchOutput = errors.New("the program printed too much")

// Output is what a program printed.
type Output struct {
	Stdout, Stderr string
}

// Run runs cmd to its end with input on its standard input. A program that
// prints more than limit bytes on either stream is killed. What it printed is
// returned even with an error. A Stdout that cmd already has gets a copy.
func Run(ctx context.Context, cmd *exec.Cmd, input string, limit int) (Output, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stdout := &boundedText{room: limit, overflow: cancel}
	stderr := &boundedText{room: limit, overflow: cancel}
	copies := []io.Writer{stdout}
	if cmd.Stdout != nil {
		copies = append(copies, cmd.Stdout)
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), io.MultiWriter(copies...), stderr
	p, err := Start(ctx, cmd)
	if err != nil {
		return Output{}, err
	}
	err = p.Wait()
	if stdout.room < 0 || stderr.room < 0 {
		err = ErrTooMuchOutput
	}
	return Output{stdout.text.String(), stderr.text.String()}, err
}

// boundedText keeps the start of what is written to it.
type boundedText struct {
	text     strings.Builder
	room     int // negative once something was dropped
	overflow func()
}

func (b *boundedText) Write(p []byte) (int, error) {
	b.text.Write(p[:max(0, min(len(p), b.room))])
	if b.room -= len(p); b.room < 0 {
		b.overflow()
	}
	return len(p), nil
}
