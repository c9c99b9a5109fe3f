package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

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
		Short: "Find a model's conservation laws and judge its steady states",
		Long: `Check one model. MODEL is an SBML file (also as .gz, .zip or .omex), an .ode or
.crn file, "-" for standard input, or an id of BioModels.

` + stageHelp(),
		Example: `  moiety check examples/mapk.xml
  moiety check model.xml -o report.html
  moiety check model.xml --stages polynomial --degree 4
  moiety check model.xml --require complete,binomial`,
		Args: oneArgument("one model"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) },
	}
	c.output.addFlags(cmd)
	c.flags = addAnalysisFlags(cmd, &c.options)
	root.AddCommand(cmd)
}

// A checkRun is the flags of a command that checks one model.
type checkRun struct {
	options pipeline.Options
	flags   *pflag.FlagSet
	output  outputFlags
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
	var report *pipeline.Report
	if name, data, err := readModel(ctx, model); err != nil {
		report = pipeline.Unreadable(name, err)
	} else {
		report = checker.CheckFile(ctx, name, data)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	for _, text := range report.Warnings() {
		warn(warning(report.Source, text))
	}
	report.Command = batch.Quote(append([]string{"moiety", cmp.Or(c.name, "check"), model}, givenFlags(c.flags)...)...)
	// Scripts get JSON even for unreadable input, but it replaces no stored report.
	if report.Error == "" || format == reports.JSON && !c.output.exists() {
		if err := writeOutput(c.output.path, func(w io.Writer) error { return reports.Write(w, report, format) }); err != nil {
			return err
		}
	}
	return verdictError(report)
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

// outputFlags are -o and --format.
type outputFlags struct{ path, format string }

func (o *outputFlags) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write to this `file`, whose extension chooses the format")
	cmd.Flags().StringVar(&o.format, "format", "", "`text` (default), json, markdown or html")
	completeWith(cmd, "format", "text", "json", "markdown", "html")
}

// choose returns the format, and refuses to write over the input.
func (o *outputFlags) choose(input string) (reports.Format, error) {
	byExtension := map[string]string{".json": "json", ".md": "markdown", ".html": "html", ".htm": "html"}
	format, err := reports.ParseFormat(cmp.Or(o.format, byExtension[strings.ToLower(filepath.Ext(o.path))], "text"))
	return format, cmp.Or(err, refuseOverwrite(input, o.path))
}

func (o *outputFlags) exists() bool {
	info, err := os.Stat(o.path)
	return err == nil && info.Mode().IsRegular()
}
