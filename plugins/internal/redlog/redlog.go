// Package redlog is the back end for Redlog, the logic package of REDUCE, which
// eliminates quantifiers by virtual substitution.
package redlog

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/plugins/internal/infix"
	"github.com/moiety-crn/moiety/plugins/internal/program"
	"github.com/moiety-crn/moiety/plugins/kit"
)

// Program is the solver.
var Program = program.Program{Command: []string{"redcsl", "-w"}, Variable: "MOIETY_REDLOG", Install: "install REDUCE, which has redcsl"}

// Backend returns the plugin.
func Backend() kit.Backend {
	return kit.Backend{Version: version, Decide: infix.Decider(eliminate), Eliminate: eliminate}
}

// version returns REDUCE's banner, since Redlog has no number of its own.
func version(ctx context.Context) (string, error) {
	output, err := Program.Output(ctx, program.Run{Input: "bye;\n"})
	banner, _, _ := strings.Cut(strings.TrimSpace(output), "\n")
	return "(" + strings.TrimRight(banner, ". \r") + ")", err
}

var syntax = infix.Syntax{Open: "(", Close: ")", And: "and", Or: "or", True: "true", False: "false", NotEqual: "<>", Times: "*"}

// With int off, an error stops evaluation instead of asking a question. The
// marks are written in halves so that an echo of the input does not hold them.
const script = `off int$ load_package redlog$ rlset reals$ off nat$ off allfac$ linelength 100000$
answer := rlqe(%s)$
write "moiety-", "begin ", answer, " moiety-", "end"$
bye;
`

func eliminate(ctx context.Context, f logic.Formula) (logic.Formula, error) {
	question := syntax.Write(f, func(q logic.Formula, body func() string) string {
		word := "ex"
		if q.Kind() == logic.KindForAll {
			word = "all"
		}
		return fmt.Sprintf("%s({%s}, %s)", word, strings.Join(infix.Names(q.Bound()), ","), body())
	})
	output, err := Program.Output(ctx, program.Run{Input: fmt.Sprintf(script, question)})
	if err != nil {
		return f, err
	}
	return read(ctx, output, len(f.Vars()))
}

var (
	failure    = regexp.MustCompile(`\*{5}.*`)
	quantifier = regexp.MustCompile(`\b(ex|all)\(`)
)

func read(ctx context.Context, output string, variables int) (logic.Formula, error) {
	answer, ok := program.Between(output, "moiety-begin", "moiety-end")
	switch line := failure.FindString(output); {
	case line != "":
		return logic.Formula{}, program.Complaint(line)
	case !ok:
		return logic.Formula{}, program.Unreadable(output)
	case quantifier.MatchString(answer):
		return logic.Formula{}, errors.New("it could not eliminate every quantifier")
	}
	// REDUCE breaks a long line anywhere, even within a number.
	f, err := syntax.Read(ctx, strings.NewReplacer("\r", "", "\n", "").Replace(answer), variables)
	if err != nil {
		return f, fmt.Errorf("unreadable answer: %w", err)
	}
	return f, nil
}
