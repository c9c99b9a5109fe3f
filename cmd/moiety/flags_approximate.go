package main

import (
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func addApproximateFlags(flags *pflag.FlagSet, o *pipeline.ApproximateOptions) {
	flags.StringSliceVar(&o.Small, "small", nil, "these `parameters` are small: neglect the terms that vanish with them")
	flags.StringSliceVar(&o.Slow, "slow", nil, "these `reactions` are slow: neglect them")
	flags.StringVar(&o.Orders, "orders", "", "judge by the model's values: round each to a power of this `number`, such as 0.1, and keep each equation's largest terms")
	flags.StringSliceVar(&o.Order, "order", nil, "say how small a name is: `k=2` counts k as the square of a small number")
}
