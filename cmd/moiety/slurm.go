package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline/batch"
)

// slurmFlags are the flags of batch for a cluster.
type slurmFlags struct {
	submit  bool
	cluster batch.Cluster
}

func (s *slurmFlags) addFlags(flags *pflag.FlagSet) {
	flags.BoolVar(&s.submit, "slurm", false, "submit the batch to Slurm, as a job array and a job that builds the index")
	flags.IntVar(&s.cluster.Shards, "shards", 0, "with --slurm, the `number` of tasks (default: one per 25 models, up to 100)")
	flags.IntVar(&s.cluster.Throttle, "throttle", 0, "with --slurm, the most `tasks` that run at once (default: no limit)")
	flags.StringArrayVar(&s.cluster.Sbatch, "sbatch", nil, "with --slurm, an `option` for sbatch, as in --sbatch=--time=2:00:00")
}

func (b *batchRun) submit(ctx context.Context) error {
	if b.shard != "" {
		return errors.New("--slurm makes the shards itself; use --shards N in place of --shard")
	}
	c, cluster := b.config, b.slurm.cluster
	cores, _ := strconv.Atoi(cluster.Option("cpus-per-task", "c"))
	c.Jobs = cmp.Or(c.Jobs, max(cores, 1))
	self, jobs := c.Worker[0], strconv.Itoa(c.Jobs)
	cluster.Task = slices.Concat(
		[]string{self, "batch"}, notFlags(c.Paths...),
		[]string{"--output=" + c.Dir, "--format=json", "--jobs=" + jobs, "--memory=" + b.memory}, c.Flags)
	cluster.Index = slices.Concat([]string{self, "report"}, notFlags(c.Dir), []string{"--format=" + strings.Join(b.formats, ",")})
	if c.Force {
		cluster.Task, cluster.Index = append(cluster.Task, "--force"), append(cluster.Index, "--force")
	}
	if c.RetryTimeouts {
		cluster.Task = append(cluster.Task, "--retry-timeouts")
	}
	if cores == 0 {
		cluster.Sbatch = append([]string{"--cpus-per-task=" + jobs}, cluster.Sbatch...)
	}
	s, err := batch.Submit(ctx, c, cluster)
	if s.Warning != "" {
		warn("warning: " + s.Warning)
	}
	if s.ArrayJob != "" {
		fmt.Printf("Job %s runs %d of %d shards.\n", s.ArrayJob, len(s.Pending), s.Shards)
	} else if err == nil {
		fmt.Println("All reports are up to date.")
	}
	if err == nil {
		fmt.Printf("Job %s builds the index. Logs go to %s.\n", s.IndexJob, s.Logs)
	}
	return err
}

// notFlags writes paths so that none can be taken for a flag.
func notFlags(paths ...string) []string {
	paths = slices.Clone(paths)
	for i, path := range paths {
		if strings.HasPrefix(path, "-") {
			paths[i] = "./" + path
		}
	}
	return paths
}
