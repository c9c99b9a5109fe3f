// Package qepcad is the back end for QEPCAD B, which eliminates quantifiers by
// cylindrical algebraic decomposition.
package qepcad

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/plugins/internal/infix"
	"github.com/moiety-crn/moiety/plugins/internal/program"
	"github.com/moiety-crn/moiety/plugins/kit"
)

// Program is the solver.
var Program = program.Program{Command: []string{"qepcad"}, Variable: "MOIETY_QEPCAD", Install: "install QEPCAD B (Debian: apt install qepcad)"}

// Backend returns the plugin.
func Backend() kit.Backend {
	return kit.Backend{
		Version:   func(ctx context.Context) (string, error) { return Program.Version(ctx, "-v") },
		Decide:    infix.Decider(eliminate),
		Eliminate: eliminate,
	}
}

// maxVariables spares the time and memory of a hopeless attempt: the cost of a
// decomposition is doubly exponential in the number of variables.
const maxVariables = 10

var syntax = infix.Syntax{Open: "[", Close: "]", And: `/\`, Or: `\/`, True: "TRUE", False: "FALSE", NotEqual: "/=", Times: " "}

func eliminate(ctx context.Context, f logic.Formula) (logic.Formula, error) {
	input, err := script(f)
	if err != nil {
		return f, err
	}
	// QEPCAD clears all its memory first, so begin with 8 MB rather than 400.
	var output string
	for _, cells := range []string{"+N2000000", "+N100000000"} {
		output, err = run(ctx, cells, input)
		if !strings.Contains(output, "Too few cells reclaimed") {
			break
		}
	}
	if err != nil {
		return f, err
	}
	return read(ctx, output, len(f.Vars()))
}

func run(ctx context.Context, cells, input string) (string, error) {
	home, err := os.MkdirTemp("", "moiety-qepcad")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(home) }()
	if err := furnish(home); err != nil {
		return "", err
	}
	return Program.Output(ctx, program.Run{Args: []string{"-noecho", cells}, Env: []string{"qe=" + home}, Input: input, Watch: &sweeper{home: home}})
}

// A sweeper removes QEPCAD's home at its first prompt, when it has read all that
// is there. So no file is left if this process is killed during the computation.
type sweeper struct {
	home string // empty once removed
	seen []byte
}

func (s *sweeper) Write(output []byte) (int, error) {
	if s.home != "" {
		if s.seen = append(s.seen, output...); bytes.Contains(s.seen, []byte("Enter an informal description")) {
			_, s.home = os.RemoveAll(s.home), ""
		}
	}
	return len(output), nil
}

// script writes f in prenex form. Quantifiers can simply be moved to the front,
// since there is no negation and no two bind the same variable.
func script(f logic.Formula) (string, error) {
	names, prefix := infix.Names(f.Vars()), ""
	free := len(names)
	matrix := syntax.Write(f, func(q logic.Formula, body func() string) string {
		letter := "E"
		if q.Kind() == logic.KindForAll {
			letter = "A"
		}
		for _, name := range infix.Names(q.Bound()) {
			names, prefix = append(names, name), prefix+"("+letter+" "+name+")"
		}
		return body()
	})
	if len(names) > maxVariables {
		return "", fmt.Errorf("%d variables are too many (at most %d)", len(names), maxVariables)
	}
	return fmt.Sprintf("[moiety]\n(%s)\n%d\n%s%s.\nfinish\n", strings.Join(names, ","), free, prefix, matrix), nil
}

// furnish makes a home for QEPCAD with empty settings. Its usual settings start
// Singular in a session of its own, which would outlive a timeout. It does not
// run without its help file.
func furnish(home string) error {
	command, err := Program.Find()
	if err != nil {
		return err
	}
	path, err := filepath.EvalSymlinks(command[0])
	if err != nil {
		return err
	}
	bin := filepath.Dir(path)
	for _, installed := range []string{os.Getenv("qe"), filepath.Join(bin, ".."), filepath.Join(bin, "../lib/qepcad"), "/usr/lib/qepcad"} {
		if help, err := os.ReadFile(filepath.Join(installed, "bin", "qepcad.help")); installed != "" && err == nil {
			return errors.Join(
				os.WriteFile(filepath.Join(home, "default.qepcadrc"), nil, 0o600),
				os.Mkdir(filepath.Join(home, "bin"), 0o700),
				os.WriteFile(filepath.Join(home, "bin", "qepcad.help"), help, 0o600))
		}
	}
	return errors.New("bin/qepcad.help was not found: set the variable qe to QEPCAD's folder")
}

// doubt matches QEPCAD's warnings. It answers even where it has warned that its
// projection may not be valid, and such an answer proves nothing.
var doubt = regexp.MustCompile(`(?im)^.*(warning|error|failure).*$`)

func read(ctx context.Context, output string, variables int) (logic.Formula, error) {
	if line := doubt.FindString(output); line != "" {
		return logic.Formula{}, program.Complaint(line)
	}
	answer, ok := program.Between(output, "An equivalent quantifier-free formula:", "The End")
	if !ok {
		return logic.Formula{}, program.Unreadable(output)
	}
	f, err := syntax.Read(ctx, strings.TrimRight(answer, "= \r\n"), variables)
	if err != nil {
		return f, fmt.Errorf("unreadable answer: %w", err)
	}
	return f, nil
}
