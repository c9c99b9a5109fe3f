package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline/batch"
	"github.com/moiety-crn/moiety/reports"
)

const workerCommand = "batch-worker"

func init() {
	var b batchRun
	cmd := &cobra.Command{
		Use:   "batch PATH... -o DIR",
		Short: "Check many models, and build a site of the results",
		Long: `Check every model in the given files, folders and zip archives, on all cores.
DIR receives a JSON report for each and, unless --format is json, pages with an
index. After an interruption the same command resumes: it redoes only what is
missing, or whose input, options or version changed.`,
		Example: `  moiety batch models -o site
  moiety batch models -o out --format json --stages linear,monomial
  moiety batch models -o site --shard 2/8
  moiety batch models -o site --slurm --shards 50 --sbatch=--time=1:00:00`,
		Args: someArguments("models, folders or zip archives"),
		RunE: func(cmd *cobra.Command, paths []string) error { return b.run(cmd.Context(), paths) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&b.config.Dir, "output", "o", "", "the `folder` for the results")
	flags.StringSliceVar(&b.formats, "format", []string{"json", "html"}, "any `formats` of json, html and markdown; JSON is always written")
	flags.IntVarP(&b.config.Jobs, "jobs", "j", 0, "the `number` of worker processes (default: one for each core)")
	flags.StringVar(&b.memory, "memory", "4G", "the most memory, as a `size`, for one model with its solvers")
	flags.StringVar(&b.shard, "shard", "", "do only part `I/N` of the batch; \"moiety report DIR\" then builds the index")
	flags.BoolVar(&b.config.RetryTimeouts, "retry-timeouts", false, "redo just the models on which a stage ran out of time, even if --timeout has changed")
	addForceFlag(flags, &b.config.Force)
	b.slurm.addFlags(flags)
	b.analysis = addAnalysisFlags(cmd, &b.config.Options)
	completeWith(cmd, "format", "json", "html", "markdown")
	root.AddCommand(cmd, &cobra.Command{
		Use: workerCommand, Hidden: true,
		RunE: func(cmd *cobra.Command, _ []string) error { return batch.Serve(cmd.Context(), os.Stdin, os.Stdout) },
	})
}

// A batchRun is the flags of the command batch.
type batchRun struct {
	config        batch.Config
	formats       []string
	memory, shard string
	analysis      *pflag.FlagSet
	slurm         slurmFlags
}

func (b *batchRun) run(ctx context.Context, paths []string) error {
	formats, err := parseFormats(b.formats)
	if err == nil {
		err = b.configure(paths)
	}
	if err != nil {
		return err
	}
	site := siteRun{from: b.config.Dir, to: b.config.Dir, formats: formats, jobs: b.config.Jobs, partial: b.config.Shard.Count > 0}
	b.config.Begin = func(names []string) error {
		site.names = slices.Sorted(slices.Values(names))
		if b.config.Force {
			return nil
		}
		return site.refuseForeign()
	}
	if b.slurm.submit {
		return b.submit(ctx)
	}
	bar := progress{label: "checking"}
	defer bar.finish()
	b.config.Progress = func(result batch.Result, done, total int) {
		if !result.Resumed {
			site.outdate(result.Name)
		}
		for _, problem := range problems(result) {
			bar.warn(problem)
		}
		bar.set(done, total)
	}
	b.config.Finish = func([]batch.Result) error {
		bar.finish()
		return site.draw(ctx)
	}
	results, err := batch.Run(ctx, b.config)
	if err != nil {
		return err
	}
	return batchError(results)
}

func (b *batchRun) configure(paths []string) error {
	c := &b.config
	if c.Dir == "" {
		return errors.New("batch needs a folder for its results, as in -o out")
	}
	self, err := os.Executable()
	if err != nil {
		return exitError{exitFault, err}
	}
	c.Paths, c.Flags, c.Worker = paths, givenFlags(b.analysis), []string{self, workerCommand}
	if c.Memory, err = parseSize(b.memory); err != nil {
		return fmt.Errorf("--memory: %w", err)
	}
	if b.shard != "" {
		if c.Shard, err = batch.ParseShard(b.shard); err != nil {
			return fmt.Errorf("--shard: %w", err)
		}
	}
	return nil
}

func parseFormats(names []string) ([]reports.Format, error) {
	formats := make([]reports.Format, len(names))
	for i, name := range names {
		var err error
		if formats[i], err = reports.ParseFormat(name); err != nil {
			return nil, err
		}
	}
	return formats, nil
}

// parseSize reads a size such as 500M, 2GB or 1.5GiB, in powers of 1024.
func parseSize(text string) (int64, error) {
	const least, most = 32 << 20, 1 << 60
	number := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	scale := 1.0
	if at := strings.IndexAny(number, "KMGT"); at >= 0 && at == len(number)-1 {
		scale = float64(int64(1) << (10 * (1 + strings.IndexByte("KMGT", number[at]))))
		number = strings.TrimSpace(number[:at])
	}
	value, err := strconv.ParseFloat(number, 64)
	if bytes := value * scale; err == nil && least <= bytes && bytes <= most {
		return int64(bytes), nil
	}
	return 0, fmt.Errorf("%q is no size of at least 32M; write one such as 500M or 2G", text)
}

func problems(result batch.Result) []string {
	var lines []string
	for _, text := range result.Warnings {
		lines = append(lines, warning(result.Source, text))
	}
	for _, line := range []string{result.Unreadable, result.Fault} {
		if line != "" {
			lines = append(lines, line)
		}
	}
	for _, unmet := range result.Unmet {
		lines = append(lines, result.Source+": "+unmet)
	}
	return lines
}

// batchError gives the gravest exit status that any model calls for.
func batchError(results []batch.Result) error {
	var faults, unreadable, unmet int
	for _, result := range results {
		switch {
		case result.Fault != "":
			faults++
		case result.Unreadable != "":
			unreadable++
		case len(result.Unmet) > 0:
			unmet++
		}
	}
	switch {
	case faults > 0:
		return exitError{exitFault, fmt.Errorf("%d of %d models met a fault", faults, len(results))}
	case unreadable > 0:
		return fmt.Errorf("%d of %d inputs could not be read", unreadable, len(results))
	case unmet > 0:
		return exitError{exitUnmet, fmt.Errorf("%d of %d models do not meet the requirements", unmet, len(results))}
	}
	return nil
}
