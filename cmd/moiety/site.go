package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/pipeline/batch"
	"github.com/moiety-crn/moiety/reports"
)

// A siteRun draws stored reports as a site.
type siteRun struct {
	from, to string   // folders
	names    []string // of the reports, without .json
	formats  []reports.Format
	jobs     int
	partial  bool // other shards have the other reports, so there is no index yet

	mu           sync.Mutex
	indexRemoved bool
	lostPages    bool // outdated ones were removed in a format that this run does not draw
}

// draw goes on past a report that it cannot read, and says so in the end.
func (r *siteRun) draw(ctx context.Context) error {
	// Little outlives its page, so a collector that waits longer saves much time.
	defer debug.SetGCPercent(debug.SetGCPercent(400))
	site, unread := reports.NewSite(r.to, r.formats...), make([]error, len(r.names))
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(r.jobs, runtime.GOMAXPROCS(0)))
	for i, name := range r.names {
		if groupCtx.Err() != nil {
			break
		}
		group.Go(func() (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					err = exitError{exitFault, fmt.Errorf("internal fault in drawing %s.json: %v", name, cause)}
				}
			}()
			var report *pipeline.Report
			if report, unread[i] = readReport(filepath.Join(r.from, name+".json")); report == nil {
				return nil
			}
			return cmp.Or(r.copyReport(name, report), site.Add(name, report))
		})
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
		return err
	}
	if !r.partial {
		if err := site.WriteIndex(); err != nil {
			return err
		}
	}
	unread = slices.DeleteFunc(unread, func(err error) bool { return err == nil })
	for _, err := range unread {
		warn(err.Error())
	}
	if err := r.summarise(os.Stdout, site); err != nil || len(unread) == 0 {
		return err
	}
	return fmt.Errorf("%d of %d reports could not be read", len(unread), len(r.names))
}

func readReport(path string) (*pipeline.Report, error) {
	name, data, err := readInput(path)
	if err != nil {
		return nil, err
	}
	return pipeline.ReadReport(name, data)
}

// copyReport gives a site in another folder the JSON that its pages link to.
func (r *siteRun) copyReport(name string, report *pipeline.Report) error {
	if r.from == r.to {
		return nil
	}
	var fresh bytes.Buffer
	if err := report.WriteJSON(&fresh); err != nil {
		return err
	}
	path := filepath.Join(r.to, name+".json")
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, fresh.Bytes()) {
		return nil
	}
	r.outdate(name)
	return pipeline.WriteFile(path, func(w io.Writer) error {
		_, err := fresh.WriteTo(w)
		return err
	})
}

func (r *siteRun) summarise(w io.Writer, site *reports.Site) error {
	if err := site.WriteSummary(w); err != nil {
		return err
	}
	where := "The reports are in " + r.to
	if at := slices.IndexFunc(r.formats, func(f reports.Format) bool { return f != reports.JSON }); at >= 0 && r.partial {
		where += "; when all shards are done, build the index with: moiety report " + batch.Quote(r.to)
	} else if at >= 0 {
		where += "; start at " + filepath.Join(r.to, "index"+r.formats[at].Extension())
	}
	if r.lostPages && !r.partial {
		where += "\nOutdated pages were removed; draw them again with: moiety report " + batch.Quote(r.to) + " --format html,markdown"
	}
	_, err := fmt.Fprintln(w, printable(where))
	return err
}
