package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/pipeline/batch"
)

// root is the command to which each other file adds its own.
var root = newRoot()

func newRoot() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "moiety",
		Short: "A model checker for ODE models",
		Long: `moiety reads SBML or text models and answers, with evidence, questions on their
steady states, switches, conservation laws, mistakes and identifiability.

Exit status: 0 it ran; 1 a requirement or a verification failed; 2 wrong use or
unreadable input; 3 a fault of moiety's own.`,
		Example: `  moiety check model.xml
  moiety scan model.xml --vary k=1:10 -o diagram.svg
  moiety identify model.xml --observe A
  moiety fetch --curated -o models && moiety batch models -o site`,
		Version:       pipeline.Version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	cmd.SetVersionTemplate("moiety {{.Version}}\n")
	cmd.SetUsageFunc(writeUsage)
	cmd.SetFlagErrorFunc(suggestFlag)
	return cmd
}

// suggestCheck helps a user who gave a file, but no command.
func suggestCheck(err error, args []string) error {
	if len(args) == 0 || !strings.HasPrefix(err.Error(), "unknown command") {
		return err
	}
	if info, _ := os.Stat(args[0]); info == nil || info.IsDir() {
		return err
	}
	return fmt.Errorf("%s is a file, and a command must come first; try %s", args[0], batch.Quote(append([]string{"moiety", "check"}, args...)...))
}

func suggestFlag(cmd *cobra.Command, err error) error {
	typed, unknown := strings.CutPrefix(err.Error(), "unknown flag: ")
	var known, owners []string
	for _, other := range cmd.Root().Commands() {
		if unknown && !other.Hidden && other.Flags().Lookup(strings.TrimPrefix(typed, "--")) != nil {
			owners = append(owners, other.Name())
		}
	}
	if len(owners) > 0 {
		return fmt.Errorf("%w; it belongs to %s; see %s --help", err, strings.Join(owners, ", "), cmd.CommandPath())
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { known = append(known, "--"+flag.Name) })
	if hint := expr.DidYouMean(typed, known); unknown && hint != "" {
		return fmt.Errorf("%w%s", err, hint)
	}
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
}

// oneArgument accepts exactly one argument, which what describes.
func oneArgument(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes %s, but got %d arguments; see %s --help", cmd.Name(), what, len(args), cmd.CommandPath())
		}
		return nil
	}
}

// someArguments accepts one or more arguments, which what describes.
func someArguments(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("%s takes %s, but got none; see %s --help", cmd.Name(), what, cmd.CommandPath())
		}
		return nil
	}
}

// completeWith offers the choices of a flag to shell completion.
func completeWith(cmd *cobra.Command, flag string, choices ...string) {
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}
