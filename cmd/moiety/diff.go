package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports"
)

func init() {
	var d diffRun
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Show what an edit changed: laws, verdicts and equations",
		Long: `Compare two versions of a model. Each is a model, as for check, or a JSON report.
A model is checked with the flags given, or else with those of the other's report.

The exit status is 1 if a law or a verdict differs. The order of variables and
reactions, the way formulas are written, and timings are no difference.`,
		Example: `  moiety diff old.xml model.xml
  moiety diff approved.json model.xml --format markdown
  git show main:model.xml | moiety diff - model.xml`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("diff takes two models or reports, but got %d arguments; see %s --help", len(args), cmd.CommandPath())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return d.run(cmd.Context(), args[0], args[1]) },
	}
	d.output.addFlags(cmd)
	d.flags = addAnalysisFlags(cmd, &d.options)
	root.AddCommand(cmd)
}

// A diffRun is the flags of the command diff.
type diffRun struct {
	options pipeline.Options
	flags   *pflag.FlagSet
	output  outputFlags
}

func (d *diffRun) run(ctx context.Context, oldPath, newPath string) error {
	format, err := d.output.choose(oldPath)
	if err = cmp.Or(err, refuseOverwrite(newPath, d.output.path, d.output.force)); err != nil {
		return err
	}
	if _, isDiagram := d.output.diagramFormat(); isDiagram {
		return errors.New("a difference is written as text, json, markdown or html, and has no diagram")
	}
	if oldPath == "-" && newPath == "-" {
		return errors.New("only one of the two can come from standard input")
	}
	sides, err := d.reports(ctx, oldPath, newPath)
	if err != nil {
		return err
	}
	difference, err := pipeline.Diff(ctx, sides[0], sides[1])
	if err != nil {
		return err
	}
	if difference.Old == difference.New && oldPath != newPath { // a report has the name of its model
		difference.Old, difference.New = oldPath, newPath
	}
	if err := d.output.write(format, func(w io.Writer) error { return reports.WriteDiff(w, difference, format) }); err != nil {
		return err
	}
	failures := sides[1].Unmet()
	if difference.Differs {
		failures = append(failures, "a law or a verdict differs from "+difference.Old)
	}
	if len(failures) > 0 {
		return exitError{exitUnmet, fmt.Errorf("%s: %s", difference.New, strings.Join(failures, "; "))}
	}
	return nil
}

// reports reads the paths that are reports, and checks those that are models.
func (d *diffRun) reports(ctx context.Context, paths ...string) ([]*pipeline.Report, error) {
	sides, names, contents := make([]*pipeline.Report, len(paths)), make([]string, len(paths)), make([][]byte, len(paths))
	options, hasFlags := d.options, len(givenFlags(d.flags)) > 0
	for i, path := range paths {
		var err error
		if names[i], contents[i], err = readModel(ctx, path); err != nil {
			return nil, err
		}
		if text, _ := pipeline.DecodeText(names[i], contents[i]); !strings.HasPrefix(strings.TrimSpace(text), "{") {
			continue
		}
		if sides[i], err = pipeline.ReadReport(names[i], contents[i]); err != nil {
			return nil, err
		}
		if !hasFlags {
			options = sides[i].Options
		}
	}
	if sides[0] != nil && sides[1] != nil {
		if hasFlags {
			return nil, errors.New("both are reports, so no flag can change their results; give the models instead")
		}
		return sides, nil
	}
	checker, err := pipeline.NewChecker(options)
	if err != nil {
		return nil, err
	}
	defer checker.Close()
	for i := range sides {
		if sides[i] != nil {
			continue
		}
		system, err := pipeline.LoadIn(folderOf(paths[i]), names[i], contents[i])
		if err != nil {
			return nil, err
		}
		sides[i] = checker.Check(ctx, names[i], system)
		for _, text := range sides[i].Warnings() {
			warn(warning(names[i], text))
		}
		if err := sides[i].Fault(); err != nil {
			return nil, exitError{exitFault, err}
		}
		if err := cmp.Or(ctx.Err(), sides[i].Misuse()); err != nil {
			return nil, err
		}
	}
	return sides, nil
}
