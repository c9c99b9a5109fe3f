// Package program finds and runs the solvers behind the bundled plugins.
package program

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"unicode"

	"github.com/moiety-crn/moiety/plugins/child"
)

// maxOutput bounds what a solver may print, in bytes.
const maxOutput = 64 << 20

// A Program is a solver that the user installs.
type Program struct {
	Command  []string // the usual command
	Variable string   // the environment variable that replaces it
	Install  string   // how to get it
}

// Find returns the command, starting with the path of its executable.
func (p Program) Find() ([]string, error) {
	configured := strings.TrimSpace(os.Getenv(p.Variable))
	if configured == "" {
		path, err := exec.LookPath(p.Command[0])
		if err != nil {
			return nil, fmt.Errorf("%s is not on PATH", p.Command[0])
		}
		return append([]string{path}, p.Command[1:]...), nil
	}
	if path, err := exec.LookPath(configured); err == nil {
		return append([]string{path}, p.Command[1:]...), nil
	}
	reader := csv.NewReader(strings.NewReader(configured))
	reader.Comma, reader.TrimLeadingSpace = ' ', true
	words, err := reader.Read()
	if err == nil {
		words[0], err = exec.LookPath(words[0])
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Variable, err)
	}
	return words, nil
}

// A Run is one use of a program.
type Run struct {
	Args  []string
	Env   []string // added to the environment
	Input string
	Watch io.Writer // if not nil, sees the standard output as it comes
}

func (p Program) command(args []string) (*exec.Cmd, error) {
	words, err := p.Find()
	if err != nil {
		return nil, err
	}
	return exec.Command(words[0], append(words[1:], args...)...), nil
}

// Output runs the program and returns its standard output, even with an error.
func (p Program) Output(ctx context.Context, run Run) (string, error) {
	cmd, err := p.command(run.Args)
	if err != nil {
		return "", err
	}
	cmd.Env, cmd.Stdout = append(os.Environ(), run.Env...), run.Watch
	out, err := child.Run(ctx, cmd, run.Input, maxOutput)
	return out.Stdout, judge(out, err)
}

// judge disbelieves a program that failed, or complained on standard error.
func judge(out child.Output, ending error) error {
	if _, failed := errors.AsType[*exec.ExitError](ending); failed {
		said := Excerpt(cmp.Or(complaint.FindString(out.Stdout), out.Stderr, "no message"))
		return fmt.Errorf("the solver failed (%w): %s", ending, said)
	}
	if line := complaint.FindString(out.Stderr); ending == nil && line != "" {
		return Complaint(line)
	}
	return ending
}

var (
	complaint     = regexp.MustCompile(`(?im)^.*(\berror\b|reason for the failure).*$`)
	versionNumber = regexp.MustCompile(`\d+(\.\d+)+`)
)

// Version returns the first dotted number that the program prints when run
// with the flag. A program may be usable without saying its version.
func (p Program) Version(ctx context.Context, flag string) (string, error) {
	out, err := p.Output(ctx, Run{Args: []string{flag}})
	return cmp.Or(versionNumber.FindString(out), "(version unknown)"), err
}

// Complaint is the error for a solver's own report of trouble.
func Complaint(line string) error { return errors.New("the solver says: " + Excerpt(line)) }

// Between returns the text between the first begin and the next end.
func Between(text, begin, end string) (string, bool) {
	_, text, begun := strings.Cut(text, begin)
	text, _, ended := strings.Cut(text, end)
	return text, begun && ended
}

// Unreadable is the error for output that is no answer.
func Unreadable(output string) error {
	if output = Excerpt(output); output == "" {
		return errors.New("the solver printed nothing")
	}
	return fmt.Errorf("unreadable answer %q", output)
}

// Excerpt makes another program's words fit one short, printable line.
func Excerpt(text string) string {
	const limit = 300
	text = strings.TrimSpace(text)
	more := ""
	if len(text) > limit {
		text, more = text[:limit], "..."
	}
	words := strings.FieldsFunc(strings.ToValidUTF8(text, "?"), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) })
	return strings.Join(words, " ") + more
}
