package batch

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/plugins/child"
)

// A Cluster says how to run a batch on Slurm.
type Cluster struct {
	Shards int      // the size of the job array; 0 for one task per 25 models, up to 100
	Sbatch []string // options for both jobs
	Task   []string // the command for one shard, to which "--shard I/N" is added
	Index  []string // the command that builds the index
}

// A Submission says what Submit queued.
type Submission struct {
	Shards   int
	Pending  []int  // the shards that have work left, from 1
	ArrayJob string // empty if none has
	IndexJob string
	Logs     string // a folder
}

// Slurm's default MaxArraySize allows indices up to 1000.
const maxArrayIndex = 1000

// Submit queues the shards that have work left as a job array, and a job that
// builds the index after them, however they end. The nodes must see the program,
// the models and the folder under the same paths as this process does.
func Submit(ctx context.Context, c Config, cluster Cluster) (Submission, error) {
	inputs, err := c.inputs()
	if err != nil {
		return Submission{}, err
	}
	s := Submission{Shards: cmp.Or(cluster.Shards, min((len(inputs)+24)/25, 100)), Logs: filepath.Join(c.Dir, ".slurm")}
	if s.Shards < 1 || s.Shards > maxArrayIndex {
		return s, fmt.Errorf("--shards: %d is not from 1 to %d", s.Shards, maxArrayIndex)
	}
	if err := os.MkdirAll(s.Logs, 0o777); err != nil {
		return s, fmt.Errorf("cannot make the output folder: %w", err)
	}
	stored := c.store()
	for i, part := range split(inputs, s.Shards) {
		if slices.ContainsFunc(part, func(in input) bool { return !stored.upToDate(in) }) {
			s.Pending = append(s.Pending, i+1)
		}
	}
	log := "--output=" + strings.ReplaceAll(s.Logs, "%", "%%")
	indexOptions := []string{"--job-name=moiety-index", log + "/index-%j.log"}
	if len(s.Pending) > 0 {
		task := fmt.Sprintf(`%s --shard "$SLURM_ARRAY_TASK_ID"/%d`, Quote(cluster.Task...), s.Shards)
		own := []string{"--job-name=moiety", log + "/shard-%A_%a.log", "--array=" + arrayOf(s.Pending)}
		if s.ArrayJob, err = sbatch(ctx, task, slices.Concat(own, cluster.Sbatch)); err != nil {
			return s, err
		}
	}
	indexOptions = append(indexOptions, cluster.Sbatch...)
	if s.ArrayJob != "" {
		indexOptions = append(indexOptions, "--dependency=afterany:"+s.ArrayJob)
	}
	s.IndexJob, err = sbatch(ctx, Quote(cluster.Index...), indexOptions)
	return s, err
}

func arrayOf(indices []int) string {
	texts := make([]string, len(indices))
	for i, index := range indices {
		texts[i] = strconv.Itoa(index)
	}
	return strings.Join(texts, ",")
}

var jobLine = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

// sbatch submits a command, which runs in the current folder, and returns the job's id.
func sbatch(ctx context.Context, command string, options []string) (string, error) {
	path, err := exec.LookPath("sbatch")
	if err != nil {
		return "", fmt.Errorf("--slurm needs Slurm's sbatch on PATH: %w", err)
	}
	cmd := exec.Command(path, append([]string{"--parsable"}, options...)...)
	out, err := child.Run(ctx, cmd, "#!/bin/sh\nexec "+command+"\n", 1<<20)
	// With --wait, sbatch exits as its job did, though the job was queued.
	if job := jobLine.FindStringSubmatch(out.Stdout); job != nil {
		return job[1], ctx.Err()
	}
	return "", fmt.Errorf("sbatch queued no job: %s", cmp.Or(strings.TrimSpace(out.Stderr), fmt.Sprint(err)))
}
