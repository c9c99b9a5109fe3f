package main

import (
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func addIdentifyFlags(flags *pflag.FlagSet, o *pipeline.IdentifyOptions) {
	flags.StringArrayVar(&o.Observe, "observe", nil, "a `formula` that is measured over time, for identifiability; repeat the flag for more")
	flags.StringSliceVar(&o.Input, "input", nil, "`names` of parameters or variables that the experimenter varies over time")
	flags.StringSliceVar(&o.Known, "known", nil, "`names` of known parameters, or of variables whose initial values are known, or \"initial-values\"")
	flags.BoolVar(&o.LocalOnly, "local-only", false, "decide only local identifiability, which is quick")
	flags.StringVar((*string)(&o.Weights), "weights", "", "the ordering for global identifiability: `auto` (default), level, inverted or none")
}
