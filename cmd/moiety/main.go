// Command moiety checks ODE models: their conservation laws,
// steady states and identifiability. Run "moiety help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"unicode"
)

// The exit statuses. An error that is no exitError is wrong use or bad input.
const (
	exitUnmet       = 1
	exitMisuse      = 2
	exitFault       = 3
	exitInterrupted = 130
)

// An exitError gives an error its exit status.
type exitError struct {
	status int
	error
}

func main() { os.Exit(run()) }

func run() (status int) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	defer func() {
		if cause := recover(); cause != nil {
			warn(fmt.Sprintf("internal fault: %v; please report it with the input and the command", cause))
			status = exitFault
		}
	}()
	err := root.ExecuteContext(ctx)
	var exit exitError
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		warn("interrupted")
		return exitInterrupted
	case errors.As(err, &exit):
		status = exit.status
	default:
		status, err = exitMisuse, suggestCheck(err, os.Args[1:])
	}
	warn(err.Error())
	return status
}

// warn prints a message on standard error.
func warn(message string) { fmt.Fprintln(os.Stderr, "moiety:", printable(message)) }

// warning words a doubt about a file, for warn.
func warning(source, text string) string { return "warning: " + source + ": " + text }

// printable keeps a model's text from sending control codes to the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
