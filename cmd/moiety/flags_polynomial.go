package main

import (
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func addPolynomialFlags(flags *pflag.FlagSet, o *pipeline.PolynomialOptions) {
	flags.StringVar((*string)(&o.Method), "polynomial-method", "", "how to find polynomial laws: by `ansatz` (default), or by syzygies, which is far slower")
	flags.StringVar((*string)(&o.Scope), "polynomial-scope", "", "which polynomial laws to find: `generic` (default), unconditional, or with syzygies those of all branches")
}
