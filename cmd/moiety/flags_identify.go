package main

import (
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func addIdentifyFlags(flags *pflag.FlagSet, o *pipeline.IdentifyOptions) {
	flags.StringArrayVar(&o.Observe, "observe", nil, "a `formula` that is measured over time, for identifiability; repeat the flag for more")
	flags.StringSliceVar(&o.Input, "input", nil, "`names` of parameters or variables that the experimenter varies over time")
	flags.StringSliceVar(&o.Known, "known", nil, "`names` of known parameters, or of variables whose initial values are known, or \"initial-values\" or \"sizes\"")
	flags.StringSliceVar(&o.Unknown, "unknown", nil, "`names` of further unknowns, such as an output's own scale and offset")
	flags.BoolVar(&o.Functions, "functions", false, "find all that is identifiable, as functions of the unknowns")
	flags.BoolVar(&o.LocalOnly, "local-only", false, "decide only local identifiability, which is quick")
	flags.StringVar((*string)(&o.Weights), "weights", "", "the ordering for global identifiability: `auto` (default), level, inverted or none")
}
