// Package batch checks many models in worker processes, so that a crash or a
// blow-up costs one model. Each report is written whole or not at all, and a
// run makes only those that are missing or out of date.
package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/moiety-crn/moiety/pipeline"
)

// A Config describes a batch.
type Config struct {
	Paths   []string // files, folders and zip archives
	Dir     string   // receives a JSON report for each model
	Options pipeline.Options
	Flags   []string // the options as arguments, for the command that each report records
	Jobs    int      // worker processes; 0 for one per core
	Memory  int64    // bytes for each worker; 0 for no limit
	Shard   Shard
	Worker  []string // a command that runs Serve
	// Force lets a report replace a file that is no report, or is that of another input.
	Force bool
	// RetryTimeouts makes again just the reports in which a stage ran out of time,
	// and keeps the others even if they were made with another timeout.
	RetryTimeouts bool

	// Begin, if not nil, gets the names of the reports before any work, and may refuse them.
	Begin func(names []string) error
	// Progress, if not nil, is called after each model, by one goroutine at a time.
	Progress func(result Result, done, total int)
	// Finish, if not nil, is called after the last model, while other batches are
	// still kept out of the folder.
	Finish func([]Result) error
}

// A Result says how one model fared. Its report is Name + ".json" in the folder.
type Result struct {
	Name       string
	Source     string
	Resumed    bool     // the stored report was up to date
	Unreadable string   // why the model could not be checked
	Fault      string   // a stage failed, or the worker died
	Unmet      []string // see pipeline.Report.Unmet
	Warnings   []string // see pipeline.Report.Warnings
}

// Run checks the models, and returns their results by name. It stops early only
// if ctx ends or a report cannot be written.
func Run(ctx context.Context, c Config) ([]Result, error) {
	inputs, err := c.inputs()
	if err != nil {
		return nil, err
	}
	inputs, stored := c.Shard.of(inputs), c.store()
	if err := c.begin(stored, inputs); err != nil {
		return nil, err
	}
	release, err := claim(c.Dir, c.Shard)
	if err != nil {
		return nil, err
	}
	defer release()
	r := run{Config: c, store: stored, queue: make(chan input, len(inputs))}
	for _, in := range inputs {
		r.queue <- in
	}
	close(r.queue)
	cores := usableCores()
	jobs := min(cmp.Or(c.Jobs, cores), len(inputs))
	group, groupCtx := errgroup.WithContext(ctx)
	for range jobs {
		group.Go(func() error { return r.work(groupCtx, max(1, cores/jobs)) })
	}
	err = group.Wait()
	removeDrafts(c.Dir, inputs)
	slices.SortFunc(r.results, func(a, b Result) int { return cmp.Compare(a.Name, b.Name) })
	if err == nil && c.Finish != nil {
		err = c.Finish(r.results)
	}
	return r.results, err
}

// inputs checks the configuration, and lists the models of all shards.
func (c Config) inputs() ([]input, error) {
	checker, err := pipeline.NewChecker(c.Options)
	if err != nil {
		return nil, err
	}
	checker.Close()
	if c.Jobs < 0 {
		return nil, fmt.Errorf("--jobs: %d is negative", c.Jobs)
	}
	inputs := listInputs(c.Paths, c.Dir)
	if len(inputs) == 0 {
		return nil, fmt.Errorf("%s: no models found; looked for %s", strings.Join(c.Paths, ", "), strings.Join(modelExtensions, " "))
	}
	return inputs, nil
}

func (c Config) store() store {
	return store{Dir: c.Dir, Options: c.Options, Flags: Quote(c.Flags...), Program: programID(), Memory: c.Memory, RetryTimeouts: c.RetryTimeouts}
}

func (c Config) begin(stored store, inputs []input) error {
	if !c.Force {
		if err := stored.refuseForeign(inputs); err != nil {
			return err
		}
	}
	if c.Begin == nil {
		return nil
	}
	names := make([]string, len(inputs))
	for i, in := range inputs {
		names[i] = in.Name
	}
	return c.Begin(names)
}

// usableCores heeds Slurm, which need not bind a task to the cores that it asked for.
func usableCores() int {
	cores := runtime.GOMAXPROCS(0)
	if granted, err := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK")); err == nil && granted > 0 {
		return min(cores, granted)
	}
	return cores
}

type run struct {
	Config
	store store
	queue chan input

	mu      sync.Mutex
	results []Result
}

// work feeds one worker after another, until the queue is empty.
func (r *run) work(ctx context.Context, threads int) error {
	for in := range r.queue {
		w, err := startWorker(ctx, r.Worker, threads, r.store)
		if err == nil {
			err = r.feed(ctx, w, in)
		}
		if err != nil {
			return cmp.Or(ctx.Err(), err)
		}
	}
	return ctx.Err()
}

// feed gives a worker first, and then inputs from the queue for as long as it lives.
func (r *run) feed(ctx context.Context, w *worker, first input) error {
	for in, more := first, true; more; in, more = <-r.queue {
		answer, err := w.ask(in)
		if err != nil {
			return r.mourn(ctx, in, err)
		}
		if answer.Unsaved != "" {
			_ = w.stop()
			return errors.New(answer.Unsaved + "; finished reports are kept, and the same command resumes")
		}
		if r.record(answer.Result); answer.Retiring {
			break
		}
	}
	_ = w.stop() // its reports are saved, so how it ends no longer matters
	return nil
}

// mourn records a worker's death. The report has no fingerprint, so the next run tries again.
func (r *run) mourn(ctx context.Context, in input, death error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	report := pipeline.Unreadable(in.source(), fmt.Errorf("%s: %w", in.source(), death))
	r.record(Result{Name: in.Name, Source: in.source(), Fault: report.Error})
	if r.store.upToDate(in) {
		return nil // a finished report stays
	}
	return r.store.save(in, report, identity{})
}

func (r *run) record(result Result) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.results = append(r.results, result)
	if r.Progress != nil {
		r.Progress(result, len(r.results), cap(r.queue))
	}
}
