package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports"
)

func init() {
	c := checkRun{name: "scan", options: pipeline.Options{Stages: []string{pipeline.Scan.Name()}}, output: outputFlags{diagrams: true}}
	cmd := &cobra.Command{
		Use:   "scan MODEL --vary NAME[=LOW:HIGH]",
		Short: "Find where a model switches or starts to oscillate",
		Long: `Follow the steady states and their stability as one parameter or total changes,
and locate where the model jumps to another state (a fold), starts to oscillate
(a Hopf point), or changes otherwise. Without a range, the scan goes from a
hundredth to a hundred times the model's value.
"--vary all" ranks the parameters by how small a change alters the behaviour.

-o FILE.svg writes the diagram, and -o FILE.csv its numbers.`,
		Example: `  moiety scan examples/switch.ode --vary signal=0:1
  moiety scan model.xml --vary 'M(0)=100:1000' -o diagram.svg --show Mpp
  moiety scan examples/switch.ode --vary all`,
		Args: oneArgument("one model"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) },
	}
	c.output.addFlags(cmd)
	cmd.Flags().Lookup("format").Usage = "the `format`: text (default), json, markdown, html, svg or csv"
	c.flags = pflag.NewFlagSet("scan", pflag.ContinueOnError)
	c.flags.SortFlags = false
	addScanFlags(c.flags, &c.options.Scan)
	addRunFlags(c.flags, &c.options)
	addModelFlags(c.flags, &c.options)
	adoptFlags(cmd, c.flags)
	root.AddCommand(cmd)
}

func addScanFlags(flags *pflag.FlagSet, o *pipeline.ScanOptions) {
	flags.StringVar(&o.Vary, "vary", "", "the `parameter` to scan, as in k or k=1/10:10; 'x(0)=1:5' for a total; or \"all\"")
	flags.StringVar(&o.Show, "show", "", "the `variable` that the diagram of a scan shows (default: the one that moves most)")
}

// diagramFormat returns the format that the flags ask for, if it is one of a diagram.
func (o *outputFlags) diagramFormat() (reports.Format, bool) {
	format := reports.Format(strings.ToLower(cmp.Or(o.format, strings.TrimPrefix(filepath.Ext(o.path), "."))))
	return format, o.diagrams && (format == reports.DiagramSVG || format == reports.DiagramCSV)
}

// vetDiagram says what a diagram cannot: why there is none, or that it is partial.
func vetDiagram(report *pipeline.Report) error {
	outcome := report.Outcome(pipeline.Scan)
	if pipeline.Scan.Result(report) == nil {
		return cmp.Or(verdictError(report), fmt.Errorf("%s: there is no diagram: %s", report.Source, outcome.Reason))
	}
	if outcome.Status != pipeline.OK {
		warn(warning(report.Source, "the diagram is partial: "+outcome.Reason))
	}
	return nil
}
