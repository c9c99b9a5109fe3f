package main

import (
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func addApproximateFlags(*pflag.FlagSet, *pipeline.ApproximateOptions) {}
