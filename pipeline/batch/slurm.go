package batch

import (
	"cmp"
	"context"
	"errors"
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
	// Throttle is the most tasks that run at once; 0 for no limit.
	Throttle int
}

// Option returns the last value that Sbatch gives an option, such as "mem", or its letter.
func (c Cluster) Option(name, letter string) (value string) {
	for i, option := range c.Sbatch {
		if rest, ok := strings.CutPrefix(option, "--"+name+"="); ok {
			value = rest
		} else if (option == "--"+name || letter != "" && option == "-"+letter) && i+1 < len(c.Sbatch) {
			value = c.Sbatch[i+1]
		} else if rest, ok := strings.CutPrefix(option, "-"+letter); ok && letter != "" {
			value = strings.TrimSpace(rest)
		}
	}
	return value
}

// A Submission says what Submit queued.
type Submission struct {
	Shards   int
	Pending  []int  // the shards that have work left, from 1
	ArrayJob string // empty if none has
	IndexJob string
	Logs     string // a folder
	// Warning says, if it is not empty, what could not be asked of Slurm.
	Warning string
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
	stored := c.store()
	if err := cmp.Or(cluster.validate(), c.begin(stored, inputs)); err != nil {
		return s, err
	}
	if err := os.MkdirAll(s.Logs, 0o777); err != nil {
		return s, fmt.Errorf("cannot make the output folder: %w", err)
	}
	for i, part := range split(inputs, s.Shards) {
		if slices.ContainsFunc(part, func(in input) bool { return !stored.upToDate(in) }) {
			s.Pending = append(s.Pending, i+1)
		}
	}
	err = s.queue(ctx, c, cluster)
	return s, err
}

func (c Cluster) validate() error {
	switch {
	case c.Throttle < 0:
		return fmt.Errorf("--throttle: %d is negative", c.Throttle)
	case c.Option("array", "a") != "":
		return errors.New("--sbatch: moiety chooses the array itself; use --shards for its size, and --throttle for how many tasks run at once")
	}
	return nil
}

// taskOverhead is the memory of a task beside its workers, and what a worker may take before it notices its limit.
const taskOverhead = 256 << 20

func (s *Submission) queue(ctx context.Context, c Config, cluster Cluster) error {
	log := "--output=" + strings.ReplaceAll(s.Logs, "%", "%%")
	asksMemory := c.Memory > 0 && cluster.Option("mem", "")+cluster.Option("mem-per-cpu", "")+cluster.Option("mem-per-gpu", "") == ""
	submit := func(command string, workers int, options ...string) (job, error) {
		if !asksMemory {
			return sbatch(ctx, command, options)
		}
		memory := fmt.Sprintf("--mem=%dM", (int64(workers)*c.Memory+taskOverhead+1<<20-1)>>20)
		queued, err := sbatch(ctx, command, append([]string{memory}, options...))
		// A cluster that does not count memory, or has no node so large, refuses the request.
		if err != nil && queued.id == "" && strings.Contains(strings.ToLower(err.Error()), "memory") {
			asksMemory, s.Warning = false, "Slurm refuses "+memory+", so the jobs get its default; a smaller --memory or --jobs asks for less"
			return sbatch(ctx, command, options)
		}
		return queued, err
	}
	index := slices.Concat([]string{"--job-name=moiety-index", log + "/index-%j.log"}, cluster.Sbatch)
	if len(s.Pending) > 0 {
		task := fmt.Sprintf(`%s --shard "$SLURM_ARRAY_TASK_ID"/%d`, Quote(cluster.Task...), s.Shards)
		indices := arrayOf(s.Pending)
		if cluster.Throttle > 0 {
			indices += "%" + strconv.Itoa(cluster.Throttle)
		}
		own := []string{"--job-name=moiety", log + "/shard-%A_%a.log", "--array=" + indices}
		array, err := submit(task, max(c.Jobs, 1), slices.Concat(own, cluster.Sbatch)...)
		s.ArrayJob = array.id
		if err != nil {
			return err
		}
		index = append(index, "--dependency=afterany:"+array.id)
		if array.cluster != "" { // an id means nothing on another cluster
			index = append(index, "--clusters="+array.cluster)
		}
	}
	queued, err := submit(Quote(cluster.Index...), 1, index...)
	s.IndexJob = queued.id
	return err
}

// A job has a cluster only where Slurm has several.
type job struct{ id, cluster string }

func arrayOf(indices []int) string {
	texts := make([]string, len(indices))
	for i, index := range indices {
		texts[i] = strconv.Itoa(index)
	}
	return strings.Join(texts, ",")
}

var jobLine = regexp.MustCompile(`(?m)^(\d+)(?:;(\S*))?$`)

// sbatch submits a command, which runs in the current folder.
func sbatch(ctx context.Context, command string, options []string) (job, error) {
	path, err := exec.LookPath("sbatch")
	if err != nil {
		return job{}, fmt.Errorf("--slurm needs Slurm's sbatch on PATH: %w", err)
	}
	cmd := exec.Command(path, append([]string{"--parsable"}, options...)...)
	out, err := child.Run(ctx, cmd, "#!/bin/sh\nexec "+command+"\n", 1<<20)
	// With --wait, sbatch exits as its job did, though the job was queued.
	if match := jobLine.FindStringSubmatch(out.Stdout); match != nil {
		return job{match[1], match[2]}, ctx.Err()
	}
	return job{}, fmt.Errorf("sbatch queued no job: %s", cmp.Or(strings.TrimSpace(out.Stderr), fmt.Sprint(err)))
}
