package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func init() {
	c := checkRun{name: "identify", options: pipeline.Options{Stages: []string{pipeline.Identifiability.Name()}}}
	cmd := &cobra.Command{
		Use:   "identify MODEL",
		Short: "Find which parameters your measurements can determine",
		Long: `Decide for each parameter and initial value whether exact measurements of the
outputs over time determine it: uniquely, up to finitely many values, or not at
all. The outputs are those of --observe, and those that an .ode file declares.
MODEL may also be the YAML file of a PEtab problem.`,
		Example: `  moiety identify examples/two-pools.ode
  moiety identify examples/two-pools.ode --known volume,breakdown
  moiety identify model.xml --observe 'A + B' --observe C --local-only
  moiety identify model.xml --observe 'gain*A' --unknown gain --known sizes --functions
  moiety identify examples/shuttle.yaml`,
		Args: oneArgument("one model"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) },
	}
	c.output.addFlags(cmd)
	c.flags = pflag.NewFlagSet("identify", pflag.ContinueOnError)
	c.flags.SortFlags = false
	addIdentifyFlags(c.flags, &c.options.Identify)
	addRunFlags(c.flags, &c.options)
	addModelFlags(c.flags, &c.options)
	adoptFlags(cmd, c.flags)
	root.AddCommand(cmd)
}
