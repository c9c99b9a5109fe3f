package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/plugins"
)

// BenchmarkCompleteness runs the stage, with the usual budget, on one model at a
// time. The shares are of the polynomial and rational models that have a
// variable, and the times are those of the stage and of the laws that it needs.
func BenchmarkCompleteness(b *testing.B) {
	for _, corpus := range []struct{ folder, pattern string }{{"odebase", "*.ode"}, {"biomodels", "*.xml"}} {
		b.Run(corpus.folder, func(b *testing.B) {
			paths, _ := filepath.Glob(filepath.Join(testenv.Corpus(b, corpus.folder), corpus.pattern))
			var alone []completenessRun
			b.Run("no-solver", func(b *testing.B) {
				for b.Loop() {
					alone = sweepCompleteness(b, paths, plugins.None)
				}
				reportCompleteness(b, alone)
			})
			// What the ladder has decided is carried over, with its time.
			b.Run("solvers-on-the-rest", func(b *testing.B) {
				testenv.Program(b, "z3")
				if alone == nil {
					b.Skip("needs the run without a solver")
				}
				var decided, rest []completenessRun
				var open []string
				for _, run := range alone {
					if run.decided {
						decided = append(decided, run)
					} else {
						open = append(open, run.path)
					}
				}
				for b.Loop() {
					rest = sweepCompleteness(b, open)
				}
				reportCompleteness(b, slices.Concat(decided, rest))
			})
		})
	}
}

type completenessRun struct {
	path    string
	decided bool
	seconds float64
}

func sweepCompleteness(b *testing.B, paths []string, solvers ...string) (runs []completenessRun) {
	checker, err := pipeline.NewChecker(pipeline.Options{Stages: []string{pipeline.Completeness.Name()}, Solvers: solvers})
	if err != nil {
		b.Fatal(err)
	}
	defer checker.Close()
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		report := checker.CheckFile(b.Context(), path, data)
		if report.System == nil || report.System.Class == "other" || len(report.System.Variables) == 0 {
			continue
		}
		if outcome := report.Outcome(pipeline.Completeness); outcome.Status == pipeline.Failed {
			b.Errorf("%s: %s", path, outcome.Reason)
		}
		result := pipeline.Completeness.Result(report)
		run := completenessRun{path: path, decided: result != nil && result.Verdict != complete.Unknown}
		for _, stage := range pipeline.Stages() {
			run.seconds += report.Outcome(stage).Seconds
		}
		runs = append(runs, run)
	}
	return runs
}

func reportCompleteness(b *testing.B, runs []completenessRun) {
	var seconds []float64
	var decided, total float64
	for _, run := range runs {
		if seconds, total = append(seconds, run.seconds), total+run.seconds; run.decided {
			decided++
		}
	}
	slices.Sort(seconds)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(len(runs)), "models")
	b.ReportMetric(100*decided/float64(len(runs)), "%-decided")
	b.ReportMetric(1000*seconds[len(seconds)/2], "ms-median")
	b.ReportMetric(seconds[len(seconds)-1], "s-slowest")
	b.ReportMetric(total, "s-total")
}
