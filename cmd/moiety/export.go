package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/moiety-crn/moiety/cmd/moiety/internal/export"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/pipeline"
)

func init() {
	c := &converter{formats: export.All}
	cmd := &cobra.Command{
		Use:   "export MODEL --to FORMAT",
		Short: "Write a model's equations for another program",
		Long: `Write a model's exact equations for another program. The formats ode and sbml
hold the whole system; singular, macaulay2, msolve and smtlib hold the equations
of its steady states; latex is a document with the differential equations.`,
		Example: `  moiety export examples/mapk.xml --to ode
  moiety export examples/michaelis-menten.crn -o model.xml
  moiety export examples/mapk.xml --to smtlib | z3 -in
  moiety export examples/mapk.xml --to msolve --set all`,
		Args: oneArgument("one model"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.run(cmd.Context(), args[0], "", func(_ context.Context, s *ode.System) (*ode.System, error) { return s, nil })
		},
	}
	c.addFlags(cmd)
	root.AddCommand(cmd)
}

// A converter reads a model, changes it, and writes it in one of its formats.
type converter struct {
	formats    []export.Format
	options    pipeline.Options
	to, output string
	timeout    budget
	force      bool
}

func (c *converter) addFlags(cmd *cobra.Command) {
	flags, names := cmd.Flags(), export.Names(c.formats)
	flags.SortFlags, c.timeout = false, budget(time.Minute)
	flags.StringVar(&c.to, "to", "", "the `format`: "+strings.Join(names, ", ")+" (default: by the extension of -o)")
	flags.StringVarP(&c.output, "output", "o", "", "write to this `file`, not to standard output")
	addForceFlag(flags, &c.force)
	flags.Var(&c.timeout, "timeout", "the `time` that the algebra may take")
	addModelFlags(flags, &c.options)
	completeWith(cmd, "to", names...)
}

// modelComments are how a comment starts and ends in the formats that hold a whole model.
var modelComments = map[string][2]string{export.ODE.Name: {"# ", ""}, export.SBML.Name: {"<!-- ", " -->"}}

// run falls back on the format named otherwise, if neither --to nor -o tells one.
func (c *converter) run(ctx context.Context, model, otherwise string, change func(context.Context, *ode.System) (*ode.System, error)) error {
	format, err := export.Choose(c.formats, c.to, c.output)
	fallsBack := err != nil && c.to == ""
	if fallsBack {
		format, err = export.Choose(c.formats, otherwise, "")
	}
	if err != nil {
		return err
	}
	comment, isWhole := modelComments[format.Name]
	precious := func(data []byte) bool { return (!isWhole || !hasValidStamp(data)) && isModel(c.output, data) }
	if err := guardOutput(model, c.output, c.force, precious); err != nil {
		return err
	}
	system, err := loadModel(ctx, model, c.options)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, time.Duration(c.timeout))
	defer cancel()
	var text string
	if system, err = change(ctx, system); err == nil {
		text, err = format.Render(ctx, system)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%s: not finished within %v; try a longer --timeout", model, &c.timeout)
	} else if err != nil {
		return fmt.Errorf("%s: %w", model, err)
	}
	for _, note := range system.Notes {
		if format.Name == export.SBML.Name && system.Origin != nil && strings.Contains(note.Text, "stands in an exponent") {
			continue // the file keeps that parameter
		}
		if note.Kind == ode.Warning {
			warn(warning(model, note.Text))
		} else {
			fmt.Fprintln(os.Stderr, "Note:", printable(note.Text))
		}
	}
	if fallsBack {
		warnOfExtension(c.output, "moiety's text format", ".ode or .xml")
	}
	if isWhole && c.output != "" && c.output != "-" {
		text = stamped(text, comment[0], comment[1])
	}
	return writeOutput(c.output, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
