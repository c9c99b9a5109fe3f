package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports"
)

func init() {
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "report DIR|REPORT.json",
		Short: "Draw stored results again, computing nothing",
		Long: `Draw what check, batch or pde stored as JSON. One report is written as its
command would. A folder of reports becomes a site: a page for each, an index and
summary.csv, in the folder itself unless -o names another.`,
		Example: `  moiety report out/BIOMD0000000026.json
  moiety report out/BIOMD0000000026.json -o model.html
  moiety report out
  moiety report out --format html,markdown -o site`,
		Args: oneArgument("one folder or one JSON report"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if info, err := os.Stat(args[0]); err == nil && info.IsDir() {
				return reportFolder(cmd.Context(), args[0], output)
			}
			return reportFile(args[0], output)
		},
	}
	output.addFlags(cmd)
	cmd.Flags().Lookup("output").Usage = "write to this `path`: a file, whose extension chooses the format, or for a site a folder"
	cmd.Flags().Lookup("format").Usage = "the `format`: text (default), json, markdown or html; for a site, html (default), markdown or both"
	root.AddCommand(cmd)
}

func reportFile(path string, output outputFlags) error {
	output.diagrams = output.format != "" // an extension asks for a diagram only if the report has one
	format, err := output.choose(path)
	if err != nil {
		return err
	}
	name, data, err := readInput(path)
	if err != nil {
		return err
	}
	switch laws, err := pipeline.ReadPDEReport(name, data); {
	case err != nil:
		return err
	case laws != nil:
		return output.write(format, func(w io.Writer) error { return reports.WritePDE(w, laws, format) })
	}
	report, err := pipeline.ReadReport(name, data)
	if err != nil {
		return err
	}
	if output.diagrams = pipeline.Scan.Result(report) != nil; output.diagrams {
		format, _ = output.choose(path)
	}
	return output.write(format, func(w io.Writer) error { return reports.Write(w, report, format) })
}

func reportFolder(ctx context.Context, dir string, output outputFlags) error {
	formats, err := parseFormats(strings.Split(cmp.Or(output.format, "html"), ","))
	if err != nil {
		return err
	}
	run := siteRun{from: dir, to: cmp.Or(output.path, dir), formats: formats}
	if run.names, err = reportsIn(dir); err != nil {
		return err
	}
	if at := slices.IndexFunc(run.names, func(name string) bool { return strings.EqualFold(name, "index") }); at >= 0 {
		return fmt.Errorf("%s.json: its page would be the site's index; rename it", filepath.Join(dir, run.names[at]))
	}
	if err := os.MkdirAll(run.to, 0o777); err != nil {
		return fmt.Errorf("cannot make the output folder: %w", err)
	}
	from, errFrom := os.Stat(run.from)
	if to, errTo := os.Stat(run.to); errFrom == nil && errTo == nil && os.SameFile(from, to) {
		run.to = run.from
	}
	if !output.force {
		if err := run.refuseForeign(); err != nil {
			return err
		}
	}
	return run.draw(ctx)
}
