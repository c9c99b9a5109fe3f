package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func init() {
	c := checkRun{name: "scan", options: pipeline.Options{Stages: []string{pipeline.Scan.Name()}}}
	cmd := &cobra.Command{
		Use:   "scan MODEL --vary NAME[=LOW:HIGH]",
		Short: "Find where a model switches or starts to oscillate",
		Long: `Follow every branch of steady states along one parameter or total, with its
stability, and locate folds, Hopf points, branch points and exits. Without a
range, the scan goes from a hundredth to a hundred times the model's value.
"--vary all" ranks the parameters by how small a change alters the behaviour.

-o FILE.svg writes the diagram, and -o FILE.csv its numbers.`,
		Example: `  moiety scan examples/switch.ode --vary signal=0:1
  moiety scan model.xml --vary 'M(0)=100:1000' -o diagram.svg --show Mpp
  moiety scan examples/switch.ode --vary all`,
		Args: oneArgument("one model"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) },
	}
	c.output.addFlags(cmd)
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
