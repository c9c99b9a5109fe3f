package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/reduce"
	"github.com/moiety-crn/moiety/reports"
)

// fastFlags ask reduce to remove fast variables.
type fastFlags struct {
	fast             []string
	limit, auto      bool
	level            int
	tolerance, until string
	report           string
	settings         reduce.Settings
}

func (f *fastFlags) add(flags *pflag.FlagSet) {
	flags.StringSliceVar(&f.fast, "fast", nil, "take these `variables` to be at their quasi-steady state; \"intermediates\" names all enzyme complexes and the like")
	flags.BoolVar(&f.limit, "limit", false, "remove the fast part that --small, --slow, --orders or --order gives")
	flags.IntVar(&f.level, "level", 1, "with --limit: remove this `number` of time scales")
	flags.BoolVar(&f.auto, "auto", false, "remove as many fast variables as the tolerance allows")
	flags.StringVar(&f.tolerance, "tolerance", "5%", "the largest `error` that --auto accepts, and above which --fast and --limit warn")
	flags.StringVar(&f.until, "until", "", "compare the models up to this `time` (default: until the model has settled, or for five periods)")
	flags.StringVar(&f.report, "report", "", "plot both models in this HTML `file`")
}

func (f *fastFlags) asked() bool { return f.fast != nil || f.limit || f.auto }

func (c *reduceCommand) checkFastFlags(flags *pflag.FlagSet, model string) error {
	f, truncated := &c.removal, !ode.Truncation(c.options.Approximate).IsZero()
	for _, name := range []string{"tolerance", "until", "report"} {
		if flags.Changed(name) && !f.asked() {
			return fmt.Errorf("--%s needs --fast, --limit or --auto: without them, the reduced model is exact", name)
		}
	}
	switch {
	case f.fast != nil && (f.limit || f.auto) || f.limit && f.auto:
		return errors.New("give only one of --fast, --limit and --auto")
	case flags.Changed("fast") && len(f.fast) == 0:
		return errors.New("--fast needs the names of variables, or intermediates")
	case flags.Changed("level") && !f.limit:
		return errors.New("--level needs --limit")
	case f.asked() && !f.limit && truncated:
		return errors.New("--small, --slow, --orders and --order go with --limit, not with --fast or --auto")
	case f.asked() && (flags.Changed("laws") || flags.Changed("degree")):
		return errors.New("--laws and --degree do not go with --fast, --limit or --auto; run reduce again on the result")
	case f.report == "-" || f.report != "" && filepath.Clean(f.report) == filepath.Clean(c.output):
		return errors.New("--report needs a file of its own")
	}
	if err := refuseOverwrite(model, f.report, c.force); err != nil {
		return errors.New(strings.Replace(err.Error(), "-o ", "--report ", 1))
	}
	digits, percent := strings.CutSuffix(f.tolerance, "%")
	f.settings = reduce.Settings{Keep: c.keep, Tolerance: positiveNumber(digits), Until: positiveNumber(f.until)}
	if percent {
		f.settings.Tolerance /= 100
	}
	if f.settings.Tolerance < 1e-4 || f.settings.Tolerance >= 1 {
		return fmt.Errorf("--tolerance: %.40q is not from 0.01%% to below 100%%; write 5%% or 0.05", f.tolerance)
	}
	if flags.Changed("until") && f.settings.Until == 0 {
		return fmt.Errorf("--until: %.40q is not a positive number", f.until)
	}
	return nil
}

// positiveNumber returns 0 for any other text.
func positiveNumber(text string) float64 {
	value, err := rat.Parse(text)
	if err != nil || value.Sign() < 0 || math.IsInf(value.Float64(), 0) {
		return 0
	}
	return value.Float64()
}

func (c *reduceCommand) removeFast(ctx context.Context, model string, s *ode.System) (_ *ode.System, err error) {
	f := &c.removal
	var a *reduce.Approximation
	switch {
	case f.auto:
		a, err = reduce.Auto(ctx, s, f.settings)
	case f.limit:
		a, err = reduce.Limit(ctx, s, ode.Truncation(c.options.Approximate), f.level, f.settings)
	default:
		a, err = reduce.QuasiSteady(ctx, s, f.fast, f.settings)
	}
	if err != nil {
		return nil, errors.Join(ctx.Err(), err)
	}
	if f.report != "" {
		err = writeOutput(f.report, func(w io.Writer) error { return reports.WriteReduction(w, model, s, a) })
	}
	return a.System, err
}
