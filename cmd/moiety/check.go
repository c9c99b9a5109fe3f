package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/pipeline/batch"
	"github.com/moiety-crn/moiety/reports"
)

func init() {
	var c checkRun
	cmd := &cobra.Command{
		Use:   "check MODEL",
		Short: "Find the steady states, what is conserved, and likely mistakes",
		Long: `Check one model. MODEL is SBML (also as .gz, .bz2, .zip or .omex), Antimony,
a .net file of BioNetGen, an .ode or .crn file, "-" for standard input, or an id
of BioModels.`,
		Example: `  moiety check examples/mapk.xml
  moiety check model.xml -o report.html
  moiety check model.xml --set k=2 --stages equilibria,leaks
  moiety check model.xml --conserved 'E + ES' --require nonnegative`,
		Args: oneArgument("one model"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) },
	}
	c.output.addFlags(cmd)
	cmd.Flags().StringVar(&c.memory, "memory", "", "the most memory, as a `size` such as 2G, solvers included; beyond it the finished stages are kept (default: no limit)")
	c.flags = addAnalysisFlags(cmd, &c.options)
	root.AddCommand(cmd)
}

// A checkRun is the flags of a command that checks one model.
type checkRun struct {
	options pipeline.Options
	flags   *pflag.FlagSet
	output  outputFlags
	memory  string
	name    string // of the command, if not "check"
}

func (c *checkRun) run(ctx context.Context, model string) error {
	format, err := c.output.choose(model)
	if err != nil {
		return err
	}
	checker, err := pipeline.NewChecker(c.options)
	if err != nil {
		return err
	}
	defer checker.Close()
	report, err := c.checkWithinMemory(ctx, checker, model)
	if err != nil {
		return err
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	for _, text := range report.Warnings() {
		warn(warning(report.Source, text))
	}
	report.Command = batch.Quote(append([]string{"moiety", cmp.Or(c.name, "check"), model}, givenFlags(c.flags)...)...)
	if _, isDiagram := c.output.diagramFormat(); isDiagram {
		if err := vetDiagram(report); err != nil {
			return err
		}
	}
	// Scripts get JSON even for unreadable input, but it replaces no stored report.
	if report.Error == "" || format == reports.JSON && !c.output.exists() {
		if err := c.output.write(format, func(w io.Writer) error { return reports.Write(w, report, format) }); err != nil {
			return err
		}
	}
	return verdictError(report)
}

func (c *checkRun) checkWithinMemory(ctx context.Context, checker *pipeline.Checker, model string) (*pipeline.Report, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if c.memory == "" {
		batch.WatchMemory(ctx, 0) // which keeps a large heap lean
		return checkModel(ctx, checker, model), nil
	}
	limit, err := parseSize(c.memory)
	if err != nil {
		return nil, fmt.Errorf("--memory: %w", err)
	}
	done, faults := make(chan *pipeline.Report, 1), make(chan any, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				faults <- cause
			}
		}()
		done <- checkModel(ctx, checker, model)
	}()
	select {
	case report := <-done:
		return report, nil
	case cause := <-faults:
		panic(cause) // for main to report
	case <-batch.WatchMemory(ctx, limit):
		report := batch.OutOfMemory(checker, model, limit)
		// Writing the report takes memory too, so the stage gives its own back first.
		cancel()
		select {
		case <-done:
		case <-time.After(time.Second):
		}
		debug.FreeOSMemory()
		return report, nil
	}
}

func checkModel(ctx context.Context, checker *pipeline.Checker, model string) *pipeline.Report {
	name, data, err := readModel(ctx, model)
	if err != nil {
		return pipeline.Unreadable(name, err)
	}
	system, err := pipeline.LoadIn(folderOf(model), name, data)
	if err != nil {
		return pipeline.Unreadable(name, err)
	}
	return checker.Check(ctx, name, system)
}

// verdictError turns what a report says into an exit status.
func verdictError(report *pipeline.Report) error {
	if report.Error != "" {
		return errors.New(report.Error)
	}
	if err := report.Fault(); err != nil {
		return exitError{exitFault, err}
	}
	if err := report.Misuse(); err != nil {
		return err
	}
	if unmet := report.Unmet(); len(unmet) > 0 {
		return exitError{exitUnmet, fmt.Errorf("%s: %s", report.Source, strings.Join(unmet, "; "))}
	}
	return nil
}
