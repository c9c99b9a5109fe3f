package main

import (
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func addPolynomialFlags(flags *pflag.FlagSet, o *pipeline.PolynomialOptions) {
	flags.StringVar((*string)(&o.Method), "polynomial-method", "", "the `method`: ansatz (default) solves for the coefficients of a law; syzygies is far slower, and serves as a second opinion")
	flags.BoolVar(&o.Unconditional, "unconditional", false, "in the stage polynomial, find only the laws that are free of parameters")
}
