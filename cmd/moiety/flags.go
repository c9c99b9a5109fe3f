package main

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

// addModelFlags adds the flags that change the system itself.
func addModelFlags(flags *pflag.FlagSet, o *pipeline.Options) {
	flags.StringArrayVar(&o.Set, "set", nil, "fix a `value`, as in k=1/2 or 'x(0)=5'; \"all\" fixes each parameter at the model's value")
	flags.StringVar(&o.Kinetics, "kinetics", "", "replace every rate law by `mass-action`, with new rate constants")
	flags.StringVar(&o.AtTime, "at-time", "", "freeze the time in the equations at `T`, as periodic forcing needs")
}

// addRunFlags adds the flags that bear on every stage.
func addRunFlags(flags *pflag.FlagSet, o *pipeline.Options) {
	flags.Var((*budget)(&o.Timeout), "timeout", "the `time` that each stage may take, such as 30s or 5m (default 10s)")
	flags.StringSliceVar(&o.Require, "require", nil, "these `properties` must be established: "+strings.Join(pipeline.Properties(), ", "))
}

// addAnalysisFlags adds all flags that fill in the options, and returns them.
func addAnalysisFlags(cmd *cobra.Command, o *pipeline.Options) *pflag.FlagSet {
	flags := pflag.NewFlagSet("analysis", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.StringSliceVar(&o.Stages, "stages", nil, "run the stages of these `names` and those they need, or \"all\"")
	addRunFlags(flags, o)
	flags.StringSliceVar(&o.Solvers, "solver", nil, "the `names` of the outside solvers to ask, or \"none\" (default: all that can run)")
	addModelFlags(flags, o)
	flags.IntVar(&o.Degree, "degree", 0, "the highest degree `N` of polynomial laws (default 3)")
	flags.StringVar((*string)(&o.Domain), "domain", "", "the parameter `values` that the stages parametric and branches cover: positive (default) or complex")
	flags.StringSliceVar(&o.Measure, "measure", nil, "find the relations that hold at steady state among these measured `species`")
	flags.StringArrayVar(&o.Conserved, "conserved", nil, "this `formula`, such as 'E + ES', must be conserved; if not, name what changes it. Repeat the flag for more")
	flags.StringSliceVar(&o.Infected, "infected", nil, "find the reproduction number R0, with these `variables` as the infected")
	addPolynomialFlags(flags, &o.Polynomial)
	addApproximateFlags(flags, &o.Approximate)
	addIdentifyFlags(flags, &o.Identify)
	addScanFlags(flags, &o.Scan)
	adoptFlags(cmd, flags)
	return flags
}

// adoptFlags gives a command analysis flags, with their choices for shell completion.
func adoptFlags(cmd *cobra.Command, flags *pflag.FlagSet) {
	cmd.Flags().SortFlags = false
	cmd.Flags().AddFlagSet(flags)
	stages := []string{"all"}
	for _, stage := range pipeline.Stages() {
		stages = append(stages, cobra.CompletionWithDesc(stage.Name(), stage.Doc()))
	}
	completeWith(cmd, "stages", stages...)
	completeWith(cmd, "require", pipeline.Properties()...)
	completeWith(cmd, "domain", string(pipeline.Positive), string(pipeline.Complex))
	completeWith(cmd, "kinetics", "mass-action")
	completeWith(cmd, "solver", "z3", "cvc5", "qepcad", "redlog", "singular", "none")
	completeWith(cmd, "polynomial-method", "ansatz", "syzygies")
	completeWith(cmd, "weights", "auto", "level", "inverted", "none")
}

// givenFlags returns the flags that the user gave, as arguments that give them again.
func givenFlags(flags *pflag.FlagSet) []string {
	var args []string
	flags.VisitAll(func(flag *pflag.Flag) {
		if !flag.Changed {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			if values = list.GetSlice(); flag.Value.Type() == "stringSlice" {
				values = []string{strings.Join(values, ",")}
			}
		}
		for _, value := range values {
			args = append(args, "--"+flag.Name+"="+value)
		}
	})
	return args
}

// A budget is a flag for a positive duration. A bare number counts seconds.
type budget time.Duration

func (b *budget) Type() string { return "duration" }

func (b *budget) String() string {
	if *b == 0 {
		return ""
	}
	return time.Duration(*b).String()
}

func (b *budget) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration <= 0 {
		return fmt.Errorf("write a positive time, such as 500ms, 30s or 5m")
	}
	*b = budget(duration)
	return nil
}
