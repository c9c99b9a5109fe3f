package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/moiety-crn/moiety/plugins"
	"github.com/moiety-crn/moiety/plugins/conformance"
)

func init() {
	var format, test string
	timeout := budget(10 * time.Second)
	cmd := &cobra.Command{
		Use:   "plugins",
		Short: "List the solver back ends, and which can run here",
		Long: `List the back ends that --solver can name, what each can do, and how to install
those that cannot run. moiety works without any, and asks them only what its own
methods leave open.

Other people's back ends are programs named moiety-plugin-NAME, in a plugin
folder or on PATH. With --test, a back end is tried on questions whose answers
are known; a wrong answer gives exit status 1.`,
		Example: `  moiety plugins
  moiety plugins --format json
  moiety plugins --test z3`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			switch {
			case format != "text" && format != "json":
				return fmt.Errorf("--format: %q is unknown; choose from text, json", format)
			case cmd.Flags().Changed("test"):
				return testPlugin(cmd.Context(), test, format, time.Duration(timeout))
			}
			return listPlugins(cmd.Context(), format, time.Duration(timeout))
		},
	}
	cmd.Flags().StringVar(&format, "format", "text", "the `format`: text or json")
	cmd.Flags().StringVar(&test, "test", "", "try the back end of this `name` on questions with known answers")
	cmd.Flags().Var(&timeout, "timeout", "the `time` that a back end may take to start, and for each question of --test")
	completeWith(cmd, "format", "text", "json")
	root.AddCommand(cmd)
}

func listPlugins(ctx context.Context, format string, timeout time.Duration) error {
	host, err := plugins.Open()
	if err != nil {
		return err
	}
	defer host.Close()
	limited, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	statuses := host.List(limited)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return printRows(format, statuses, func(w io.Writer) { printStatuses(w, statuses) })
}

func printStatuses(w io.Writer, statuses []plugins.Status) {
	fmt.Fprintln(w, "NAME\tRUNS\tCAN DO\tVERSION\tPROGRAM")
	var advice strings.Builder
	for _, s := range statuses {
		runs, abilities := "yes", []string{}
		if !s.Ready {
			runs = "no"
			fmt.Fprintf(&advice, "%s: %s\n", s.Name, s.Problem)
		}
		if s.Install != "" {
			fmt.Fprintf(&advice, "  To use it, %s.\n", s.Install)
		}
		for _, a := range s.Abilities {
			abilities = append(abilities, string(a))
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\n", s.Name, runs, cmp.Or(strings.Join(abilities, ", "), "-"), cmp.Or(s.Version, "-"), printable(cmp.Or(s.Program, "-")))
	}
	folders := printable(strings.Join(append(plugins.Folders(), "PATH"), ", "))
	fmt.Fprintf(w, "\n%sPrograms named moiety-plugin-NAME are sought in: %s\n", &advice, folders)
}

func testPlugin(ctx context.Context, name, format string, timeout time.Duration) error {
	results, err := conformance.Run(ctx, name, timeout)
	if err != nil {
		return err
	}
	err = printRows(format, results, func(w io.Writer) {
		for _, r := range results {
			fmt.Fprintf(w, "%s\t%s\n", r.Outcome, strings.TrimSuffix(r.Check+": "+r.Detail, ": "))
		}
	})
	if err == nil && slices.ContainsFunc(results, func(r conformance.Result) bool { return r.Outcome == conformance.Failed }) {
		return exitError{exitUnmet, fmt.Errorf("%s does not conform", name)}
	}
	return err
}

// printRows prints rows as JSON, or as text whose tabs mark columns.
func printRows[Row any](format string, rows []Row, text func(io.Writer)) error {
	return writeOutput("", func(w io.Writer) error {
		if format == "json" {
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", "  ")
			return encoder.Encode(rows)
		}
		columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		text(columns)
		return columns.Flush()
	})
}
