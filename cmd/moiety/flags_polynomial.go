package main

import (
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func addPolynomialFlags(flags *pflag.FlagSet, o *pipeline.PolynomialOptions) {
	flags.StringVar((*string)(&o.Method), "polynomial-method", "", "how the stages polynomial and parametric find laws: by `ansatz` (default), or by syzygies, which is far slower")
	flags.BoolVar(&o.Unconditional, "unconditional", false, "in the stage polynomial, find only the laws that are free of parameters")
}
