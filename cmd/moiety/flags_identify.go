package main

import (
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func addIdentifyFlags(flags *pflag.FlagSet, o *pipeline.IdentifyOptions) {
	flags.StringArrayVar(&o.Observe, "observe", nil, "a `formula` that is measured over time; repeat the flag for more")
	flags.StringSliceVar(&o.Input, "input", nil, "`names` of parameters or variables that the experimenter varies over time")
	flags.StringSliceVar(&o.Known, "known", nil, "`names` of known parameters, or of variables whose initial values are known, or \"initial-values\" or \"sizes\"")
	flags.StringSliceVar(&o.Unknown, "unknown", nil, "`names` of further unknowns, such as an output's own scale and offset")
	flags.BoolVar(&o.Functions, "functions", false, "search longer for the combinations of unknowns that the data determine")
	flags.BoolVar(&o.LocalOnly, "local-only", false, "ask only whether finitely many values fit the data, not whether just one does; far quicker")
	flags.StringVar((*string)(&o.Weights), "weights", "", "the `rule` by which the algebra orders the unknowns: auto (default), level, inverted or none; changes the time, never a verdict")
}
