package main

import (
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func addApproximateFlags(flags *pflag.FlagSet, o *pipeline.ApproximateOptions) {
	flags.StringSliceVar(&o.Small, "small", nil, "for approximate laws: let these `parameters` tend to zero")
	flags.StringSliceVar(&o.Slow, "slow", nil, "for approximate laws: neglect these `reactions`")
	flags.StringVar(&o.Orders, "orders", "", "for approximate laws: take the model's values as powers of this `number`, such as 0.1, and keep each equation's largest terms")
	flags.StringSliceVar(&o.Order, "order", nil, "for approximate laws: give a name its order of smallness, as in `k=2`")
}
